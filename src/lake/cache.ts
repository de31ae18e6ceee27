/**
 * Whatever is computed from the lake and kept for speed. A file is named by a hash of its method and its inputs, so
 * one that exists is current. File times decide only which files go first when the cache is over its limit.
 */
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../base/errors.js';
import { sum } from '../base/statistics/summaries.js';
import {
  CANNOT_WRITE,
  isWritable,
  listFolder,
  moveInto,
  readText,
  removeIfEmpty,
  shortHash,
  unless,
  userCacheFolder,
} from './files.js';
import type { Lake } from './lake.js';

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
const NEVER_TRIMMED = /^tec(_biases|_fits)?[/\\]variant=default-dual-CEGIJR-10-60s$/;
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

function filesUnder(path: string): { path: string; size: number; usedMs: number }[] {
  const stat = fs.statSync(path, { throwIfNoEntry: false });
  if (stat?.isFile()) return [{ path, size: stat.size, usedMs: stat.mtimeMs }];
  return listFolder(path).flatMap((name) => filesUnder(join(path, name)));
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
      const files = this.trimmable().flatMap((folder) => filesUnder(join(this.root, folder)));
      bytes = sum(files.map(({ size }) => size));
      for (const { path, size } of bytes > limit ? files.sort((a, b) => a.usedMs - b.usedMs) : []) {
        if (bytes <= TRIMMED_SHARE * limit) break;
        fs.rmSync(path, { force: true });
        removeIfEmpty(dirname(path));
        bytes -= size;
      }
    }
    fs.writeFileSync(this.tally, `${bytes}\n`);
  }

  private trimmable(): string[] {
    const variants = listFolder(this.root).flatMap((table) =>
      listFolder(join(this.root, table)).flatMap((name) => (name.startsWith('variant=') ? join(table, name) : [])),
    );
    return [privateFolder(), ...variants.filter((folder) => !NEVER_TRIMMED.test(folder))];
  }

  private put(draft: string, path: string): void {
    const [folder, { size }] = [dirname(path), fs.statSync(draft)];
    for (const old of listFolder(folder)) if (old !== basename(path)) fs.rmSync(join(folder, old), { force: true });
    moveInto(draft, path);
    fs.mkdirSync(dirname(this.tally), { recursive: true });
    // With no tally yet, the size is unknown.
    fs.appendFileSync(this.tally, `${fs.existsSync(this.tally) ? size : NaN}\n`);
    this.hasGrown = true;
  }
}
