/** The cheap first test: which samples deserve a closer look. */
import { GROSS_STEP_M, isImpossible } from './gross.js';
import { Link, type PairSeries } from './pair-series.js';

/** A residual must pass this many times its recent mean size, about 2.8 σ. */
const NOISE_MULTIPLE = 3.5;
const NOISE_MEMORY = 1 / 12;
/** And this share of the step that one cycle on both carriers makes, the smallest there is. */
const MIN_SHARE = 0.55;

/** Extrapolation is noisier; it need only catch the pairs that hide from the geometry-free phase, from (4, 3) up. */
const EDGE_GAIN = 7;
/** Cycles. (9, 7) must pass however noisy the code is. */
const MAX_WIDE_LIMIT = 1.5;
/** A runaway phase has no residual, yet must be cut before its neighbours are judged. */
const IMPOSSIBLE_SCORE = 1000;

export interface Suspect {
  at: number;
  /** The largest residual, in units of its limit. */
  score: number;
}

/** The limit after one more residual. A slip can raise it only a little. */
function follow(limit: number, size: number, least: number): number {
  return limit + NOISE_MEMORY * (NOISE_MULTIPLE * Math.min(size, Math.max(limit, least)) - limit);
}

/** Where the residual is missing: the step against the nearest rate on either side, whichever agrees better. */
function edgeStepM({ geometryFree: { rateMS }, spanS, length }: PairSeries, at: number): number {
  const before = Math.abs(rateMS[at] - rateMS[at - 1]);
  const after = at + 1 < length ? Math.abs(rateMS[at] - rateMS[at + 1]) : NaN;
  if (Number.isNaN(before) && Number.isNaN(after)) return Infinity;
  return spanS[at] * (Number.isNaN(before) ? after : Number.isNaN(after) ? before : (before + after) / 2);
}

/** Likewise for the range: against a parabola through the three rates on one side. NaN if neither side has three. */
function edgeRangeStepM({ ionosphereFree: { rateMS: r }, spanS, length }: PairSeries, at: number): number {
  const before = at >= 3 ? Math.abs(r[at] - 3 * (r[at - 1] - r[at - 2]) - r[at - 3]) : NaN;
  const after = at + 3 < length ? Math.abs(r[at] - 3 * (r[at + 1] - r[at + 2]) - r[at + 3]) : NaN;
  return spanS[at] * (Number.isNaN(before) || after < before ? after : before);
}

/** The strongest first. */
export function findSuspects(series: PairSeries): Suspect[] {
  const { length, link, isCalm, pair, wideLaneCycles } = series;
  const geometryM = series.geometryFree.residualM;
  const rangeM = series.ionosphereFree.residualM;
  const leastGeometryM = MIN_SHARE * Math.abs(pair.geometryFreeM(1, 1));
  const leastRangeM = MIN_SHARE * pair.ionosphereFreeM(1, 1);
  const suspects: Suspect[] = [];
  let geometryLimitM = leastGeometryM;
  let rangeLimitM = leastRangeM;
  let wideLimit = MIN_SHARE;
  for (let at = 1; at < length; at++) {
    if (link[at] >= Link.Slip) continue;
    const geometry = Number.isNaN(geometryM[at]) ? edgeStepM(series, at) : Math.abs(geometryM[at]);
    const range = Math.abs(rangeM[at]);
    let score = geometry / Math.min(Math.max(geometryLimitM, leastGeometryM), GROSS_STEP_M);
    if (isImpossible(series, at)) score = Math.max(score, IMPOSSIBLE_SCORE);
    geometryLimitM = follow(geometryLimitM, geometry, leastGeometryM);
    if (!Number.isNaN(range)) {
      score = Math.max(score, range / Math.max(rangeLimitM, leastRangeM));
      rangeLimitM = follow(rangeLimitM, range, leastRangeM);
    } else {
      const edgeM = edgeRangeStepM(series, at);
      const wide = Math.abs(wideLaneCycles[at] - wideLaneCycles[at - 1]);
      if (!Number.isNaN(edgeM)) score = Math.max(score, edgeM / (EDGE_GAIN * leastRangeM));
      else if (link[at] === Link.Unbroken && !Number.isNaN(wide)) {
        score = Math.max(score, wide / Math.min(Math.max(wideLimit, MIN_SHARE), MAX_WIDE_LIMIT));
        wideLimit = follow(wideLimit, wide, MIN_SHARE);
      }
    }
    isCalm[at] = score > 1 ? 0 : 1;
    if (score > 1) suspects.push({ at, score });
  }
  return suspects.sort((a, b) => b.score - a.score);
}
