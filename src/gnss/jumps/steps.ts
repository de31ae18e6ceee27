/** How far each combination steps at one sample, and how well the samples around it determine that. */
import { robustSigma, upperMedian } from '../../base/statistics/robust.js';
import { LocalFit } from './local-fit.js';
import { Link, type PairSeries, type Rates } from './pair-series.js';

/** `size` is NaN where the combination says nothing. */
export interface Step {
  size: number;
  sigma: number;
}

export interface Steps {
  geometryFreeM: Step;
  ionosphereFreeM: Step;
  wideLaneCycles: Step;
}

/** Samples on each side that give the local noise. */
export const NOISE_REACH = 20;
const ROUGHNESS_REACH = 3;
/** A neighbour this far from the fit is itself a slip. */
const OUTLIER_SIGMAS = 6;
const MIN_RESIDUALS = 8;
const WIDE_LANE_REACH = 10;
const UNKNOWN: Step = { size: NaN, sigma: NaN };

interface Model {
  /** Terms of the polynomial through the neighbouring rates, and how many of those on each side. */
  terms: 2 | 3;
  reach: number;
  /** The variance of a residual in mid-pass over that of a rate. */
  gain: number;
  /** No receiver does better: phase noise and multipath. */
  leastSigmaM: number;
  /** Assumed at 30 s where the pass is too short to show its noise. */
  usualSigmaM: number;
  /** Smaller outliers count as noise: the Ashtech Z-XII's L2 loop lags a flare by decimetres. */
  leastOutlierM: number;
}

const GEOMETRY_FREE: Model = {
  terms: 2,
  reach: 2,
  gain: 1.25,
  leastSigmaM: 0.002,
  usualSigmaM: 0.03,
  leastOutlierM: 0.03,
};
const IONOSPHERE_FREE: Model = {
  terms: 3,
  reach: 4,
  gain: 1.34,
  leastSigmaM: 0.008,
  usualSigmaM: 0.06,
  leastOutlierM: 0.3,
};

const scratch = new Float64Array(2 * NOISE_REACH);
const sizes = new Float64Array(2 * NOISE_REACH);
const fit = new LocalFit();

/** The noise of one step, from residuals that this sample has no part in. */
function localSigmaM({ length, link, spanS }: PairSeries, { residualM }: Rates, at: number, model: Model): number {
  let count = 0;
  for (let n = at + 1; n < length && n <= at + NOISE_REACH && link[n] !== Link.NewPass; n++) {
    if (n - at > model.reach && !Number.isNaN(residualM[n])) sizes[count++] = Math.abs(residualM[n]);
  }
  for (let n = at - 1; n >= at - NOISE_REACH && link[n] !== Link.NewPass; n--) {
    if (at - n > model.reach && !Number.isNaN(residualM[n])) sizes[count++] = Math.abs(residualM[n]);
  }
  if (count < MIN_RESIDUALS) return model.usualSigmaM * Math.max(1, spanS[at] / 30);
  return Math.max(model.leastSigmaM, robustSigma(sizes, count) / Math.sqrt(model.gain));
}

/** A flare's onset is over before the wide window notices: the median change between the nearest other rates. */
function roughnessMS({ length }: PairSeries, { rateMS }: Rates, at: number): number {
  let count = 0;
  for (let n = Math.max(1, at - ROUGHNESS_REACH); n <= at + 1 + ROUGHNESS_REACH && n < length; n++) {
    const change = Math.abs(rateMS[n] - rateMS[n - 1]);
    if (n !== at && n !== at + 1 && !Number.isNaN(change)) sizes[count++] = change;
  }
  return count > ROUGHNESS_REACH + 1 ? upperMedian(sizes, count) / Math.SQRT2 : 0;
}

/** A rate that is unknown without a slip means the clock was, and the rates beyond belong to another curve. */
function endsFit({ link, epoch, clock }: PairSeries, rates: Rates, n: number, model: Model): boolean {
  if (link[n] === Link.NewPass) return true;
  if (model === GEOMETRY_FREE || !Number.isNaN(rates.rateMS[n])) return false;
  for (let each = epoch[n - 1] + 1; each <= epoch[n]; each++) if (Number.isNaN(clock!.advanceM[each])) return true;
  return false;
}

