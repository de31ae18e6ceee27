/** Splits work between processes by station, so that every command gives a station to the same shard. */
import { crc32 } from 'node:zlib';
import { UsageError } from '../base/errors.js';

export interface Shard {
  /** From 1. */
  index: number;
  count: number;
}

/** Reads `i/n`. */
export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new UsageError(`--shard: expected i/n with i from 1 to n, such as 2/8, found '${text}'.`);
}

/** Only the four-character code counts, in any case: `abmf`, `ABMF00GLP` and `ABMF-2` stay together. */
export function inShard(stationCode: string, shard: Shard | undefined): boolean {
  return !shard || crc32(stationCode.slice(0, 4).toUpperCase()) % shard.count === shard.index - 1;
}
