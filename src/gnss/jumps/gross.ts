/** Steps too large to need a noise estimate, which fails in short passes and where most epochs slip. */
import { Link, type PairSeries } from './pair-series.js';
import type { Verdict } from './verdict.js';

/** About twice the fastest real change in our data (32 TECU/min at AMC2 on 2003-10-30), with room for noise. */
const FASTEST_TECU_S = 1;
const NOISE_TECU = 5;
/** Four or five cycles on one carrier. */
export const GROSS_STEP_M = 1;
/** Code noise and a rough ionosphere, in the geometry-free step that the wide lane implies. */
const SIGMA_M = 0.5;
/** Where neither carrier alone fits within 3 σ, the code may have leapt too: both stay in doubt. */
const MISFIT_COST = 9;

/** No ionosphere changes this much from the sample before. */
export function isImpossible({ geometryFree: { rateMS }, spanS, pair }: PairSeries, at: number): boolean {
  return Math.abs(rateMS[at] * pair.tecuPerM) * spanS[at] > NOISE_TECU + FASTEST_TECU_S * spanS[at];
}

/** The step beyond whichever explains it best: the rate before, the rate after, or a still ionosphere. */
function leastStepM({ geometryFree: { rateMS }, spanS, length }: PairSeries, at: number): number {
  let least = rateMS[at];
  for (const other of at + 1 < length ? [at - 1, at + 1] : [at - 1]) {
    if (Math.abs(rateMS[at] - rateMS[other]) < Math.abs(least)) least = rateMS[at] - rateMS[other];
  }
  return least * spanS[at];
}

/** A slip if the change is impossible, or is a gross step that the code says is not the ionosphere's. */
export function judgeGross(series: PairSeries, at: number): Verdict | undefined {
  const { link, wideLaneCycles, pair, geometryFree, spanS } = series;
  const wideCycles = link[at] === Link.Unbroken ? wideLaneCycles[at] - wideLaneCycles[at - 1] : NaN;
  const impossible = isImpossible(series, at);
  const stepM = impossible ? geometryFree.rateMS[at] * spanS[at] : leastStepM(series, at);
  const confirmed = Math.abs(stepM) > GROSS_STEP_M && Math.abs(wideCycles * pair.wavelengthBM) > Math.abs(stepM) / 2;
  if (!impossible && !confirmed) return undefined;
  // A slip on one carrier alone moves the geometry-free phase by its wavelength for each wide-lane cycle.
  const costAlone = (wavelengthM: number): number => ((stepM - wideCycles * wavelengthM) / SIGMA_M) ** 2 || 0;
  const [onA, onB] = [costAlone(pair.wavelengthAM), costAlone(pair.wavelengthBM)];
  if (Math.min(onA, onB) > MISFIT_COST) return { isSlip: true, logLikelihoodRatioA: 0, logLikelihoodRatioB: 0 };
  return { isSlip: true, logLikelihoodRatioA: onB - onA, logLikelihoodRatioB: onA - onB };
}
