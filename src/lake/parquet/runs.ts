/** Parquet's RLE encoding, for levels and places in a dictionary. Observations repeat, so bit-packed runs are not used. */
import { Bytes } from './bytes.js';

export class Runs {
  private readonly out = new Bytes();
  private value = 0;
  private count = 0;

  constructor(readonly bitWidth: number) {}

  add(value: number, count: number): void {
    if (count === 0) return;
    if (value !== this.value) this.endRun();
    this.value = value;
    this.count += count;
  }

  take(): Buffer {
    this.endRun();
    return this.out.take();
  }

  release(): void {
    this.out.release();
  }

  private endRun(): void {
    if (this.count === 0) return;
    this.out.unsigned(2 * this.count);
    for (let shift = 0; shift < this.bitWidth; shift += 8) this.out.byte(this.value >> shift);
    this.count = 0;
  }
}
