/** The 16-column observation field: F14.3, loss-of-lock indicator, signal strength indicator. */
import { expected } from '../../../base/problems.js';
import { NO_FLAG } from '../../../gnss/observations/track.js';
import { BLANK, MINUS, POINT, ZERO, type Lines } from '../lines.js';
import type { Recorder } from './recorder.js';

export const FIELD_WIDTH = 16;
export const VALUE_WIDTH = 14;
const DAMAGED = Infinity;

/** The decimal point must be in its column: a value that has slid sideways would lose digits or gain a flag. */
function readDigits(bytes: Uint8Array, start: number, lineEnd: number): number {
  const point = start + 10;
  const stop = Math.min(start + VALUE_WIDTH, lineEnd);
  let at = start;
  while (at < stop && bytes[at] === BLANK) at++;
  if (at >= stop) return NaN;
  if (stop !== point + 4 || bytes[point] !== POINT || at > point) return isZero(bytes, at, stop) ? NaN : DAMAGED;
  const negative = bytes[at] === MINUS;
  if (negative) at++;
  let digits = 0;
  for (; at < stop; at++) {
    if (at === point) continue;
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return DAMAGED;
    digits = digits * 10 + digit;
  }
  return negative ? -digits : digits;
}

/** A missing value written `0` or `0.0`. */
function isZero(bytes: Uint8Array, start: number, stop: number): boolean {
  for (let at = start; at < stop; at++) {
    if (bytes[at] !== ZERO && bytes[at] !== POINT && bytes[at] !== BLANK) return false;
  }
  return true;
}

/** A flag's digit, NO_FLAG for a blank, or −1. */
export function flagOf(byte: number): number {
  if (byte === BLANK) return NO_FLAG;
  return byte >= ZERO && byte <= ZERO + 9 ? byte - ZERO : -1;
}

/** Reads `count` fields from `column` into the recorder's record from field `first`. Returns what is wrong, if anything. */
export function readFields(
  lines: Lines,
  column: number,
  count: number,
  recorder: Recorder,
  first: number,
): string | undefined {
  const { bytes, start, end } = lines;
  for (let field = first; field < first + count; field++, column += FIELD_WIDTH) {
    const digits = readDigits(bytes, start + column, end);
    const lli = flagOf(lines.byte(column + VALUE_WIDTH));
    const ssi = flagOf(lines.byte(column + VALUE_WIDTH + 1));
    if (digits === DAMAGED || lli < 0 || ssi < 0) {
      return expected(`a value with three decimals from column ${column + 1}`, lines.raw(column, FIELD_WIDTH));
    }
    recorder.digits[field] = digits;
    recorder.flags[2 * field] = lli;
    recorder.flags[2 * field + 1] = ssi;
  }
  return lines.length > column ? expected(`the line to end at column ${column}`, lines.text(column)) : undefined;
}
