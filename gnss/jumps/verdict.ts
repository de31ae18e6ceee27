/** Whether three steps are a slip, and on which carrier: a search over whole cycles against "nothing happened". */
import type { CarrierPair } from '../combinations.js';
import type { Step, Steps } from './steps.js';

/** `Unclear` is a slip that either carrier could explain. */
export const Verdict = { None: 0, A: 1, B: 2, Both: 3, Unclear: 4 } as const;

/** Errors follow Student's t with this many degrees of freedom, so no single wild combination can force a slip. */
const DEGREES = 5;
/** Costs are −2 ln likelihood. A slip must beat no slip by this: odds of 3,000 to 1. */
const SLIP_COST = 16;
/** A carrier is blamed if the best explanation without it is worse by this. */
const BLAME_COST = 2;
/** Half a cycle on one carrier: squaring receivers, and any receiver before it has the data bits' sign. */
const HALF_CYCLE_COST = 6;
/** A step this clear in two combinations is a slip even if no count of cycles fits. */
const CLEAR_SIGMAS = 10;
const SEARCH_CYCLES = 2;

function cost({ size, sigma }: Step, expected: number): number {
  return Number.isNaN(size) ? 0 : (DEGREES + 1) * Math.log(1 + ((size - expected) / sigma) ** 2 / DEGREES);
}

function costOf(steps: Steps, pair: CarrierPair, a: number, b: number): number {
  return (
    cost(steps.geometryFreeM, pair.geometryFreeM(a, b)) +
    cost(steps.ionosphereFreeM, pair.ionosphereFreeM(a, b)) +
    cost(steps.wideLaneCycles, a - b)
  );
}

const weight = ({ size, sigma }: Step): number => (Number.isNaN(size) ? 0 : sigma ** -2);
const sigmas = ({ size, sigma }: Step): number => Math.abs(size / sigma) || 0;

/** The real x for which `from` + x `along` cycles fit the steps best. */
function bestAlong(steps: Steps, pair: CarrierPair, fromA: number, alongA: number, alongB: number): number {
  const { geometryFreeM: g, ionosphereFreeM: r, wideLaneCycles: w } = steps;
  const [perG, perR, perW] = [
    pair.geometryFreeM(alongA, alongB),
    pair.ionosphereFreeM(alongA, alongB),
    alongA - alongB,
  ];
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
  for (const centre of new Set([0, Math.round(w.size) || 0, Math.round(byPhase) || 0])) {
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

export function judge(steps: Steps, pair: CarrierPair): number {
  const { geometryFreeM: g, ionosphereFreeM: r, wideLaneCycles: w } = steps;
  const none = costOf(steps, pair, 0, 0);
  if (none < SLIP_COST || Number.isNaN(g.size)) return Verdict.None;
  if (sigmas(g) < CLEAR_SIGMAS && Math.abs(w.size) > CLOCK_CYCLES) return Verdict.None;

  const [onA, onB, onBoth] = [costAlone(steps, pair, 1, 0), costAlone(steps, pair, 0, 1), costTogether(steps, pair)];
  const best = Math.min(onA, onB, onBoth);
  const clear = sigmas(g) > CLEAR_SIGMAS && Math.max(sigmas(r), sigmas(w)) > CLEAR_SIGMAS;
  if (none - best < SLIP_COST && !clear) return Verdict.None;
  if (Math.min(onA, onB) - onBoth > BLAME_COST) return Verdict.Both;
  if (Math.abs(onA - onB) < BLAME_COST) return Verdict.Unclear;
  return onA < onB ? Verdict.A : Verdict.B;
}
