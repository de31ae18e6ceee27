/** Fills DuckDB vectors from typed arrays, a chunk at a time, with no JavaScript object for a value. */

export const CHUNK_ROWS = 2048;

/**
 * A column's numbers for a run of rows, or one number for all of them. NaN is null.
 * Times are microseconds from 1970, booleans 0 or 1, and text is a place in the column's list of labels.
 */
export type Values = Float64Array | number;

const TWO_TO_32 = 2 ** 32;

export class VectorBuffer {
  readonly data = new ArrayBuffer(CHUNK_ROWS * 8);
  readonly validity = new Uint32Array(CHUNK_ROWS / 32).fill(0xffffffff);
  readonly bytesPerRow: number;
  hasNulls = false;
  private readonly scale: number;
  private readonly isDouble: boolean;
  private readonly doubles = new Float64Array(this.data);
  private readonly words = new Int32Array(this.data);
  private readonly halves = new Uint16Array(this.data);
  private readonly bytes = new Uint8Array(this.data);
  private readonly constant = new Float64Array(CHUNK_ROWS);

  constructor(type: string, labelCount: number) {
    const [, width, decimals = 0] = /^DECIMAL\((\d+),(\d+)\)$/.exec(type)?.map(Number) ?? [];
    this.scale = 10 ** decimals;
    this.isDouble = type === 'DOUBLE';
    if (type === 'VARCHAR') this.bytesPerRow = labelCount <= 0xff ? 1 : labelCount <= 0xffff ? 2 : 4;
    else if (type === 'BOOLEAN' || type === 'UTINYINT') this.bytesPerRow = 1;
    else this.bytesPerRow = type === 'DOUBLE' || type === 'TIMESTAMP' || width > 9 ? 8 : 4;
  }

  clear(): void {
    if (this.hasNulls) this.validity.fill(0xffffffff);
    this.hasNulls = false;
  }

  /** Copies `count` of `values` from `from` to the rows from `to`. */
  put(values: Values, from: number, to: number, count: number): void {
    if (typeof values === 'number') return this.put(this.constant.fill(values, 0, count), 0, to, count);
    const { scale, words, doubles, halves, bytes, bytesPerRow, isDouble, validity } = this;
    for (let row = to, at = from; row < to + count; row++, at++) {
      const value = values[at];
      if (value !== value) {
        validity[row >> 5] &= ~(1 << (row & 31));
        this.hasNulls = true;
      } else if (isDouble) doubles[row] = value;
      else if (bytesPerRow === 8) {
        const whole = Math.floor(value * scale + 0.5);
        const high = Math.floor(whole / TWO_TO_32);
        words[2 * row] = whole - high * TWO_TO_32;
        words[2 * row + 1] = high;
      } else if (bytesPerRow === 4) words[row] = Math.floor(value * scale + 0.5);
      else if (bytesPerRow === 2) halves[row] = value;
      else bytes[row] = value;
    }
  }
}
