import { upperMedian } from './robust.js';

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** NaN for no values. */
export const mean = (values: number[]): number => sum(values) / values.length;

let scratch = new Float64Array(1024);

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const { length } = values;
  if (length === 0) return NaN;
  if (length > scratch.length) scratch = new Float64Array(2 * length);
  for (let at = 0; at < length; at++) scratch[at] = values[at];
  const upper = upperMedian(scratch, length);
  if (length % 2 === 1) return upper;
  // The selection has left the smaller half in front.
  let lower = scratch[0];
  for (let at = 1; at < length >> 1; at++) if (scratch[at] > lower) lower = scratch[at];
  return (lower + upper) / 2;
}

/** The value that a `fraction` of the others lie under; NaN for no values. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  return Float64Array.from(values).sort()[Math.floor(fraction * (values.length - 1))] ?? NaN;
}

/** The median absolute value times this is the standard deviation of normal noise. */
export const SIGMAS_PER_MEDIAN_DEVIATION = 1.4826;
