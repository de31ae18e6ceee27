/** Files that belong to no station: orbits, maps, biases, metadata. Each is stored once, under its content's hash. */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseDay } from '../../gnss/time.js';
import { checksumOf, requireSound } from '../checksums.js';
import { sealed } from '../damage.js';
import { fileList } from '../database.js';
import { claimJson, moveInto, replaceJson } from '../files.js';
import type { Lake } from '../lake.js';
import { writeRows } from '../parquet.js';
import type { SourceFile } from '../state.js';
import { STATION_DAY_TABLES, type ProductTable } from '../tables.js';
import { nameInLake, readRecord, recordFile, type ProductRecord } from './records.js';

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

/** Returns the product's files, and whether any was new. Its record comes first, and its entry in `sources` last. */
export async function storeProduct(
  lake: Lake,
  product: Product,
  file: SourceFile,
): Promise<{ paths: string[]; changed: boolean }> {
  const { hash, parts } = product;
  const known = readRecord(lake, hash);
  const source = known?.source ?? file;
  const listing = {
    table: 'sources',
    day: Math.min(...parts.map(({ day }) => day)),
    write: (path: string) =>
      writeRows(path, STATION_DAY_TABLES.sources, [{ ...source, hash, file_sha256: source.fileSha256 }]),
  };
  const targets = [...parts, listing].map((part) => ({ ...part, path: productFile(lake, part.table, part.day, hash) }));
  const paths = targets.map(({ path }) => path);
  const absent = targets.filter(({ path }) => !existsSync(path));
  const files: ProductRecord['files'] = {};
  for (const path of paths) {
    const checksum = (files[nameInLake(lake, path)] = known?.files[nameInLake(lake, path)] ?? null);
    if (!absent.some((each) => each.path === path)) await requireSound(lake, path, checksum);
  }
  if (absent.length === 0) return { paths, changed: false };

  const scratch = lake.makeScratch();
  try {
    for (const [index, { write, path }] of absent.entries()) {
      await write(join(scratch, String(index)), hash);
      files[nameInLake(lake, path)] = checksumOf(join(scratch, String(index)));
    }
    const record = sealed({ source, files });
    if (known) replaceJson(recordFile(lake, hash), record);
    // A rival has the same content under another name. From its record both write the same bytes.
    else if (claimJson(recordFile(lake, hash), record).seal !== record.seal) {
      return await storeProduct(lake, product, file);
    }
    for (const [index, { path }] of absent.entries()) moveInto(join(scratch, String(index)), path);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return { paths, changed: true };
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
