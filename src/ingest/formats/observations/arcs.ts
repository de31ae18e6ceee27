/** Undoes Compact RINEX's differencing of numbers and text (Hatanaka 2008, Bull. GSI 55, 21-30). */
import type { Lines } from '../lines.js';

// Not imported or exported: V8 would read them from memory for every byte.
const BLANK = 0x20;
const AMPERSAND = 0x26;
const MINUS = 0x2d;
const ZERO = 0x30;
const MAX_ORDER = 5;
const CLOSED = -1;
/** Enough for any difference of 14-digit values, and still exact in a double. */
const MAX_DIGITS = 15;

export const NOT_A_NUMBER = -1;
export const NOT_STARTED = -2;
export const TOO_LARGE = -3;

/** The order that RNX2CRX writes. */
const USUAL_ORDER = 3;
/** In place of an arc's order, once it has reached the usual one and will stay there. */
const STEADY = -2;

/** A row of number series. `3&123` starts one with differences up to order 3; a blank ends it. */
export class Arcs {
  /** NaN for a blank. */
  readonly values: Float64Array;
  /** Each series' first to fifth difference. */
  private readonly differences: Float64Array;
  private readonly order: Int8Array;
  private readonly maxOrder: Int8Array;

  /** Values must be smaller than `limit`. */
  constructor(
    readonly count: number,
    private readonly limit: number,
  ) {
    this.values = new Float64Array(count);
    this.differences = new Float64Array(count * MAX_ORDER);
    this.order = new Int8Array(count).fill(CLOSED);
    this.maxOrder = new Int8Array(count);
  }

  reset(): void {
    this.order.fill(CLOSED);
  }

  /**
   * Reads one line's fields into `values`. Returns the place just past the last field's separator, or NOT_A_NUMBER,
   * NOT_STARTED or TOO_LARGE. The line must have its line ending, which stops the last number.
   */
  read({ bytes, start, end }: Lines): number {
    const { values, differences, order, count, limit } = this;
    let at = start;
    let field = 0;
    for (; field < count && at < end; field++, at++) {
      // Nearly every field is a short third difference. Its sign is a coin toss, so it is read without a branch.
      const minus = ((bytes[at] ^ MINUS) - 1) >> 31;
      const firstDigit = (at - minus) | 0;
      let stop = firstDigit;
      let digits = 0;
      let digit: number;
      for (; (digit = bytes[stop] - ZERO) >>> 0 <= 9; stop++) digits = (Math.imul(digits, 10) + digit) | 0;
      const isShort = (stop - firstDigit - 1) >>> 0 < 9;
      if (isShort && order[field] === STEADY && (digit === BLANK - ZERO || stop === end)) {
        const base = Math.imul(field, MAX_ORDER);
        const value = (values[field] += differences[base] += differences[base + 1] += ((digits ^ minus) - minus) | 0);
        if (Math.abs(value) >= limit) return TOO_LARGE;
        at = stop;
      } else if (bytes[at] === BLANK) {
        order[field] = CLOSED;
        values[field] = NaN;
      } else {
        at = this.readAny(field, bytes, at, end);
        if (at < 0) return at;
        if (Math.abs(values[field]) >= limit) return TOO_LARGE;
      }
    }
    for (; field < count; field++, at++) {
      order[field] = CLOSED;
      values[field] = NaN;
    }
    return at;
  }

  /** Any field that is not blank. Returns the place of its separator, or NOT_A_NUMBER or NOT_STARTED. */
  private readAny(field: number, bytes: Uint8Array, at: number, end: number): number {
    const { values, differences, order, maxOrder } = this;
    let level = order[field];
    if (at + 1 < end && bytes[at + 1] === AMPERSAND) {
      const declared = bytes[at] - ZERO;
      if (declared < 0 || declared > MAX_ORDER) return NOT_A_NUMBER;
      maxOrder[field] = declared;
      level = 0;
      at += 2;
    } else if (level === CLOSED) return NOT_STARTED;
    else level = level === STEADY ? USUAL_ORDER : Math.min(level + 1, maxOrder[field]);

    const negative = bytes[at] === MINUS;
    if (negative) at++;
    const firstDigit = at;
    let value = 0;
    for (; at < end && bytes[at] !== BLANK; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return NOT_A_NUMBER;
      value = value * 10 + digit;
    }
    if (at === firstDigit || at - firstDigit > MAX_DIGITS) return NOT_A_NUMBER;
    if (negative) value = -value;

    const base = field * MAX_ORDER;
    order[field] = level === USUAL_ORDER && maxOrder[field] === USUAL_ORDER ? STEADY : level;
    if (level > 0) differences[base + level - 1] = value;
    for (let slot = base + level - 2; slot >= base; slot--) value = differences[slot] += value;
    values[field] = level === 0 ? value : values[field] + value;
    return at;
  }
}

/** Applies a text difference to `text`: a blank keeps the old character, `&` writes a blank. */
export function patchText(text: Uint8Array, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte !== BLANK) text[at - start] = byte === AMPERSAND ? BLANK : byte;
  }
}
