/** How fast TEC changes along each ray, from the phases alone: no bias and no solution is needed. */
import { median, sum } from '../base/statistics/summaries.js';
import { CarrierPair } from '../gnss/combinations.js';
import { mappingFactor } from '../gnss/pierce.js';
import type { Observed } from '../gnss/tec/arcs.js';
import { firstFrom } from '../gnss/tec/rays.js';

export interface RayRates {
  satellite: string;
  /** The standard deviation of the slant rate over 5 minutes, in TECU/min. NaN with too few rates. */
  roti: number;
  /** The last minute's rate beyond the ray's trend, as vertical TECU/min. NaN for a low or young ray. */
  excess: number;
}

const ROTI_S = 300;
const MIN_RATES = 5;
/** The trend is the median rate over this stretch of the past, which a flare's first minutes have not reached. */
const TREND_S = { from: 1500, to: 300 };
/** A flare's ionisation lies low, in the E and lower F regions. */
const LAYER_KM = 200;
const LOWEST_DEG = 15;

/** Slant TECU/min into each sample of the half-open span, leaving out slips and gaps. */
function ratesIn(
  { gpsS, marks, carriers: [a, b], longestGapS }: Observed,
  afterGpsS: number,
  toGpsS: number,
): number[] {
  const pair = new CarrierPair(a.frequencyHz, b.frequencyHz);
  const rates: number[] = [];
  for (let row = Math.max(1, firstFrom(gpsS, afterGpsS + 1e-3)); gpsS[row] <= toGpsS; row++) {
    const change = ({ phaseCycles }: typeof a): number => phaseCycles[row] - phaseCycles[row - 1];
    const stepS = gpsS[row] - gpsS[row - 1];
    const rate = (60 * pair.tecuPerM * pair.geometryFreeM(change(a), change(b))) / stepS;
    if (marks[row] === 0 && stepS <= longestGapS && !Number.isNaN(rate)) rates.push(rate);
  }
  return rates;
}

const mean = (values: number[]): number => sum(values) / values.length;

export function rayRates(observed: Observed, gpsS: number): RayRates {
  const last = ratesIn(observed, gpsS - ROTI_S, gpsS);
  const middle = mean(last);
  const roti = last.length < MIN_RATES ? NaN : Math.sqrt(mean(last.map((rate) => (rate - middle) ** 2)));
  const trend = ratesIn(observed, gpsS - TREND_S.from, gpsS - TREND_S.to);
  const elevationDeg = observed.elevationDeg.findLast((value) => !Number.isNaN(value)) ?? NaN;
  const slant = mean(ratesIn(observed, gpsS - 60, gpsS)) - median(trend);
  const counts = elevationDeg >= LOWEST_DEG && trend.length >= 2 * MIN_RATES;
  return {
    satellite: observed.satellite,
    roti,
    excess: counts ? slant / mappingFactor(elevationDeg, LAYER_KM, 1) : NaN,
  };
}
