/**
 * Whatever is computed from the lake and kept for speed. A file is named by a hash of its method and its inputs, so
 * one that exists is current. File times decide only which files go first when the cache is over its limit.
 */
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { UsageError } from '../base/errors.js';
import { sum } from '../base/statistics/summaries.js';
import { formatDay } from '../gnss/time.js';
import { checksumOf, type Checksum } from './checksums.js';
import { sealed } from './damage.js';
import {
  CANNOT_WRITE,
  isWritable,
  listFiles,
  listFolder,
  moveInto,
  readText,
  removeFile,
  removeIfEmpty,
  shortHash,
  unless,
  userCacheFolder,
} from './files.js';
import type { Lake, StationDayId } from './lake.js';

export interface CacheEntry {
  /** From the lake's root. It holds one file, which replaces that of other inputs. */
  folder: string;
  /** From `methodHash`. */
  method: string;
  /** All else that the content depends on, as JSON. */
  inputs: unknown;
  extension?: 'parquet' | 'json';
}

/** For entries that other programs have no use for. The others are at `TABLE/variant=…`. */
export const privateFolder = (...parts: string[]): string => join('_state', 'cache', ...parts);

const DEFAULT_LIMIT_MB = 10_000;
/** Trimming reads every file's size, so it makes room for a while. */
const TRIMMED_SHARE = 0.8;
/** The default TEC solution is a result of `run` that other programs read. It grows only with the lake. */
export const isKeptForGood = (folder: string): boolean =>
  /^tec(_biases|_fits)?[/\\]variant=default-dual-CEGIJR-10-60s($|[/\\])/.test(folder);
/** Where earlier releases kept rollups and answers. */
const FORMER_FOLDERS = ['rollups', 'answers'].map((name) => join('_state', name));

function limitBytes(): number {
  const given = process.env.SLIPSCOPE_LAKE_CACHE_MB?.trim() || DEFAULT_LIMIT_MB;
  if (Number(given) >= 0) return Number(given) * 1e6;
  throw new UsageError(`SLIPSCOPE_LAKE_CACHE_MB: expected a number of megabytes, found '${given}'.`);
}

let temporary: string | undefined;

/** A lake that cannot be written has its cache with the user, or failing that for as long as the process lasts. */
function rootFor(lake: Lake): string {
  if (isWritable(lake.root)) return lake.root;
  const folder = join(userCacheFolder(), 'lakes', shortHash([lake.root]));
  unless([...CANNOT_WRITE, 'ENOENT'], () => fs.mkdirSync(folder, { recursive: true }));
  if (isWritable(folder)) return folder;
  if (!temporary) {
    const made = (temporary = fs.mkdtempSync(join(tmpdir(), 'slipscope-')));
    process.once('exit', () => fs.rmSync(made, { recursive: true, force: true }));
  }
  return temporary;
}

function filesUnder(folder: string): { path: string; size: number; usedMs: number }[] {
  return listFiles(folder).flatMap((path) => {
    const stat = fs.statSync(path, { throwIfNoEntry: false });
    return stat ? { path, size: stat.size, usedMs: stat.mtimeMs } : [];
  });
}

function variantFolders(root: string): string[] {
  return listFolder(root).flatMap((table) =>
    listFolder(join(root, table)).flatMap((name) => (name.startsWith('variant=') ? join(table, name) : [])),
  );
}

/** The folders, from `root`, that hold all of the cache. */
export const cachedFolders = (root: string): string[] => [privateFolder(), ...variantFolders(root)];

/** An entry's file and its checksum. It is kept apart, since readers of a table take every file in its folders. */
export interface CacheRecord {
  name: string;
  checksum: Checksum;
}

export const cacheRecordsFolder = (root: string): string => join(root, '_state', 'checksums', 'cache');
export const cacheRecordFile = (root: string, folder: string): string =>
  join(cacheRecordsFolder(root), `${folder}.json`);

/** Removes an entry's folder, or a folder of entries, with their records. */
export function dropCached(root: string, folder: string): void {
  for (const path of [cacheRecordFile(root, folder), join(cacheRecordsFolder(root), folder), join(root, folder)]) {
    removeFile(root, path);
  }
}

