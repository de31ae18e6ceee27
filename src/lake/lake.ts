/** A lake's folder: its format version, and where everything in it lives. docs/lake.md describes the layout. */
import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { UsageError } from '../base/errors.js';
import { renamePatiently } from '../base/rename.js';
import { formatDay } from '../gnss/time.js';
import { damageError } from './damage.js';
import { claimJson, hasCode, listFolder, readJson, unless } from './files.js';
import { Reads } from './reads.js';

const FORMAT_VERSION = 1;
export const MARKER = { formatVersion: FORMAT_VERSION };
export const MARKER_FILE = 'slipscope-lake.json';

/** The unit of work. */
export interface StationDayId {
  station: string;
  day: number;
  /** Set where the lake's derived tables, of that revision, are out of date and cannot be replaced. */
  apart?: { revision: string; paths: Record<string, string> };
}

export function stationDayName({ station, day }: StationDayId): string {
  return `${formatDay(day)}_${station}`;
}

const ABANDONED_AFTER_MS = 7 * 86_400_000;
const HOST = hostname().replace(/[^\w.]/g, '_');

export function defaultLakePath(): string {
  return process.env.SLIPSCOPE_LAKE || 'lake';
}

export class Lake {
  /** Whatever an answer may depend on is read through this. */
  readonly reads: Reads;

  private constructor(readonly root: string) {
    this.reads = new Reads(root);
  }

  /** Opens a lake that exists. */
  static open(path: string = defaultLakePath()): Lake {
    const root = resolve(path);
    const marker = unless(['ENOTDIR'], () => readJson<{ formatVersion: number }>(join(root, MARKER_FILE)));
    if (typeof marker?.formatVersion !== 'number' && (marker || hasState(root))) {
      throw damageError(join(root, MARKER_FILE), marker ? 'it gives no format version' : 'it is missing');
    }
    if (!marker) {
      throw new UsageError(`There is no lake at ${root}. Make one with \`slipscope ingest PATH\`, or pass --lake.`);
    }
    if (marker.formatVersion !== FORMAT_VERSION) {
      throw new UsageError(
        `The lake at ${root} has format version ${marker.formatVersion}, and this slipscope reads version ` +
          `${FORMAT_VERSION}. Upgrade slipscope to open it.`,
      );
    }
    return new Lake(root);
  }

  /** For `verify`, which can restore the marker. */
  static openEvenIfDamaged(path: string = defaultLakePath()): Lake {
    try {
      return Lake.open(path);
    } catch (error) {
      if (error instanceof UsageError || !hasState(resolve(path))) throw error;
      return new Lake(resolve(path));
    }
  }

  /** Opens a lake, first making it if the folder is absent or empty. */
  static create(path: string = defaultLakePath()): Lake {
    const root = resolve(path);
    if (statSync(root, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new UsageError(`${root} is a file; a lake is a folder.`);
    }
    mkdirSync(root, { recursive: true });
    if (hasState(root)) return Lake.open(root);
    const entries = listFolder(root).filter((name) => name !== 'lost+found');
    if (entries.length > 0 && !readJson(join(root, MARKER_FILE))) {
      throw new UsageError(`${root} holds other files and is no lake. Pass --lake with a new or empty folder.`);
    }
    claimJson(join(root, MARKER_FILE), MARKER);
    return Lake.open(root);
  }

  /** slipscope's own bookkeeping, which other programs can ignore. */
  statePath(...parts: string[]): string {
    return join(this.root, '_state', ...parts);
  }

  dayFolder(table: string, day: number): string {
    return join(this.root, table, `day=${formatDay(day)}`);
  }

  stationDayFile(table: string, { station, day, apart }: StationDayId): string {
    if (apart?.paths[table]) return apart.paths[table];
    // `sources` also lists files that belong to no station, so it is partitioned by day alone.
    if (table === 'sources') return join(this.dayFolder(table, day), `${station}.parquet`);
    return join(this.dayFolder(table, day), `station=${station}`, 'data.parquet');
  }

  /** Whether the lake holds simulated observations and orbits; undefined while it holds neither kind. */
  get simulated(): boolean | undefined {
    return this.reads.json<{ simulated: boolean }>(this.statePath('origin.json'))?.simulated;
  }

  /** Simulated orbits must never place real satellites, so the first data decides what a lake may hold. */
  accepts(simulated: boolean): boolean {
    return claimJson(this.statePath('origin.json'), { simulated }).simulated === simulated;
  }

  /** A new folder on the lake's file system, so that files move out of it atomically. */
  makeScratch(root = this.root): string {
    mkdirSync(join(root, '_tmp'), { recursive: true });
    return mkdtempSync(join(root, '_tmp', `${HOST}-${process.pid}-`));
  }

  /** Removes what killed processes left behind. */
  sweepScratch(): void {
    for (const name of listFolder(join(this.root, '_tmp'))) {
      const path = join(this.root, '_tmp', name);
      const [host, pid] = name.split('-');
      const ageMs = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
      if (host === HOST ? !isRunning(Number(pid)) : ageMs > ABANDONED_AFTER_MS) {
        // Containers can share a host name. An owner that lives after all must fail, not commit half its files.
        const taken = this.makeScratch();
        unless(['ENOENT', 'EACCES', 'EPERM'], () => renamePatiently(path, join(taken, 'swept')));
        rmSync(taken, { recursive: true, force: true });
      }
    }
  }
}

function hasState(root: string): boolean {
  return ['days', 'inputs', 'checksums', 'origin.json'].some((name) => existsSync(join(root, '_state', name)));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}
