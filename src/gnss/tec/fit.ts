/** The joint fit: a Taylor expansion for each window, and the constants that the windows share. */
import { upperMedian } from '../../base/statistics/robust.js';
import { SIGMAS_PER_MEDIAN_DEVIATION } from '../../base/statistics/summaries.js';
import { RAD_PER_DEG } from '../geodesy.js';
import { solveBounded, type Bounds } from './bounded.js';
import { ALL_TERMS, layOut, Term, type Layout, type Window } from './layout.js';
import {
  addBiasPriors,
  addDerivativePriors,
  addPlasmaPrior,
  addSunFixedPriors,
  addTies,
  type Equations,
  type PriorBias,
} from './priors.js';
import type { Ray, Samples } from './rays.js';
import { CAUCHY_SIGMAS, FLOOR_TECU, HOUR_S, OFFSET_UNIT_DEG, type Recipe } from './recipes.js';
import { SkylineMatrix } from './skyline.js';

export interface FitOptions {
  recipe: Recipe;
  latitudeDeg: number;
  clockDrift: boolean;
  priorBiases: readonly PriorBias[];
  /** The time between windows. */
  spacingS: number;
}

/** Residuals on a ray (waves and gradients) are correlated over about this long. */
const CORRELATION_S = 3600;
/** The published weights count samples, not time; this only scales the variances. */
const PUBLISHED_SPAN_S = 30;
const ROUNDS = 4;
const FIRST_SCATTER_TECU = 1;
const MIN_SCATTER_TECU = 0.1;

/** Keeps an unknown that no sample touches from making the equations singular. */
const RIDGE = 1e-10;

/** After the Taylor terms, a row holds these. */
const [PLASMA, DRIFT, ROW_LENGTH] = [ALL_TERMS, ALL_TERMS + 1, ALL_TERMS + 2];

export class Fit {
  readonly layout: Layout;
  /** The solution, placed as `layout` says. */
  x: Float64Array;
  /** By window, the vertical-equivalent scatter about the model. */
  readonly scatterTecu: Float64Array;
  /** How many windows, in weight, each sample is counted in. */
  private readonly overlap: number;
  private readonly factor: SkylineMatrix;
  /** Turns the inverse of the equations into variances, where the weights were not true inverse variances. */
  private readonly unitVariance: number = 1;

  constructor(
    readonly rays: Ray[],
    centresGpsS: ArrayLike<number>,
    private readonly options: FitOptions,
  ) {
    const { recipe, spacingS } = options;
    const { first, windows } = (this.layout = layOut(rays, centresGpsS, recipe));
    this.overlap = Math.max(1, ((Math.PI / 2) * HOUR_S) / spacingS);
    this.x = new Float64Array(first.length);
    this.scatterTecu = new Float64Array(windows.length).fill(FIRST_SCATTER_TECU);
    const bounds = this.bounds();
    const held = new Int8Array(first.length);
    let equations!: Equations;
    for (let round = 1; round <= (recipe.robust ? ROUNDS : 1); round++) {
      equations = this.equations(round > 1);
      this.x = solveBounded(equations.normal, equations.right, bounds, held);
      windows.forEach((window, at) => (this.scatterTecu[at] = this.measureScatter(window)));
    }
    this.factor = equations.normal.factor();
    if (!recipe.robust) this.unitVariance = this.scatterTecu.reduce((sum, s) => sum + s * s, 0) / windows.length;
  }

  /** Of a window's vertical TEC. Overlap is no reason to doubt a window's own samples, so it is taken out again. */
  windowVariance({ at }: Window): number {
    const [own, shared] = this.factor.variance(at, at + this.layout.terms);
    return this.unitVariance * (own / this.overlap + shared);
  }

  variance(unknown: number): number {
    return this.unitVariance * this.factor.variance(unknown, Infinity)[0];
  }

  /** What to take from a ray's `tecu` to leave slant TEC. */
  constantTecu(ray: number, gpsS: number): number {
    const { x, layout } = this;
    return x[layout.constantAt[ray]] + (x[layout.driftAt] * (gpsS - this.rays[ray].arc.gpsS[0])) / HOUR_S;
  }

  /** A sample less one window's model, as vertical TEC. */
  residualTecu({ at, gpsS }: Window, ray: number, samples: Samples, i: number): number {
    const { x, layout } = this;
    const n = samples.north[i];
    const e = samples.east[i];
    const t = (samples.gpsS[i] - gpsS) / HOUR_S;
    let model = x[at] + n * (x[at + Term.N] + n * x[at + Term.NN]) + e * (x[at + Term.E] + e * x[at + Term.EE]);
    model += t * (x[at + Term.T] + t * x[at + Term.TT]);
    if (layout.terms === ALL_TERMS) model += n * e * x[at + Term.NE] + t * (n * x[at + Term.NT] + e * x[at + Term.ET]);
    const shared = this.constantTecu(ray, samples.gpsS[i]) + x[layout.plasmaAt] * samples.plasmaTecu[i];
    return (samples.tecu[i] - shared) / samples.mapping[i] - model;
  }