export class Cache {
  private readonly root: string;
  /** A line for each file added, so that the size is known without a look at every file. */
  private readonly tally: string;
  private hasGrown = false;

  constructor(private readonly lake: Lake) {
    this.root = rootFor(lake);
    this.tally = join(this.root, '_state', 'cache-bytes');
  }

  /** Where the entry is, or is to go. */
  locate({ folder, method, inputs, extension = 'parquet' }: CacheEntry): { path: string; exists: boolean } {
    const name = join(folder, `${shortHash([method, JSON.stringify(inputs)])}.${extension}`);
    const path = [this.root, this.lake.root].map((root) => join(root, name)).find(fs.existsSync);
    if (path) unless([...CANNOT_WRITE, 'ENOENT'], () => fs.utimesSync(path, new Date(), new Date()));
    return { path: path ?? join(this.root, name), exists: path !== undefined };
  }

  /** `write` makes a draft for each of `paths`. If it fails, nothing is kept. */
  async fill(paths: string[], write: (drafts: string[]) => Promise<void> | void): Promise<void> {
    const scratch = this.lake.makeScratch(this.root);
    try {
      const drafts = paths.map((_, at) => join(scratch, String(at)));
      await write(drafts);
      paths.forEach((path, at) => path.startsWith(this.root) && this.put(drafts[at], path));
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  /** Removes the files that were used longest ago, if this process has taken the cache over its limit. */
  trim(): void {
    if (!this.hasGrown) return;
    const limit = limitBytes();
    let bytes = sum((readText(this.tally) ?? 'NaN').split('\n').map(Number));
    if (!(bytes <= limit)) {
      for (const folder of FORMER_FOLDERS) fs.rmSync(join(this.root, folder), { recursive: true, force: true });
      const trimmable = cachedFolders(this.root).filter((folder) => !isKeptForGood(folder));
      const files = trimmable.flatMap((folder) => filesUnder(join(this.root, folder)));
      bytes = sum(files.map(({ size }) => size));
      for (const { path, size } of bytes > limit ? files.sort((a, b) => a.usedMs - b.usedMs) : []) {
        if (bytes <= TRIMMED_SHARE * limit) break;
        fs.rmSync(cacheRecordFile(this.root, relative(this.root, dirname(path))), { force: true });
        fs.rmSync(path, { force: true });
        removeIfEmpty(dirname(path));
        bytes -= size;
      }
    }
    fs.writeFileSync(this.tally, `${bytes}\n`);
  }

  /** Removes every kept answer, and all that may have been computed from these station-days. */
  forget(ids: StationDayId[]): void {
    const { root } = this;
    const shared = ids.length > 0 ? privateFolder() : privateFolder('answers');
    for (const folder of [shared, ...FORMER_FOLDERS]) dropCached(root, folder);
    for (const variant of variantFolders(root)) {
      const stored = listFolder(join(root, variant));
      for (const { station, day } of ids) {
        // TEC draws on the days on either side, and SNR baselines on the control day that the variant names.
        const near = [day - 1, day, day + 1].map((each) => `day=${formatDay(each)}`);
        const days = variant.includes(formatDay(day)) ? stored : near.filter((name) => stored.includes(name));
        for (const name of days) dropCached(root, join(variant, name, `station=${station}`));
      }
    }
  }

  private put(draft: string, path: string): void {
    const [folder, name, checksum] = [dirname(path), basename(path), checksumOf(draft)];
    const recordFile = cacheRecordFile(this.root, relative(this.root, folder));
    fs.rmSync(recordFile, { force: true });
    for (const old of listFolder(folder)) if (old !== name) fs.rmSync(join(folder, old), { force: true });
    moveInto(draft, path);
    fs.writeFileSync(draft, `${JSON.stringify(sealed({ name, checksum } satisfies CacheRecord))}\n`);
    moveInto(draft, recordFile);
    fs.mkdirSync(dirname(this.tally), { recursive: true });
    // With no tally yet, the size is unknown.
    fs.appendFileSync(this.tally, `${fs.existsSync(this.tally) ? checksum.bytes : NaN}\n`);
    this.hasGrown = true;
  }
}
