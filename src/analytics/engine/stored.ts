/**
 * Results that an analysis computes for each station-day and keeps in the lake, at
 * `TABLE/variant=…/day=…/station=…/KEY.parquet`. The key is a hash of all that went in, so a file that exists is current.
 */
import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Pool } from '../../base/pool.js';
import { formatDay } from '../../gnss/time.js';
import { listFolder, moveInto, shortHash, unless } from '../../lake/files.js';
import type { Lake, StationDayId } from '../../lake/lake.js';
import { partitionedParquet } from '../../lake/partitions.js';
import type { StationDayState } from '../../lake/state.js';
import type * as jobs from '../worker.js';
import type { Session } from './session.js';

type Jobs = typeof jobs;

export interface StoredRequest<Job extends keyof Jobs> {
  job: Job;
  /** For the progress bar. */
  step: string;
  tables: readonly string[];
  /** Change it whenever the job's output changes. */
  version: number | string;
  /** Names the settings in a folder name, so that results under different settings are kept side by side. */
  variant: string;
  settings: Parameters<Jobs[Job]>[0]['settings'];
  units: { state: StationDayState; others: StationDayState[] }[];
}

export interface StoredFiles {
  /** SQL for a table's rows, with `day` and `station`. */
  table(name: string): string;
  paths(name: string): string[];
}

const pools = new Map<number | undefined, Pool<Jobs>>();

/** Kept between questions, since starting a worker costs more than a station-day. Idle ones hold no process open. */
function poolOf(jobs: number | undefined): Pool<Jobs> {
  if (!pools.has(jobs)) pools.set(jobs, new Pool<Jobs>({ jobs }, 'dist/analytics/worker.js'));
  return pools.get(jobs)!;
}

let overflow: string | undefined;

export function isWritable(lake: Lake): boolean {
  return unless(['EACCES', 'EROFS', 'EPERM'], () => (accessSync(lake.root, constants.W_OK), true)) ?? false;
}

/** A lake that cannot be written still answers: its results last as long as the process. */
function writableRoot(lake: Lake): string {
  if (isWritable(lake)) return lake.root;
  if (!overflow) {
    const folder = (overflow = mkdtempSync(join(tmpdir(), 'slipscope-')));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return overflow;
}

function relativePath(table: string, variant: string, { day, station }: StationDayId, key: string): string {
  return join(table, `variant=${variant}`, `day=${formatDay(day)}`, `station=${station}`, `${key}.parquet`);
}

function replaceWith(draft: string, path: string): void {
  for (const old of listFolder(dirname(path)))
    if (old !== basename(path)) rmSync(join(dirname(path), old), { force: true });
  moveInto(draft, path);
}

/** Computes whatever is absent, in parallel. There must be at least one unit. */
export async function ensureStored<Job extends keyof Jobs>(
  session: Session,
  request: StoredRequest<Job>,
): Promise<StoredFiles> {
  const { job, step, tables, version, variant, settings } = request;
  const { lake } = session;
  const root = writableRoot(lake);
  const units = request.units.map(({ state, others }) => {
    const key = shortHash([JSON.stringify([version, settings, [state, ...others].map(({ revision }) => revision)])]);
    const under = (folder: string): string[] =>
      tables.map((table) => join(folder, relativePath(table, variant, state, key)));
    return { state, others, files: under(lake.root).every(existsSync) ? under(lake.root) : under(root) };
  });

  const absent = units.filter(({ files }) => !files.every(existsSync));
  if (absent.length > 0) {
    const pool = poolOf(session.options.jobs);
    const scratch = root === lake.root ? lake.makeScratch() : mkdtempSync(join(root, 'draft-'));
    try {
      await pool.each(
        step,
        [...absent.entries()],
        async ([index, { state, others, files }]) => {
          mkdirSync(join(scratch, String(index)));
          const paths = Object.fromEntries(tables.map((table) => [table, join(scratch, String(index), table)]));
          await pool.run(job, { lake: lake.root, state, others, settings, paths });
          // A result made while an ingest replaced its input must not be kept under the old input's key.
          if (!session.isIntact([state, ...others])) throw new Error(`${state.station} changed while it was read.`);
          tables.forEach((table, at) => replaceWith(paths[table], files[at]));
        },
        session.options.onProgress,
      );
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }

  const paths = (name: string): string[] => units.map(({ files }) => files[tables.indexOf(name)]);
  session.dependOn(units.flatMap(({ files }) => files));
  return { paths, table: (name) => partitionedParquet(lake, paths(name), ['day', 'station']) };
}
