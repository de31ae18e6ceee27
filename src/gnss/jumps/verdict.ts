/** Whether three steps are a slip, and on which carrier: a search over whole cycles against "nothing happened". */
import type { CarrierPair } from '../combinations.js';
import type { Step, Steps } from './steps.js';

export interface Verdict {
  /** False where a slip is the best explanation, but not by enough. */
  isSlip: boolean;
  /** For each carrier, how much worse the best explanation is without a slip on it. Below zero it has none. */
  logLikelihoodRatioA: number;
  logLikelihoodRatioB: number;
}

/** Errors follow Student's t with this many degrees of freedom, so no single wild combination can force a slip. */
const DEGREES = 5;
/** Costs are −2 ln likelihood. A slip must beat no slip by this: odds of 3,000 to 1. */
const SLIP_COST = 16;
/** An explanation that costs more than this explains nothing, as when a receiver restarts its code smoothing. */
const MISFIT_COST = 30;
/** Half a cycle on one carrier: squaring receivers, and any receiver before it has the data bits' sign. */
const HALF_CYCLE_COST = 6;
/** A step this clear in two combinations is a slip even if no count of cycles fits. */
const CLEAR_SIGMAS = 10;
const SEARCH_CYCLES = 2;

function misfit({ size, sigma }: Step, expected: number): number {
  return Number.isNaN(size) ? 1 : 1 + ((size - expected) / sigma) ** 2 / DEGREES;
}

function costOf(steps: Steps, pair: CarrierPair, a: number, b: number): number {
  const phases =
    misfit(steps.geometryFreeM, pair.geometryFreeM(a, b)) * misfit(steps.ionosphereFreeM, pair.ionosphereFreeM(a, b));
  return (DEGREES + 1) * Math.log(phases * misfit(steps.wideLaneCycles, a - b));
}

const weight = ({ size, sigma }: Step): number => (Number.isNaN(size) ? 0 : 1 / (sigma * sigma));
const sigmas = ({ size, sigma }: Step): number => Math.abs(size / sigma) || 0;

/** The real x for which `from` + x `along` cycles fit the steps best. */
function bestAlong(steps: Steps, pair: CarrierPair, fromA: number, alongA: number, alongB: number): number {
  const { geometryFreeM: g, ionosphereFreeM: r, wideLaneCycles: w } = steps;
  const perG = pair.geometryFreeM(alongA, alongB);
  const perR = pair.ionosphereFreeM(alongA, alongB);
  const perW = alongA - alongB;
  const sum =
    weight(g) * perG * (g.size - pair.geometryFreeM(fromA, 0) || 0) +
    weight(r) * perR * (r.size - pair.ionosphereFreeM(fromA, 0) || 0) +
    weight(w) * perW * (w.size - fromA || 0);
  return sum / (weight(g) * perG ** 2 + weight(r) * perR ** 2 + weight(w) * perW ** 2);
}

/** The cost of the best slip on one carrier alone: (1, 0) for a, (0, 1) for b. */
function costAlone(steps: Steps, pair: CarrierPair, a: number, b: number): number {
  const cycles = bestAlong(steps, pair, 0, a, b);
  const whole = Math.round(cycles) || Math.sign(cycles) || 1;
  const half = Math.floor(cycles) + 0.5;
  const halfCost = costOf(steps, pair, a * half, b * half) + HALF_CYCLE_COST;
  return Math.min(costOf(steps, pair, a * whole, b * whole), halfCost);
}

/** Tries wide-lane counts near the code's, and near the one that the two phase steps imply. */
function costTogether(steps: Steps, pair: CarrierPair): number {
  const { geometryFreeM: g, ionosphereFreeM: r, wideLaneCycles: w } = steps;
  const ratio = pair.ionosphereFreeM(1, 1) / pair.geometryFreeM(1, 1);
  const byPhase = (r.size - ratio * g.size) / (pair.ionosphereFreeM(1, 0) - ratio * pair.geometryFreeM(1, 0));
  let least = Infinity;
  const codeCentre = Math.round(w.size) || 0;
  const phaseCentre = Math.round(byPhase) || 0;
  for (const centre of Math.abs(codeCentre - phaseCentre) > 1 ? [phaseCentre, codeCentre] : [phaseCentre]) {
    for (let wide = centre - SEARCH_CYCLES; wide <= centre + SEARCH_CYCLES; wide++) {
      const below = Math.floor(bestAlong(steps, pair, wide, 1, 1));
      for (let b = below; b <= below + 1; b++) {
        if (b !== 0 && b + wide !== 0) least = Math.min(least, costOf(steps, pair, b + wide, b));
      }
    }
  }
  return least;
}

/** Beyond this many wide-lane cycles, a step that leaves the geometry-free phase alone is a clock's. */
const CLOCK_CYCLES = 50;

/** Undefined if nothing points to a slip. */
export function judge(steps: Steps, pair: CarrierPair): Verdict | undefined {
  const { geometryFreeM: g, ionosphereFreeM: r, wideLaneCycles: w } = steps;
  const none = costOf(steps, pair, 0, 0);
  if (none < SLIP_COST / 2 || Number.isNaN(g.size)) return undefined;
  if (sigmas(g) < CLEAR_SIGMAS && Math.abs(w.size) > CLOCK_CYCLES) return undefined;

  const onA = costAlone(steps, pair, 1, 0);
  const onB = costAlone(steps, pair, 0, 1);
  const onBoth = costTogether(steps, pair);
  const best = Math.min(onA, onB, onBoth);
  const clear = sigmas(g) > CLEAR_SIGMAS && sigmas(Number.isNaN(r.size) ? w : r) > CLEAR_SIGMAS;
  if ((best > none || best > MISFIT_COST) && !clear) return undefined;
  return {
    isSlip: clear || none - best > SLIP_COST,
    logLikelihoodRatioA: onB - Math.min(onA, onBoth),
    logLikelihoodRatioB: onA - Math.min(onB, onBoth),
  };
}
