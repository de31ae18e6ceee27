/** A stored file's checksum, and what a file that no longer matches it has become. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { relative } from 'node:path';
import { messageOf } from '../base/errors.js';
import { damageError } from './damage.js';
import type { Lake } from './lake.js';
import { DIGEST_KEY, type ValuesDigest } from './parquet/digest.js';
import { footerPairs } from './parquet/read/file.js';
import { isMachineFault } from './parquet/read/foreign.js';
import { digestValues } from './parquet/read/scan.js';

export interface Checksum {
  bytes: number;
  sha256: string;
  /** For Parquet: see `ValuesDigest`. */
  values?: string;
  /** Taken by a repair, and not when the file was written. */
  late?: true;
}

const buffer = Buffer.allocUnsafeSlow(256 * 1024);

export function checksumOf(path: string): Checksum {
  const [hash, descriptor] = [createHash('sha256'), openSync(path, 'r')];
  let bytes = 0;
  try {
    for (let read; (read = readSync(descriptor, buffer)) > 0; bytes += read) hash.update(buffer.subarray(0, read));
  } finally {
    closeSync(descriptor);
  }
  return { bytes, sha256: hash.digest('hex'), values: footerPairs(path)?.get(DIGEST_KEY) };
}

/** Without reading the file through: false if it is missing or cut short. */
export function looksWhole(path: string, expected?: Checksum | null): boolean {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  return size !== undefined && (size === expected?.bytes || footerPairs(path) !== undefined);
}

export type Condition =
  | { status: 'sound' | 'late' | 'rewritten' }
  /** It can be read, and nothing says what it should hold. `checksum` is of the file as it is now. */
  | { status: 'unchecked'; checksum: Checksum; rows?: number }
  | { status: 'damaged'; problem: string };

const damaged = (problem: string): Condition => ({ status: 'damaged', problem });

/** The digest, or why the file cannot be read. */
async function readValues(lake: Lake, path: string): Promise<ValuesDigest | string> {
  const partitions = [...relative(lake.root, path).matchAll(/(\w+)=/g)].map(([, name]) => name);
  try {
    return await digestValues(path, partitions);
  } catch (error) {
    const [reason] = messageOf(error).split('\n');
    if (isMachineFault(reason)) throw error;
    return looksWhole(path) ? 'it cannot be read as Parquet' : 'it is cut short, or its footer is damaged';
  }
}

export async function examine(lake: Lake, path: string, expected?: Checksum | null): Promise<Condition> {
  if (!statSync(path, { throwIfNoEntry: false })) return damaged('it is missing');
  const found = checksumOf(path);
  if (found.sha256 === expected?.sha256) return { status: expected.late ? 'late' : 'sound' };
  // A rewrite changes the size. A flipped bit in the statistics would keep the values, yet mislead filters.
  if (expected && (!expected.values || found.bytes === expected.bytes)) return damaged('its checksum differs');
  if (!path.endsWith('.parquet')) return { status: 'unchecked', checksum: found };

  const digest = await readValues(lake, path);
  if (typeof digest === 'string') return damaged(digest);
  const [values, wanted] = [String(digest), expected?.values ?? found.values];
  if (wanted && wanted !== values) return damaged('it holds other values than were written');
  if (expected) return { status: 'rewritten' };
  return { status: 'unchecked', checksum: { ...found, values, late: true }, rows: digest.rows };
}

/** For a writer, which would otherwise store damaged values under a new checksum. */
export async function requireSound(lake: Lake, path: string, expected: Checksum | null | undefined): Promise<void> {
  if (!expected && looksWhole(path)) return;
  const condition = await examine(lake, path, expected);
  if (condition.status === 'damaged') throw damageError(path, condition.problem);
}
