/** Parquet's DELTA_BINARY_PACKED encoding, which suits times, ranges and phases. */
import { Bytes, int32, int64 } from './bytes.js';
import { ENCODING, type Encoded, type Encoder } from './encoder.js';

export const MINIBLOCK = 32;
export const MINIBLOCKS = 4;
export const BLOCK = MINIBLOCK * MINIBLOCKS;
const TWO_TO_32 = 2 ** 32;

function bitWidth(value: number): number {
  return value < TWO_TO_32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / TWO_TO_32);
}

/** One block's packed bits, with a spare word that the packers write ahead into. */
const words = new Int32Array(2 * BLOCK + 1);
const wordBytes = new Uint8Array(words.buffer);
const lows = new Int32Array(BLOCK);

/** The bits that a miniblock needs, less `least`. Leaves each value's low word in `lows`. */
function widthOf(deltas: Float64Array, from: number, least: number, blockWidth: number): number {
  let bits = 0;
  for (let n = from; n < from + MINIBLOCK; n++) bits |= lows[n] = (deltas[n] - least) | 0;
  if (blockWidth <= 32) return 32 - Math.clz32(bits);
  let largest = least;
  for (let n = from; n < from + MINIBLOCK; n++) if (deltas[n] > largest) largest = deltas[n];
  return bitWidth(largest - least);
}

/** Packs a miniblock of `lows` at under 32 bits each. Where a word fills cannot be foreseen, so there is no branch. */
function packNarrow(from: number, width: number, at: number): void {
  let word = 0;
  let filled = 0;
  for (let index = from; index < from + MINIBLOCK; index++) {
    const value = lows[index];
    words[at] = word |= value << filled;
    filled += width;
    const isFull = filled >> 5;
    at += isFull;
    filled &= 31;
    word = (word & (isFull - 1)) | ((value >> (width - filled)) & -isFull);
  }
}

/** Packs a miniblock, less `least`, at 32 bits each or more: the low word, then the rest. */
function packWide(deltas: Float64Array, from: number, least: number, width: number, at: number): void {
  let word = 0;
  let filled = 0;
  for (let index = from; index < from + MINIBLOCK; index++) {
    const value = deltas[index] - least;
    const low = value | 0;
    const high = (value / TWO_TO_32) | 0;
    words[at++] = word | (low << filled);
    word = (filled === 0 ? 0 : low >>> (32 - filled)) | (high << filled);
    filled += width - 32;
    if (filled >= 32) {
      words[at++] = word;
      filled -= 32;
      word = high >>> (width - 32 - filled);
    }
  }
}

export class Deltas implements Encoder {
  private readonly blocks = new Bytes();
  private readonly header = new Bytes();
  private readonly deltas = new Float64Array(BLOCK);
  private held = 0;
  private count = 0;
  private last = NaN;
  private leastDelta = Infinity;
  private greatestDelta = -Infinity;
  private first = NaN;
  private least = Infinity;
  private greatest = -Infinity;

  /** Values are stored times `scale`, rounded, in integers of `bits` bits. */
  constructor(
    private readonly bits: number,
    private readonly scale: number,
  ) {}

  put(source: Float64Array, from: number, to: number): void {
    if (from < to && this.count === 0) {
      this.first = this.last = this.least = this.greatest = Math.floor(source[from++] * this.scale + 0.5);
      this.count = 1;
    }
    while (from < to) {
      const end = Math.min(to, from + BLOCK - this.held);
      this.hold(source, from, end);
      if (this.held === BLOCK) this.packBlock();
      from = end;
    }
  }

  take(): Encoded {
    const { header, count } = this;
    if (this.held > 0) this.packBlock();
    header.unsigned(BLOCK);
    header.unsigned(MINIBLOCKS);
    header.unsigned(count);
    header.signed(count === 0 ? 0 : this.bits === 32 ? this.first | 0 : this.first);
    const range = count === 0 ? undefined : [this.least, this.greatest].map(this.bits === 32 ? int32 : int64);
    this.count = 0;
    return { encoding: ENCODING.deltas, parts: [header.take(), this.blocks.take()], range };
  }

  release(): void {
    this.blocks.release();
    this.header.release();
  }

  private hold(source: Float64Array, from: number, to: number): void {
    const { deltas, scale } = this;
    const wraps = this.bits === 32;
    let { held, last, least, greatest, leastDelta, greatestDelta } = this;
    for (let row = from; row < to; row++) {
      const value = Math.floor(source[row] * scale + 0.5);
      const delta = wraps ? (value - last) | 0 : value - last;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (delta < leastDelta) leastDelta = delta;
      if (delta > greatestDelta) greatestDelta = delta;
      deltas[held++] = delta;
      last = value;
    }
    this.count += to - from;
    this.held = held;
    this.last = last;
    this.least = least;
    this.greatest = greatest;
    this.leastDelta = leastDelta;
    this.greatestDelta = greatestDelta;
  }

  private packBlock(): void {
    const { deltas, blocks, leastDelta } = this;
    const blockWidth = bitWidth(this.greatestDelta - leastDelta);
    for (let n = this.held; n < BLOCK; n++) deltas[n] = leastDelta;
    blocks.signed(leastDelta);
    let at = 0;
    for (let from = 0; from < BLOCK; from += MINIBLOCK) {
      const width = blockWidth === 0 ? 0 : widthOf(deltas, from, leastDelta, blockWidth);
      blocks.byte(width);
      if (width >= 32) packWide(deltas, from, leastDelta, width, at);
      else if (width > 0) packNarrow(from, width, at);
      at += width;
    }
    if (at > 0) blocks.append(wordBytes.subarray(0, 4 * at));
    this.held = 0;
    this.leastDelta = Infinity;
    this.greatestDelta = -Infinity;
  }
}
