export const SPACE = 32;
const NEWLINE = 10;
const MINUS = 45;
const POINT = 46;
export const ZERO = 48;

/** A growing buffer of ASCII text that formats numbers without making strings. */
export class Sink {
  length = 0;
  private bytes = new Uint8Array(1 << 16);

  /** Call before `byte`, `integer` and `thousandths`, which do not check for room. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  byte(code: number): void {
    this.bytes[this.length++] = code;
  }

  text(text: string): void {
    this.reserve(text.length + 1);
    for (let i = 0; i < text.length; i++) this.byte(text.charCodeAt(i));
  }

  line(text: string): void {
    this.text(text);
    this.endLine();
  }

  /** Drops trailing blanks, then ends the line. */
  endLine(): void {
    while (this.length > 0 && this.bytes[this.length - 1] === SPACE) this.length--;
    this.byte(NEWLINE);
  }

  blanks(count: number): void {
    for (let i = 0; i < count; i++) this.byte(SPACE);
  }

  integer(value: number): void {
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    if (size < 1e9) return this.digits(size | 0, digitCount(size));
    const high = Math.floor(size / 1e9);
    this.digits(high, digitCount(high));
    this.digits((size - high * 1e9) | 0, 9);
  }

  /** Fortran F14.3, from a whole number of thousandths that fits. */
  thousandths(value: number): void {
    const size = Math.abs(value);
    const whole = Math.floor(size / 1000);
    this.blanks(10 - digitCount(whole) - (value < 0 ? 1 : 0));
    if (value < 0) this.byte(MINUS);
    this.integer(whole);
    this.byte(POINT);
    this.digits((size - whole * 1000) | 0, 3);
  }

  /** Hands over a copy of what was written, and starts again. */
  take(): Uint8Array {
    const taken = this.bytes.slice(0, this.length);
    this.length = 0;
    return taken;
  }

  private digits(value: number, count: number): void {
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value | 0; at >= length; at--) {
      const higher = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * higher;
      rest = higher;
    }
    this.length = length + count;
  }
}

function digitCount(size: number): number {
  let count = 1;
  for (let limit = 10; size >= limit; limit *= 10) count++;
  return count;
}
