/** Parquet's PLAIN encoding, for doubles and booleans. */
import { Bytes } from './bytes.js';
import { ENCODING, type Encoded, type Encoder } from './encoder.js';

export class Doubles implements Encoder {
  private readonly out = new Bytes();

  put(values: Float64Array, from: number, to: number): void {
    this.out.append(new Uint8Array(values.buffer, values.byteOffset + 8 * from, 8 * (to - from)));
  }

  take(): Encoded {
    return { encoding: ENCODING.plain, parts: [this.out.take()] };
  }

  release(): void {
    this.out.release();
  }
}

export class Booleans implements Encoder {
  private readonly out = new Bytes();
  private bits = 0;
  private count = 0;

  put(values: Float64Array, from: number, to: number): void {
    for (let row = from; row < to; row++) this.add(values[row]);
  }

  repeat(value: number, count: number): void {
    for (; count > 0 && this.count > 0; count--) this.add(value);
    for (; count >= 8; count -= 8) this.out.byte(value === 0 ? 0 : 0xff);
    for (; count > 0; count--) this.add(value);
  }

  take(): Encoded {
    while (this.count > 0) this.add(0);
    return { encoding: ENCODING.plain, parts: [this.out.take()] };
  }

  release(): void {
    this.out.release();
  }

  private add(value: number): void {
    if (value !== 0) this.bits |= 1 << this.count;
    if (++this.count < 8) return;
    this.out.byte(this.bits);
    this.bits = this.count = 0;
  }
}
