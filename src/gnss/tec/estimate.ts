/** Absolute TEC from one station's arcs. Pure: it serves a stored day and a live stream alike. */
import { median } from '../../base/statistics/summaries.js';
import type { Place } from '../pierce.js';
import type { Arc } from './arcs.js';
import { Fit } from './fit.js';
import { Plasmasphere } from './plasmasphere.js';
import type { PriorBias } from './priors.js';
import { averaged, traceRay, type Ray } from './rays.js';
import { HOUR_S, RECIPES, type Recipe } from './recipes.js';
import { isSupported, totalSigmaTecu } from './uncertainty.js';
import { verticalsOf, type Vertical } from './vertical.js';

export interface TecProblem {
  station: Place;
  /** Dual-frequency arcs have `codeTecu`. */
  arcs: readonly Arc[];
  /** Evenly spaced and rising. The last may be the time of the newest sample. */
  timesGpsS: number[];
  recipe?: Recipe;
  /** Fits a steady drift of code against phase, for single-frequency arcs. */
  clockDrift?: boolean;
  /** The `biases` of an earlier solution, their sigmas widened for its age. They are taken as independent. */
  priorBiases?: readonly PriorBias[];
}

export interface Bias extends PriorBias {
  biasSet?: number;
  arcs: number;
}

interface CalibratedArc {
  arc: Arc;
  /** By sample. NaN where code noise takes a bounded method below zero. */
  slantTecu: Float64Array;
  /** Of the arc's level; changes along it are far better known. */
  sigmaTecu: number;
}

export interface TecSolution {
  /** The times that the data can support. */
  verticals: Vertical[];
  /** Empty on one frequency. Like `calibrate`, it leaves out what the data cannot support. */
  biases: Bias[];
  calibrate(): CalibratedArc[];
  /** The plasmasphere as a multiple of the model's, and its share of vertical TEC; NaN if the recipe has none. */
  plasmasphereScale: number;
  plasmasphereTecu: number;
  /** The median over windows of the vertical-equivalent scatter about the smooth model. */
  scatterTecu: number;
  driftTecuPerHour: number;
}

const BIN_S = 300;
const GRID_S = 1800;
/** The mapping factor at 35°, about the mean elevation. */
const TYPICAL_MAPPING = 1.5;
/** Without prior biases, satellites must move this long before TEC and the constants come apart. */
export const MIN_SPAN_S = HOUR_S;

const NOTHING: TecSolution = {
  verticals: [],
  biases: [],
  calibrate: () => [],
  ...{ plasmasphereScale: NaN, plasmasphereTecu: NaN, scatterTecu: NaN, driftTecuPerHour: NaN },
};

function spanOf(rays: Ray[]): [fromGpsS: number, toGpsS: number] {
  return [
    rays.reduce((first, { arc }) => Math.min(first, arc.gpsS[0]), Infinity),
    rays.reduce((last, { arc }) => Math.max(last, arc.gpsS[arc.gpsS.length - 1]), -Infinity),
  ];
}

function gridOver([fromGpsS, toGpsS]: [number, number]): number[] {
  const first = Math.floor(fromGpsS / GRID_S);
  return Array.from({ length: Math.ceil(toGpsS / GRID_S) - first + 1 }, (_, at) => (first + at) * GRID_S);
}

export function estimateTec(problem: TecProblem): TecSolution {
  const { station, arcs, timesGpsS, clockDrift = false, priorBiases = [] } = problem;
  const recipe: Recipe = problem.recipe ?? RECIPES.default;
  const plasmasphere = recipe.plasmasphere && new Plasmasphere(station, recipe.plasmasphere.density);
  const rays = arcs.flatMap((arc) => traceRay(arc, station, recipe, plasmasphere) ?? []);
  const span = spanOf(rays);
  if (!(span[1] - span[0] >= (priorBiases.length > 0 ? 0 : MIN_SPAN_S))) return NOTHING;

  const fitted = recipe.gridded ? rays.map((ray) => ({ ...ray, samples: averaged(ray.samples, BIN_S) })) : rays;
  const centresGpsS = recipe.gridded ? gridOver(span) : timesGpsS;
  const spacingS = centresGpsS.length > 1 ? centresGpsS[1] - centresGpsS[0] : Infinity;
  const fit = new Fit(fitted, centresGpsS, {
    recipe,
    clockDrift,
    priorBiases,
    spacingS,
    latitudeDeg: station.latitudeDeg,
  });
  const { x, layout } = fit;
  if (layout.windows.length === 0) return NOTHING;

  const levelTecu = median(layout.windows.map(({ at }) => x[at]));
  /** NaN if the unknown is too poorly known to be given. An error in vertical TEC is a larger one in slant TEC. */
  const sigmaOf = (at: number): number => {
    const variance = fit.variance(at) / TYPICAL_MAPPING ** 2;
    return isSupported(levelTecu, variance) ? TYPICAL_MAPPING * totalSigmaTecu(recipe, levelTecu, variance) : NaN;
  };
  const biases = layout.biases.flatMap(({ link: { satellite, signals, biasSet }, rays: own, at }) => {
    const bias = { satellite, signals, biasSet, offsetTecu: x[at], sigmaTecu: sigmaOf(at), arcs: own.length };
    return Number.isNaN(bias.sigmaTecu) ? [] : bias;
  });
  const calibrate = (): CalibratedArc[] =>
    rays.flatMap(({ arc, samples }, ray) => {
      const sigmaTecu = layout.constantAt[ray] < 0 ? NaN : sigmaOf(layout.constantAt[ray]);
      if (Number.isNaN(sigmaTecu)) return [];
      const slantTecu = samples.tecu.map((tecu, i) => tecu - fit.constantTecu(ray, arc.gpsS[i]));
      return { arc, sigmaTecu, slantTecu: recipe.bounded ? slantTecu.map((v) => (v < 0 ? NaN : v)) : slantTecu };
    });
  return {
    verticals: verticalsOf(fit, rays, station, recipe, timesGpsS),
    biases,
    calibrate,
    plasmasphereScale: plasmasphere ? x[layout.plasmaAt] : NaN,
    plasmasphereTecu: x[layout.plasmaAt] * (plasmasphere?.verticalTecu ?? NaN),
    scatterTecu: median(fit.scatterTecu),
    driftTecuPerHour: clockDrift ? x[layout.driftAt] : NaN,
  };
}
