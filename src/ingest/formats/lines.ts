/** A cursor over the lines of fixed-column text, reading fields straight from bytes. */

export const BLANK = 0x20;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const TAB = 0x09;

const FORTRAN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([DE][+-]?\d+)?$/i;
/** Fortran drops the letter to fit an exponent of three digits, and old compilers write a blank for its plus sign. */
const SHORT_EXPONENT = /^([+-]?\d*\.\d+)(?:([+-]\d{2,3})|[DE] (\d\d))$/i;

/** Columns count from 0. A line reads as if padded with blanks for ever. */
export class Lines {
  bytes: Buffer = Buffer.alloc(0);
  /** The current line is `bytes[start..end)`, without its line ending and trailing blanks. */
  start = 0;
  end = 0;
  /** From 1. */
  number = 0;
  /** False on a last line with no line ending, which may have been cut short. */
  terminated = true;
  private following = 0;

  constructor(bytes?: Uint8Array) {
    if (bytes) this.feed(bytes);
  }

  /** Continues with the next piece of a file. Every piece but the last ends with a line feed. */
  feed(bytes: Uint8Array): void {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.start = this.end = this.following = 0;
  }

  /** Moves to the next line; false at the end of what was fed. */
  next(): boolean {
    const { bytes, following: start } = this;
    if (start >= bytes.length) return false;
    let end = bytes.indexOf(LINE_FEED, start);
    this.terminated = end >= 0;
    if (end < 0) end = bytes.length;
    this.following = end + 1;
    while (end > start && (bytes[end - 1] === BLANK || bytes[end - 1] === CARRIAGE_RETURN || bytes[end - 1] === TAB)) {
      end--;
    }
    this.start = start;
    this.end = end;
    this.number++;
    return true;
  }

  get length(): number {
    return this.end - this.start;
  }

  byte(column: number): number {
    return column < this.length ? this.bytes[this.start + column] : BLANK;
  }

  /** The field as written, one character per byte. */
  raw(column = 0, width = Infinity): string {
    return this.bytes.toString('latin1', this.start + column, Math.min(this.start + column + width, this.end));
  }

  /** The field without the blanks around it. */
  text(column = 0, width = Infinity): string {
    return this.raw(column, width).trim();
  }

  /** The label of a RINEX or IONEX header line. */
  label(): string {
    return this.text(60);
  }

  /** A number in any Fortran spelling. NaN if the field is blank or unreadable: `text` tells which. */
  float(column: number, width: number): number {
    return parseFortranNumber(this.text(column, width));
  }

  /** A whole number with blanks around it, without making a string. NaN if blank or unreadable. */
  integer(column: number, width: number): number {
    let at = this.start + column;
    let stop = Math.min(at + width, this.end);
    while (at < stop && this.bytes[at] === BLANK) at++;
    while (stop > at && this.bytes[stop - 1] === BLANK) stop--;
    const negative = at < stop && this.bytes[at] === MINUS;
    if (negative) at++;
    if (at >= stop) return NaN;
    let value = 0;
    for (; at < stop; at++) {
      const digit = this.bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return NaN;
      value = value * 10 + digit;
    }
    return negative ? 0 - value : value;
  }
}

/** Reads `1.5`, `.15D+01`, `15e-1` or `0.15-200`; NaN for anything else. */
export function parseFortranNumber(text: string): number {
  if (!FORTRAN_NUMBER.test(text)) {
    return SHORT_EXPONENT.test(text) ? parseFortranNumber(text.replace(SHORT_EXPONENT, '$1e$2$3')) : NaN;
  }
  const value = Number(text.replace(/d/i, 'e'));
  return Number.isFinite(value) ? value : NaN;
}
