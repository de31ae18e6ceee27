/** A product's record: what it was read from, and a checksum for each of its files. */
import { basename, join, relative } from 'node:path';
import type { Checksum } from '../checksums.js';
import { damageError, isSealed, type Sealed } from '../damage.js';
import { listFolder, readText, removeFile } from '../files.js';
import type { Lake } from '../lake.js';
import type { SourceFile } from '../state.js';
import { PRODUCT_TABLES } from '../tables.js';

export interface ProductRecord extends Sealed {
  /** Absent where the record was made for files that were already there. */
  source?: SourceFile;
  /** By `nameInLake`. Null for a file of version 0.1. */
  files: Record<string, Checksum | null>;
}

/** From the lake's root, the same on every system. */
export const nameInLake = (lake: Lake, path: string): string => relative(lake.root, path).replaceAll('\\', '/');

export const productHashOf = (path: string): string | undefined =>
  /(?:^|[/\\])([0-9a-f]{16})\.parquet$/.exec(path)?.[1];

export const recordFile = (lake: Lake, hash: string): string => lake.statePath('checksums', 'products', `${hash}.json`);

export function readRecord(lake: Lake, hash: string): ProductRecord | undefined {
  const text = readText(recordFile(lake, hash));
  if (text === undefined) return undefined;
  if (!isSealed(text)) throw damageError(recordFile(lake, hash), 'its checksum differs');
  return JSON.parse(text) as ProductRecord;
}

/** Each product's files by its hash, its entry in `sources` last. One of which only the record is left has none. */
export function listProducts(lake: Lake): Map<string, string[]> {
  const recorded = listFolder(lake.statePath('checksums', 'products')).map((name) => basename(name, '.json'));
  const products = new Map(recorded.map((hash): [string, string[]] => [hash, []]));
  for (const table of [...Object.keys(PRODUCT_TABLES), 'sources']) {
    for (const folder of listFolder(join(lake.root, table)).map((day) => join(lake.root, table, day))) {
      for (const name of listFolder(folder)) {
        const hash = productHashOf(name);
        if (hash) products.set(hash, [...(products.get(hash) ?? []), join(folder, name)]);
      }
    }
  }
  return products;
}

export function deleteProducts(lake: Lake, hashes: string[]): void {
  if (hashes.length === 0) return;
  const products = listProducts(lake);
  for (const hash of hashes) {
    for (const path of [...(products.get(hash) ?? []), recordFile(lake, hash)]) removeFile(lake.root, path);
  }
}
