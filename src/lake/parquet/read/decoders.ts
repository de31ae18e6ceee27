/** The encoders' inverses. Each fills the first `count` places of `out`. */
import { BLOCK, MINIBLOCK, MINIBLOCKS } from '../deltas.js';
import type { Cursor } from './cursor.js';

/** Calls `take` with each run of the RLE encoding, which must make up `count` values. */
export function eachRun(input: Cursor, width: number, count: number, take: (value: number, n: number) => void): void {
  for (let done = 0; done < count;) {
    const length = input.unsigned() / 2;
    if (!Number.isInteger(length) || length === 0 || done + length > count) throw new RangeError('a run does not fit');
    let value = 0;
    for (let shift = 0; shift < width; shift += 8) value |= input.byte() << shift;
    take(value, length);
    done += length;
  }
}

export function decodeDictionary(input: Cursor, count: number, entries: number[], out: Float64Array): void {
  let at = 0;
  eachRun(input, input.byte(), count, (place, length) => {
    const value = entries[place];
    if (value === undefined) throw new RangeError('a value is not in its dictionary');
    for (const end = at + length; at < end; at++) out[at] = value;
  });
}

export function decodeDoubles(input: Cursor, count: number, out: Float64Array): void {
  new Uint8Array(out.buffer, out.byteOffset).set(input.take(8 * count));
}

export function decodeBooleans(input: Cursor, count: number, out: Float64Array): void {
  const bytes = input.take(Math.ceil(count / 8));
  for (let at = 0; at < count; at++) out[at] = (bytes[at >> 3] >> (at & 7)) & 1;
}

/** As many bits as lie in any four bytes, whichever bit they start at. */
const PIECE_BITS = 24;
const PIECE = 2 ** PIECE_BITS;

/** Three bytes past the last are read, and not used. */
function bitsAt(view: DataView, bit: number, width: number): number {
  return (view.getInt32(bit >> 3, true) >> (bit & 7)) & ((1 << width) - 1);
}

function unpack(view: DataView, bit: number, width: number, out: Float64Array, from: number, to: number): void {
  if (width === 0) for (let at = from; at < to; at++) out[at] = 0;
  else if (width <= PIECE_BITS) for (let at = from; at < to; at++, bit += width) out[at] = bitsAt(view, bit, width);
  else {
    for (let at = from; at < to; at++, bit += width) {
      out[at] = 0;
      for (let done = 0, weight = 1; done < width; done += PIECE_BITS, weight *= PIECE) {
        out[at] += weight * bitsAt(view, bit + done, Math.min(PIECE_BITS, width - done));
      }
    }
  }
}

/** Whole numbers of `bits` bits, divided by `scale`. */
export function decodeDeltas(input: Cursor, count: number, bits: number, scale: number, out: Float64Array): void {
  if (input.unsigned() !== BLOCK || input.unsigned() !== MINIBLOCKS || input.unsigned() !== count) {
    throw new RangeError('a page of differences has the wrong size');
  }
  const { bytes } = input;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let value = input.signed();
  out[0] = value / scale;
  for (let start = 1; start < count; start += BLOCK) {
    const leastDelta = input.signed();
    const end = Math.min(start + BLOCK, count);
    let widthAt = input.at;
    input.at += MINIBLOCKS;
    for (let from = start; from < end; from += MINIBLOCK) {
      const width = bytes[widthAt++];
      unpack(view, 8 * input.at, width, out, from, Math.min(from + MINIBLOCK, end));
      input.at += (width * MINIBLOCK) / 8;
    }
    for (let at = start; at < end; at++) {
      value += out[at] + leastDelta;
      if (bits === 32) value |= 0;
      out[at] = value / scale;
    }
  }
  if (input.at !== bytes.length) throw new RangeError('a page of differences has the wrong length');
}
