/** Parquet's DELTA_BINARY_PACKED encoding, which suits times, ranges and phases. */
import { Bytes, int32, int64 } from './bytes.js';
import { ENCODING, type Encoded, type Encoder } from './encoder.js';

const MINIBLOCK = 32;
const MINIBLOCKS = 4;
const BLOCK = MINIBLOCK * MINIBLOCKS;
const TWO_TO_32 = 2 ** 32;

function bitWidth(value: number): number {
  return value < TWO_TO_32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / TWO_TO_32);
}

/** Packs one miniblock, less `least`, at `width` bits each. A value over 32 bits goes in as two. */
function pack(deltas: Float64Array, from: number, least: number, width: number, view: DataView, at: number): void {
  const lowWidth = Math.min(width, 32);
  let word = 0;
  let filled = 0;
  for (let index = from; index < from + MINIBLOCK; index++) {
    const value = deltas[index] - least;
    const low = value | 0;
    word |= low << filled;
    filled += lowWidth;
    if (filled >= 32) {
      view.setInt32(at, word, true);
      at += 4;
      filled -= 32;
      word = filled === 0 ? 0 : low >>> (lowWidth - filled);
    }
    if (width <= 32) continue;
    const high = (value / TWO_TO_32) | 0;
    word |= high << filled;
    filled += width - 32;
    if (filled >= 32) {
      view.setInt32(at, word, true);
      at += 4;
      filled -= 32;
      word = high >>> (width - 32 - filled);
    }
  }
}

export class Deltas implements Encoder {
  private readonly blocks = new Bytes();
  private readonly header = new Bytes();
  /** The last value of the block before, then this block's values. */
  private readonly values = new Float64Array(1 + BLOCK);
  private readonly deltas = new Float64Array(BLOCK);
  private held = 0;
  private packed = 0;
  private first = NaN;
  private least = Infinity;
  private greatest = -Infinity;

  /** Values are stored times `scale`, rounded, in integers of `bits` bits. */
  constructor(
    private readonly bits: number,
    private readonly scale: number,
  ) {}

  put(source: Float64Array, from: number, to: number): void {
    const { values, scale } = this;
    while (from < to) {
      const { held } = this;
      const count = Math.min(to - from, values.length - held);
      for (let n = 0; n < count; n++) values[held + n] = Math.floor(source[from + n] * scale + 0.5);
      from += count;
      this.held += count;
      if (this.held === values.length) this.packBlock();
    }
  }

  take(): Encoded {
    const { header } = this;
    const count = this.packed + this.held;
    if (this.held > 0) this.packBlock();
    header.unsigned(BLOCK);
    header.unsigned(MINIBLOCKS);
    header.unsigned(count);
    header.signed(count === 0 ? 0 : this.bits === 32 ? this.first | 0 : this.first);
    const range = count === 0 ? undefined : [this.least, this.greatest].map(this.bits === 32 ? int32 : int64);
    [this.held, this.packed, this.least, this.greatest] = [0, 0, Infinity, -Infinity];
    return { encoding: ENCODING.deltas, parts: [header.take(), this.blocks.take()], range };
  }

  release(): void {
    this.blocks.release();
    this.header.release();
  }

  private packBlock(): void {
    const { values, deltas, blocks } = this;
    const count = this.held - 1;
    const wraps = this.bits === 32;
    let last = values[0];
    let least = Math.min(this.least, last);
    let greatest = Math.max(this.greatest, last);
    let leastDelta = Infinity;
    if (this.packed === 0) this.first = last;
    for (let n = 0; n < count; n++) {
      const value = values[n + 1];
      const delta = wraps ? (value - last) | 0 : value - last;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (delta < leastDelta) leastDelta = delta;
      deltas[n] = delta;
      last = value;
    }
    values[0] = last;
    this.least = least;
    this.greatest = greatest;
    this.packed += count;
    this.held = 1;
    if (count === 0) return;

    for (let n = count; n < BLOCK; n++) deltas[n] = leastDelta;
    blocks.signed(leastDelta);
    const view = blocks.reserve(MINIBLOCKS + 8 * BLOCK);
    const widthsAt = blocks.length;
    blocks.length += MINIBLOCKS;
    for (let miniblock = 0, from = 0; miniblock < MINIBLOCKS; miniblock++, from += MINIBLOCK) {
      let largest = leastDelta;
      for (let n = from; n < from + MINIBLOCK; n++) if (deltas[n] > largest) largest = deltas[n];
      const width = bitWidth(largest - leastDelta);
      view.setUint8(widthsAt + miniblock, width);
      if (width > 0) pack(deltas, from, leastDelta, width, view, blocks.length);
      blocks.length += (width * MINIBLOCK) / 8;
    }
  }
}
