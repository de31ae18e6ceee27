/** The sampling interval, from the epochs themselves. */
import { TICKS_PER_DAY, TICKS_PER_SECOND } from '../time.js';

/** Clock steps of a few milliseconds must not make 29.999 s an interval of its own. */
function roundedS(stepS: number): number {
  const perSecond = stepS >= 0.95 ? 10 : stepS >= 0.095 ? 100 : 1000;
  return Math.round(stepS * perSecond) / perSecond;
}

/** The commonest step between epochs, the shorter on a tie; NaN with fewer than two epochs. */
export function samplingIntervalS(epochs: readonly { day: number; ticks: number }[]): number {
  const counts = new Map<number, number>();
  for (let index = 1; index < epochs.length; index++) {
    const before = epochs[index - 1];
    const after = epochs[index];
    const stepS = roundedS(((after.day - before.day) * TICKS_PER_DAY + after.ticks - before.ticks) / TICKS_PER_SECOND);
    if (stepS > 0) counts.set(stepS, (counts.get(stepS) ?? 0) + 1);
  }
  return [...counts].sort(([aS, aCount], [bS, bCount]) => bCount - aCount || aS - bS)[0]?.[0] ?? NaN;
}

/**
 * The epoch a receiver meant. Unsteered clocks (Trimble 5700, u-blox) stamp 00:04:59.999 for 00:05:00; such a time
 * is snapped to the sampling grid, or to the whole second, when within a twentieth of that step and half a second.
 * Any other time is kept, to the microsecond.
 */
export function nominalTicks(ticks: number, intervalS: number): number {
  return snapped(ticks, intervalS) ?? (intervalS < 1 ? undefined : snapped(ticks, 1)) ?? Math.floor(ticks / 10) * 10;
}

function snapped(ticks: number, stepS: number): number | undefined {
  const step = Math.round(stepS * TICKS_PER_SECOND);
  const nearest = Math.round(ticks / step) * step;
  return Math.abs(ticks - nearest) <= Math.min(step / 20, TICKS_PER_SECOND / 2) ? nearest : undefined;
}
