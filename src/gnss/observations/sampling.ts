/** The sampling interval, from the epochs themselves. */
import { TICKS_PER_DAY, TICKS_PER_SECOND } from '../time.js';

/** Clock steps of a few milliseconds must not make 29.999 s an interval of its own. */
const binsPerSecond = (stepS: number): number => (stepS >= 0.95 ? 10 : stepS >= 0.095 ? 100 : 1000);

const binned = (stepS: number): number => Math.round(stepS * binsPerSecond(stepS)) / binsPerSecond(stepS);

const CLOCK_STEP_S = 0.002;
const MAX_RATE_ERROR = 0.001;

/** The bin's own value if the steps in and beside it fit that, else a whole number of hertz, else their mean. */
function refinedS(binS: number, stepCounts: Map<number, number>): number {
  let [sumS, count, shortestS, longestS] = [0, 0, Infinity, 0];
  for (const [stepS, times] of stepCounts) {
    if (Math.abs(stepS - binS) > 1.01 / binsPerSecond(binS)) continue;
    sumS += stepS * times;
    count += times;
    [shortestS, longestS] = [Math.min(shortestS, stepS), Math.max(longestS, stepS)];
  }
  const meanS = sumS / count;
  const ofRateS = 1 / Math.round(1 / meanS);
  if (Math.abs(meanS - ofRateS) < 1 / TICKS_PER_SECOND) return ofRateS;
  const toleranceS = MAX_RATE_ERROR * meanS + Math.max(CLOCK_STEP_S, longestS - shortestS) / count;
  return [binS, ofRateS].find((stepS) => Math.abs(stepS - meanS) <= toleranceS) ?? Math.round(meanS * 1e6) / 1e6;
}

/** The commonest step between epochs, the shorter on a tie; NaN with fewer than two epochs. */
export function samplingIntervalS(epochs: readonly { day: number; ticks: number }[]): number {
  const stepCounts = new Map<number, number>();
  for (let index = 1; index < epochs.length; index++) {
    const before = epochs[index - 1];
    const after = epochs[index];
    const stepS = ((after.day - before.day) * TICKS_PER_DAY + after.ticks - before.ticks) / TICKS_PER_SECOND;
    if (binned(stepS) > 0) stepCounts.set(stepS, (stepCounts.get(stepS) ?? 0) + 1);
  }
  const bins = new Map<number, number>();
  for (const [stepS, count] of stepCounts) bins.set(binned(stepS), (bins.get(binned(stepS)) ?? 0) + count);
  const commonest = [...bins].sort(([aS, aCount], [bS, bCount]) => bCount - aCount || aS - bS).at(0);
  return commonest ? refinedS(commonest[0], stepCounts) : NaN;
}

/**
 * The epoch a receiver meant. Unsteered clocks (Trimble 5700, u-blox) stamp 00:04:59.999 for 00:05:00; such a time
 * is snapped to the sampling grid, or to the whole second, when within a twentieth of that step and half a second.
 * Any other time is kept, to the microsecond.
 */
export function nominalTicks(ticks: number, intervalS: number): number {
  return (
    snapped(ticks, intervalS) ?? (intervalS % 1 > 0 ? undefined : snapped(ticks, 1)) ?? Math.floor(ticks / 10) * 10
  );
}

function snapped(ticks: number, stepS: number): number | undefined {
  const step = Math.round(stepS * TICKS_PER_SECOND);
  // A third of a second makes no grid of whole microseconds.
  if (step % 10 !== 0 || Math.abs(step - stepS * TICKS_PER_SECOND) > 1e-3) return undefined;
  const nearest = Math.round(ticks / step) * step;
  return Math.abs(ticks - nearest) <= Math.min(step / 20, TICKS_PER_SECOND / 2) ? nearest : undefined;
}
