/** Files that belong to no station: orbits, maps, biases, metadata. Each is stored once, under its content's hash. */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseDay } from '../../gnss/time.js';
import { fileList } from '../database.js';
import { moveInto } from '../files.js';
import type { Lake } from '../lake.js';
import { writeRows } from '../parquet.js';
import type { SourceFile } from '../state.js';
import { STATION_DAY_TABLES, type ProductTable } from '../tables.js';

/** A source's rows of one table for one day. */
export interface ProductPart {
  table: ProductTable;
  day: number;
  write: (path: string, hash: string) => Promise<void>;
}

export interface Product {
  /** Of the decoded content. */
  hash: string;
  /** How many ephemerides, positions, maps or biases it has. */
  records: number;
  parts: ProductPart[];
}

function productFile(lake: Lake, table: string, day: number, hash: string): string {
  return join(lake.dayFolder(table, day), `${hash}.parquet`);
}

/** Returns the product's files, and whether any was new. The entry in `sources` comes last. */
export async function storeProduct(
  lake: Lake,
  { hash, parts }: Product,
  file: SourceFile,
): Promise<{ paths: string[]; changed: boolean }> {
  const row = { ...file, hash, file_sha256: file.fileSha256 };
  const listing = {
    table: 'sources',
    day: Math.min(...parts.map(({ day }) => day)),
    write: (path: string) => writeRows(path, STATION_DAY_TABLES.sources, [row]),
  };
  const targets = [...parts, listing].map((part) => ({ ...part, path: productFile(lake, part.table, part.day, hash) }));
  const absent = targets.filter(({ path }) => !existsSync(path));
  const scratch = lake.makeScratch();
  try {
    for (const [index, { write }] of absent.entries()) await write(join(scratch, String(index)), hash);
    for (const [index, { path }] of absent.entries()) moveInto(join(scratch, String(index)), path);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return { paths: targets.map(({ path }) => path), changed: absent.length > 0 };
}

export function listProductDays(lake: Lake, table: string): number[] {
  return lake.reads
    .list(join(lake.root, table))
    .map((name) => parseDay(name.slice('day='.length)))
    .filter(Number.isFinite);
}

export function listProductFiles(lake: Lake, table: string, days = listProductDays(lake, table)): string[] {
  return days.flatMap((day) => {
    const folder = lake.dayFolder(table, day);
    return lake.reads
      .list(folder)
      .filter((name) => /^\w.*\.parquet$/.test(name))
      .map((name) => join(folder, name));
  });
}

/** The files' own columns, without those in the folder names. */
export function plainParquet(paths: string[]): string {
  return `read_parquet(${fileList(paths)}, hive_partitioning = false)`;
}
