/** Undoes Compact RINEX's differencing of numbers and text (Hatanaka 2008, Bull. GSI 55, 21-30). */
import { BLANK, MINUS, ZERO, type Lines } from '../lines.js';

export const AMPERSAND = 0x26;
const MAX_ORDER = 5;
const SLOTS = MAX_ORDER + 1;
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

/** Four characters are read as one word. With these bits flipped, a digit's byte is its value. */
const FOUR_ZEROS = 0x30303030;
const POWERS_OF_TEN = Int32Array.of(1, 10, 100, 1000, 10_000);

/** How many of the word's bytes, from the lowest, are at most 9. */
function countDigits(word: number): number {
  const others = (word | (word + 0x06060606)) & 0xf0f0f0f0;
  return (32 - Math.clz32(~others & (others - 1))) >> 3;
}

/** The number that the word's first 1 to 4 digits spell: neighbours are joined into pairs, then the pairs. */
function numberOf(word: number, length: number): number {
  const padded = word << (32 - 8 * length);
  const pairs = (Math.imul(padded, 10) + (padded >>> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >> 16);
}

/** A row of number series. `3&123` starts one with differences up to order 3; a blank ends it. */
export class Arcs {
  /** For each series, its value and then its differences. */
  private readonly state: Float64Array;
  private readonly order: Int8Array;
  private readonly maxOrder: Int8Array;

  /** Values must be smaller than `limit`. */
  constructor(
    readonly count: number,
    private readonly limit: number,
  ) {
    this.state = new Float64Array(count * SLOTS);
    this.order = new Int8Array(count).fill(CLOSED);
    this.maxOrder = new Int8Array(count);
  }

  reset(): void {
    this.order.fill(CLOSED);
  }

  /**
   * Reads one line's fields into `values` (NaN for a blank). Returns the place just past the last field's
   * separator, or NOT_A_NUMBER, NOT_STARTED or TOO_LARGE.
   */
  read({ bytes, words, start, end }: Lines, values: Float64Array): number {
    const { state, order, count, limit } = this;
    const lastWordAt = bytes.length - 9;
    let at = start;
    for (let field = 0; field < count; field++, at++) {
      const first = at < end ? bytes[at] : BLANK;
      if (first === BLANK) {
        order[field] = CLOSED;
        values[field] = NaN;
        continue;
      }
      let value = NaN;
      // Nearly every field is a short third difference. Its sign and length are a coin toss, so neither has a branch.
      if (order[field] === STEADY && at <= lastWordAt) {
        const negative = +(first === MINUS);
        let stop = at + negative;
        let word = words.getInt32(stop, true) ^ FOUR_ZEROS;
        let length = countDigits(word);
        let digits = numberOf(word, length);
        stop += length;
        if (length > 0 && stop < end && bytes[stop] !== BLANK && length === 4) {
          word = words.getInt32(stop, true) ^ FOUR_ZEROS;
          length = countDigits(word);
          digits = (Math.imul(digits, POWERS_OF_TEN[length]) + numberOf(word, length)) | 0;
          stop += length;
        }
        if (length > 0 && (stop === end || (stop < end && bytes[stop] === BLANK))) {
          const base = field * SLOTS;
          value = state[base] += state[base + 1] += state[base + 2] += (digits ^ -negative) + negative;
          at = stop;
        }
      }
      if (Number.isNaN(value)) {
        at = this.readAny(field, bytes, at, end);
        if (at < 0) return at;
        value = state[field * SLOTS];
      }
      if (Math.abs(value) >= limit) return TOO_LARGE;
      values[field] = value;
    }
    return at;
  }

  /** Any field that is not blank. Returns the place of its separator, or NOT_A_NUMBER or NOT_STARTED. */
  private readAny(field: number, bytes: Uint8Array, at: number, end: number): number {
    const { state, order, maxOrder } = this;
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

    const base = field * SLOTS;
    order[field] = level === USUAL_ORDER && maxOrder[field] === USUAL_ORDER ? STEADY : level;
    state[base + level] = value;
    for (let slot = base + level - 1; slot >= base; slot--) value = state[slot] += value;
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
