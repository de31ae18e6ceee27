/** A growing run of bytes, with Parquet's variable-length integers. */

/** Fresh memory costs page faults, so a thread keeps its buffers from one file to the next. */
const spare: Buffer[] = [];
const FIRST_BYTES = 4096;

export class Bytes {
  length = 0;
  private buffer = spare.pop() ?? Buffer.allocUnsafeSlow(FIRST_BYTES);
  private view = new DataView(this.buffer.buffer);

  byte(value: number): void {
    this.reserve(1).setUint8(this.length++, value);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** ULEB128. */
  unsigned(value: number): void {
    const view = this.reserve(10);
    for (; value > 0x7f; value = Math.floor(value / 0x80)) view.setUint8(this.length++, value | 0x80);
    view.setUint8(this.length++, value);
  }

  /** Zigzag, then ULEB128. The lowest group is made apart, since 2 |value| − 1 may not fit a double. */
  signed(value: number): void {
    const high = Math.floor(value / 0x40);
    const low = value - high * 0x40;
    const rest = value < 0 ? -high - 1 : high;
    this.byte((value < 0 ? 0x7f - 2 * low : 2 * low) | (rest > 0 ? 0x80 : 0));
    if (rest > 0) this.unsigned(rest);
  }

  /** Empties the run. The result lasts until the next write. */
  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  /** Nothing may be written afterwards. */
  release(): void {
    spare.push(this.buffer);
  }

  private reserve(count: number): DataView {
    if (this.length + count > this.buffer.length) this.grow(4 * (this.length + count));
    return this.view;
  }

  private grow(size: number): void {
    const larger = Buffer.allocUnsafeSlow(size);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.view = new DataView(larger.buffer);
  }
}

export function int32(value: number): Buffer {
  return Buffer.from(Int32Array.of(value).buffer);
}

export function int64(value: number): Buffer {
  return Buffer.from(BigInt64Array.of(BigInt(value)).buffer);
}
