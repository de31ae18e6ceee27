/** Undoes Compact RINEX's differencing of numbers and text (Hatanaka 2008, Bull. GSI 55, 21-30). */
import { BLANK, MINUS, ZERO } from '../lines.js';

export const AMPERSAND = 0x26;
const MAX_ORDER = 5;
const SLOTS = MAX_ORDER + 1;
const CLOSED = -1;
/** Enough for any difference of 14-digit values, and still exact in a double. */
const MAX_DIGITS = 15;

export const NOT_A_NUMBER = -1;
export const NOT_STARTED = -2;

/** A row of number series. `3&123` starts one with differences up to order 3; a blank ends it. */
export class Arcs {
  /** For each series, its value and then its differences. */
  private readonly state: Float64Array;
  private readonly order: Int8Array;
  private readonly maxOrder: Int8Array;

  constructor(readonly count: number) {
    this.state = new Float64Array(count * SLOTS);
    this.order = new Int8Array(count).fill(CLOSED);
    this.maxOrder = new Int8Array(count);
  }

  reset(): void {
    this.order.fill(CLOSED);
  }

  /**
   * Reads one line's fields into `values` (NaN for a blank). Returns the place just past the last field's
   * separator, or NOT_A_NUMBER or NOT_STARTED.
   */
  read(bytes: Uint8Array, start: number, end: number, values: Float64Array): number {
    const { state, order, maxOrder, count } = this;
    let at = start;
    for (let field = 0; field < count; field++, at++) {
      if (at >= end || bytes[at] === BLANK) {
        order[field] = CLOSED;
        values[field] = NaN;
        continue;
      }
      let level = order[field];
      if (at + 1 < end && bytes[at + 1] === AMPERSAND) {
        const declared = bytes[at] - ZERO;
        if (declared < 0 || declared > MAX_ORDER) return NOT_A_NUMBER;
        maxOrder[field] = declared;
        level = 0;
        at += 2;
      } else if (level === CLOSED) return NOT_STARTED;
      else if (level < maxOrder[field]) level++;

      const negative = bytes[at] === MINUS;
      if (negative) at++;
      const firstDigit = at;
      let value = 0;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit < 0 || digit > 9) break;
        value = value * 10 + digit;
      }
      if (at === firstDigit || at - firstDigit > MAX_DIGITS || (at < end && bytes[at] !== BLANK)) return NOT_A_NUMBER;
      if (negative) value = -value;

      const base = field * SLOTS;
      order[field] = level;
      state[base + level] = value;
      for (let slot = base + level - 1; slot >= base; slot--) value = state[slot] += value;
      values[field] = value;
    }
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
