/** One column of one row group, from its pages. The field numbers are those of `parquet.thrift`, less one. */
import { gunzipSync } from 'node:zlib';
import { CODEC, ENCODING, PAGE } from '../encoder.js';
import { PHYSICAL } from '../types.js';
import { Cursor, type Thrift } from './cursor.js';
import { decodeBooleans, decodeDeltas, decodeDictionary, decodeDoubles, eachRun } from './decoders.js';

/** Bytes that must follow a page in memory, so that its last bits can be read as part of a word. */
export const SLACK_BYTES = 4;

export interface ChunkType {
  physical: number;
  codec: number;
  /** Ten to the power of a decimal's scale. */
  divisor: number;
  /** Numbers a text column's values. */
  placeOf(text: string): number;
}

function nextPage(input: Cursor, codec: number): { header: Thrift[]; body: Cursor } {
  const header = input.struct();
  const stored = input.take(header[2] as number);
  if (codec === CODEC.none) return { header, body: new Cursor(stored) };
  const plain = gunzipSync(stored, { chunkSize: Math.max(64, header[1] as number) + SLACK_BYTES });
  return { header, body: new Cursor(Buffer.concat([plain], plain.length + SLACK_BYTES).subarray(0, plain.length)) };
}

function readEntries(body: Cursor, type: ChunkType): number[] {
  const entries: number[] = [];
  while (body.at < body.bytes.length) {
    entries.push(type.physical === PHYSICAL.bytes ? type.placeOf(String(body.sized())) : body.take(4).readUInt32LE());
  }
  return entries;
}

/** Fills all of `out`, with NaN for null. */
export function decodeChunk(bytes: Buffer, type: ChunkType, out: Float64Array): void {
  const input = new Cursor(bytes);
  const first = nextPage(input, type.codec);
  const entries = first.header[0] === PAGE.dictionary ? readEntries(first.body, type) : undefined;
  const { header, body } = entries ? nextPage(input, type.codec) : first;
  const [, encoding] = header[4] as number[];

  // Lengths of runs of values, and less than zero of nulls.
  const runs: number[] = [];
  eachRun(new Cursor(body.sized()), 1, out.length, (isSet, length) => runs.push(isSet ? length : -length));
  let count = runs.reduce((sum, length) => sum + Math.max(length, 0), 0);

  if (count === 0) return void out.fill(NaN);
  if (entries) decodeDictionary(body, count, entries, out);
  else if (encoding === ENCODING.deltas) {
    decodeDeltas(body, count, type.physical === PHYSICAL.int32 ? 32 : 64, type.divisor, out);
  } else (type.physical === PHYSICAL.boolean ? decodeBooleans : decodeDoubles)(body, count, out);

  for (let end = out.length; end > count;) {
    const length = runs.pop()!;
    if (length > 0) out.copyWithin((end -= length), (count -= length), count + length);
    else out.fill(NaN, (end += length), end - length);
  }
}