  private bounds(): Bounds {
    const { windows, constantAt } = this.layout;
    const [lower, upper] = [this.x.map(() => -Infinity), this.x.map(() => Infinity)];
    if (!this.options.recipe.bounded) return { lower, upper };
    for (const { at } of windows) lower[at] = FLOOR_TECU;
    lower[this.layout.plasmaAt] = 0;
    this.rays.forEach(({ lowestTecu, levelSigmaTecu }, ray) => {
      const at = constantAt[ray];
      if (at >= 0 && levelSigmaTecu !== undefined) upper[at] = Math.min(upper[at], lowestTecu - FLOOR_TECU);
    });
    return { lower, upper };
  }

  private measureScatter(window: Window): number {
    const sizes = new Float64Array(window.runs.reduce((sum, { from, to }) => sum + to - from, 0));
    let count = 0;
    for (const { ray, from, to } of window.runs) {
      const { samples } = this.rays[ray];
      for (let i = from; i < to; i++) sizes[count++] = Math.abs(this.residualTecu(window, ray, samples, i));
    }
    return Math.hypot(MIN_SCATTER_TECU, SIGMAS_PER_MEDIAN_DEVIATION * upperMedian(sizes, count));
  }

  private equations(hasSolution: boolean): Equations {
    const { layout, rays, x } = this;
    const { recipe, priorBiases, latitudeDeg, spacingS } = this.options;
    const equations = { normal: new SkylineMatrix(layout.first), right: new Float64Array(x.length) };
    layout.windows.forEach((window, at) => this.addWindow(equations, window, this.scatterTecu[at], hasSolution));
    for (let at = 0; at < x.length; at++) equations.normal.add(at, at, RIDGE);
    if (recipe.robust) addDerivativePriors(equations, layout, hasSolution ? x : undefined, 1 / this.overlap);
    if (recipe.arcConstants) addTies(equations, layout, rays, hasSolution ? x : undefined);
    addBiasPriors(equations, layout, priorBiases);
    if (recipe.sunFixed && hasSolution) {
      const shrink = recipe.distances ? Math.max(0.01, Math.cos(latitudeDeg * RAD_PER_DEG)) : 1;
      addSunFixedPriors(equations, layout, x, OFFSET_UNIT_DEG / shrink, 1 / this.overlap);
    }
    const hours = (layout.windows.length * Math.min(spacingS, HOUR_S)) / HOUR_S;
    if (recipe.plasmasphere) addPlasmaPrior(equations, layout, recipe.plasmasphere.sigma, hours);
    return equations;
  }

  private addWindow({ normal, right }: Equations, window: Window, scatterTecu: number, hasSolution: boolean): void {
    const { terms, constantAt, plasmaAt, driftAt } = this.layout;
    const { recipe, clockDrift } = this.options;
    const used = Int32Array.from([...Array(terms).keys(), PLASMA, DRIFT]).filter(
      (column) => (column !== PLASMA || recipe.plasmasphere) && (column !== DRIFT || clockDrift),
    );
    const places = used.map((column) =>
      column === PLASMA ? plasmaAt : column === DRIFT ? driftAt : window.at + column,
    );
    const size = used.length;
    const [full, row, cross] = [new Float64Array(ROW_LENGTH), new Float64Array(size), new Float64Array(size)];
    const block = new Float64Array(size * size);
    const scale = 1 / (CORRELATION_S * this.overlap * scatterTecu ** 2);
    for (const { ray, from, to } of window.runs) {
      const { samples, arc } = this.rays[ray];
      const { gpsS, tecu, mapping, north, east, plasmaTecu, spanS } = samples;
      let weights = 0;
      let sum = 0;
      cross.fill(0);
      for (let i = from; i < to; i++) {
        const s = mapping[i];
        const t = (gpsS[i] - window.gpsS) / HOUR_S;
        let weight = (scale * (recipe.gridded ? spanS[i] : PUBLISHED_SPAN_S)) / (s * (1 + t * t));
        if (recipe.robust) {
          const away = hasSolution ? this.residualTecu(window, ray, samples, i) / (CAUCHY_SIGMAS * scatterTecu) : 0;
          weight /= s * (1 + away * away);
        }
        fillTerms(full, s, north[i], east[i], t);
        full[PLASMA] = plasmaTecu[i];
        full[DRIFT] = (gpsS[i] - arc.gpsS[0]) / HOUR_S;
        for (let a = 0; a < size; a++) {
          const weighted = weight * (row[a] = full[used[a]]);
          for (let b = 0; b <= a; b++) block[a * size + b] += weighted * row[b];
          cross[a] += weighted;
          right[places[a]] += weighted * tecu[i];
        }
        weights += weight;
        sum += weight * tecu[i];
      }
      for (let a = 0; a < size; a++) normal.add(places[a], constantAt[ray], cross[a]);
      normal.add(constantAt[ray], constantAt[ray], weights);
      right[constantAt[ray]] += sum;
    }
    for (let a = 0; a < size; a++) for (let b = 0; b <= a; b++) normal.add(places[a], places[b], block[a * size + b]);
  }
}

function fillTerms(row: Float64Array, mapping: number, n: number, e: number, t: number): void {
  row[Term.V] = mapping;
  row[Term.N] = mapping * n;
  row[Term.NN] = mapping * n * n;
  row[Term.E] = mapping * e;
  row[Term.EE] = mapping * e * e;
  row[Term.T] = mapping * t;
  row[Term.TT] = mapping * t * t;
  row[Term.NE] = mapping * n * e;
  row[Term.NT] = mapping * n * t;
  row[Term.ET] = mapping * e * t;
}