function phaseStep(series: PairSeries, rates: Rates, at: number, model: Model): Step {
  const { length, timeS, spanS } = series;
  const { rateMS } = rates;
  if (Number.isNaN(rateMS[at])) return UNKNOWN;
  const middleS = timeS[at] - spanS[at] / 2;
  let shortestS = spanS[at];
  let sides = 0b11;
  fit.clear();
  for (let away = 1; away <= 3 * model.reach && fit.count < 2 * model.reach; away++) {
    for (let side = 0; side < 2; side++) {
      const n = side === 0 ? at - away : at + away;
      if (sides & (1 << side) && (n >= length || endsFit(series, rates, n, model))) sides &= ~(1 << side);
      if (!(sides & (1 << side)) || Number.isNaN(rateMS[n])) continue;
      const x = (timeS[n] - spanS[n] / 2 - middleS) / spanS[at];
      // A rate is the mean over its span, so a parabola adds span² / 12 to x².
      fit.add(x, x * x + ((spanS[n] / spanS[at]) ** 2 - 1) / 12, (rateMS[n] - rateMS[at]) * spanS[at]);
      shortestS = Math.min(shortestS, spanS[n]);
    }
  }
  if (fit.count < model.terms + 1) return UNKNOWN;
  const spans = spanS[at] / shortestS;
  const roughM = model === GEOMETRY_FREE ? roughnessMS(series, rates, at) * spanS[at] : 0;
  const sigmaM = Math.max(localSigmaM(series, rates, at, model) * spans, roughM);
  fit.solveWithoutOutliers(model.terms, Math.max(OUTLIER_SIGMAS * sigmaM, model.leastOutlierM));
  return { size: -fit.value, sigma: Math.max(sigmaM, fit.scatter) * Math.sqrt(1 + fit.leverage) };
}

/** Multipath is correlated, so a longer window does not help as much as white noise would let it. */
const CORRELATION = 1.5;
const MIN_SIGMA_CYCLES = 0.1;
const USUAL_SIGMA_CYCLES = 1;

/** The difference of medians, which a code outlier does not move. */
function wideLaneStep({ length, link, wideLaneCycles }: PairSeries, at: number): Step {
  if (link[at] !== Link.Unbroken) return UNKNOWN;
  let size = 0;
  let total = 0;
  let variance = 0;
  for (let direction = -1; direction <= 1; direction += 2) {
    let count = 0;
    for (let n = direction < 0 ? at - 1 : at, taken = 0; taken < WIDE_LANE_REACH; n += direction, taken++) {
      if (!Number.isNaN(wideLaneCycles[n])) scratch[count++] = wideLaneCycles[n];
      const crossed = direction < 0 ? n : n + 1;
      if (crossed === length || link[crossed] !== Link.Unbroken) break;
    }
    if (count === 0) return UNKNOWN;
    const median = upperMedian(scratch, count);
    for (let n = 0; n < count; n++) if (n !== count >> 1) sizes[total++] = Math.abs(scratch[n] - median);
    size += direction * median;
    // One or two values may all be outliers.
    variance += count < 3 ? 4 : 1 / count;
  }
  const noise = total < MIN_RESIDUALS ? USUAL_SIGMA_CYCLES : robustSigma(sizes, total);
  return { size, sigma: Math.max(MIN_SIGMA_CYCLES, CORRELATION * noise * Math.sqrt(variance)) };
}

/** Within two sigmas of zero, and sure enough that any slip would have shown. */
const isLevel = ({ size, sigma }: Step): boolean => Math.abs(size) < 2 * sigma && sigma < 0.2;

export function measureSteps(series: PairSeries, at: number): Steps {
  const geometryFreeM = phaseStep(series, series.geometryFree, at, GEOMETRY_FREE);
  const ionosphereFreeM = phaseStep(series, series.ionosphereFree, at, IONOSPHERE_FREE);
  const wideLaneCycles = isLevel(geometryFreeM) && isLevel(ionosphereFreeM) ? UNKNOWN : wideLaneStep(series, at);
  return { geometryFreeM, ionosphereFreeM, wideLaneCycles };
}
