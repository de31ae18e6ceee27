/** What is known beside the samples, as further equations. docs/tec.md gives each constant's origin. */
import { Term, type Layout } from './layout.js';
import type { Ray } from './rays.js';
import { CAUCHY_SIGMAS, OFFSET_UNIT_DEG } from './recipes.js';
import type { SkylineMatrix } from './skyline.js';

export interface Equations {
  normal: SkylineMatrix;
  right: Float64Array;
}

/** A bias from an earlier solution: what code TEC has over true TEC. */
export interface PriorBias {
  satellite: string;
  signals: string;
  offsetTecu: number;
  sigmaTecu: number;
}

/** TEC may change by about this share of itself over 10° or an hour; second-order terms get its square. */
const CHANGE = 0.3;
const FIRST_ORDER: number[] = [Term.N, Term.E, Term.T];
/** The share of the curvature in longitude that local time does not explain. */
const UNEXPLAINED = 0.25;
const DEGREES_PER_HOUR = 15;
const UNKNOWN_LEVEL_TECU = 50;
const MIN_LEVEL_TECU = 5;
/** Levelling error that a long arc does not average out: slow multipath and the receiver's daily drift. */
const LEVELLING_TECU = 1;
/** BeiDou-2's code moves by some decimetres with elevation, differently on each band. */
const CODE_VARIATION_TECU = 3;

/** `x` is the solution so far. */
export function addDerivativePriors(
  { normal }: Equations,
  layout: Layout,
  x: Float64Array | undefined,
  share: number,
): void {
  for (const { at } of layout.windows) {
    const levelTecu = x ? Math.hypot(x[at], MIN_LEVEL_TECU) : UNKNOWN_LEVEL_TECU;
    for (let term = 1; term < layout.terms; term++) {
      const sigmaTecu = levelTecu * (FIRST_ORDER.includes(term) ? CHANGE : CHANGE ** 2);
      normal.add(at + term, at + term, share / sigmaTecu ** 2);
    }
  }
}

/**
 * The ionosphere mostly turns with the Sun, so an hour later looks like 15° further east. That is worth knowing because
 * curvature on the shell and a bias common to all satellites look much alike. `degreesEast` is the longitude in one unit.
 */
export function addSunFixedPriors(
  { normal }: Equations,
  layout: Layout,
  x: Float64Array,
  degreesEast: number,
  share: number,
): void {
  const ratio = (degreesEast / DEGREES_PER_HOUR) ** 2;
  for (const { at } of layout.windows) {
    const sigmaTecu = Math.hypot(x[at], MIN_LEVEL_TECU) * UNEXPLAINED * ((CHANGE * degreesEast) / OFFSET_UNIT_DEG) ** 2;
    const weight = share / sigmaTecu ** 2;
    normal.add(at + Term.EE, at + Term.EE, weight);
    normal.add(at + Term.TT, at + Term.TT, weight * ratio * ratio);
    normal.add(at + Term.EE, at + Term.TT, -weight * ratio);
  }
}

/** An error in the model's shape leaves the same pattern on the sky every hour, so more hours must not outvote it. */
export function addPlasmaPrior({ normal, right }: Equations, { plasmaAt }: Layout, sigma: number, hours: number): void {
  const weight = Math.max(1, hours) / sigma ** 2;
  normal.add(plasmaAt, plasmaAt, weight);
  right[plasmaAt] += weight;
}

/** Each arc's constant is its satellite's bias, to within its levelling. Outlying arcs are down-weighted (Cauchy). */
export function addTies({ normal }: Equations, layout: Layout, rays: Ray[], x: Float64Array | undefined): void {
  for (const bias of layout.biases) {
    for (const ray of bias.rays) {
      const { levelSigmaTecu = 0, arc } = rays[ray];
      const at = layout.constantAt[ray];
      const variance = levelSigmaTecu ** 2 + (arc.hasCodeVariation ? CODE_VARIATION_TECU : LEVELLING_TECU) ** 2;
      const weight = 1 / (variance + (x ? ((x[at] - x[bias.at]) / CAUCHY_SIGMAS) ** 2 : 0));
      normal.add(at, at, weight);
      normal.add(bias.at, bias.at, weight);
      normal.add(at, bias.at, -weight);
    }
  }
}

export function addBiasPriors({ normal, right }: Equations, layout: Layout, priors: readonly PriorBias[]): void {
  for (const { link, at } of layout.biases) {
    const prior = priors.find(({ satellite, signals }) => satellite === link.satellite && signals === link.signals);
    if (!prior) continue;
    normal.add(at, at, prior.sigmaTecu ** -2);
    right[at] += prior.offsetTecu * prior.sigmaTecu ** -2;
  }
}
