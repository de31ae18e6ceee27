/** An arc as the fit sees it: levelled to its code, with each sample's place on the shell. */
import { firstWhere } from '../../base/collections.js';
import { upperMedian } from '../../base/statistics/robust.js';
import { SIGMAS_PER_MEDIAN_DEVIATION } from '../../base/statistics/summaries.js';
import { RAD_PER_DEG } from '../geodesy.js';
import { centralAngleRad, mappingFactor, piercePoint, type Place } from '../pierce.js';
import type { Arc } from './arcs.js';
import type { Plasmasphere } from './plasmasphere.js';
import { OFFSET_UNIT_DEG, type Recipe } from './recipes.js';

const COLUMNS = ['gpsS', 'tecu', 'mapping', 'north', 'east', 'plasmaTecu', 'spanS'] as const;

/**
 * `tecu` is slant TEC plus the arc's constant, and `spanS` the time that a sample stands for. `plasmaTecu` is the model
 * plasmasphere on the ray, less what the shell would make of the plasmasphere overhead.
 */
export type Samples = Record<(typeof COLUMNS)[number], Float64Array>;

export interface Ray {
  arc: Arc;
  samples: Samples;
  lowestTecu: number;
  /** Undefined on one frequency, where there is no levelling. */
  levelSigmaTecu?: number;
}

const OUTLIER_SIGMAS = 4;
/** Code multipath repeats over about this long, so an arc has few independent errors. */
const MULTIPATH_S = 600;
const PLASMA_STEP_S = 600;

function emptySamples(count: number): Samples {
  const all = new Float64Array(COLUMNS.length * count);
  const part = (at: number): Float64Array => all.subarray(at * count, (at + 1) * count);
  return {
    gpsS: part(0),
    tecu: part(1),
    mapping: part(2),
    north: part(3),
    east: part(4),
    plasmaTecu: part(5),
    spanS: part(6),
  };
}

/** The mean of code less phase, weighted 1/S, without code outliers. */
function level(arc: Arc, codeTecu: Float64Array, { mapping, spanS }: Samples): [shift: number, sigma: number] {
  const { relativeTecu } = arc;
  const sizes = new Float64Array(codeTecu.length);
  let count = 0;
  for (let i = 0; i < sizes.length; i++) if (!Number.isNaN(codeTecu[i])) sizes[count++] = codeTecu[i] - relativeTecu[i];
  if (count < sizes.length / 4) return [NaN, NaN];
  const middle = upperMedian(sizes, count);
  const away = (i: number): number => codeTecu[i] - relativeTecu[i] - middle;
  count = 0;
  for (let i = 0; i < sizes.length; i++)
    if (!Number.isNaN(codeTecu[i])) sizes[count++] = Math.abs(away(i)) / mapping[i];
  const limit = OUTLIER_SIGMAS * SIGMAS_PER_MEDIAN_DEVIATION * upperMedian(sizes, count);
  let [weights, sum, squares, lengthS] = [0, 0, 0, 0];
  for (let i = 0; i < sizes.length; i++) {
    if (!(Math.abs(away(i)) / mapping[i] <= limit)) continue;
    weights += 1 / mapping[i];
    sum += away(i) / mapping[i];
    squares += away(i) ** 2 / mapping[i];
    lengthS += spanS[i];
  }
  return [middle + sum / weights, Math.sqrt(squares / weights / Math.max(1, lengthS / MULTIPATH_S))];
}

function placeOnShell({ azimuthDeg, elevationDeg }: Arc, station: Place, recipe: Recipe, out: Samples): void {
  const { shellHeightKm, alpha, distances } = recipe;
  for (let i = 0; i < azimuthDeg.length; i++) {
    out.mapping[i] = mappingFactor(elevationDeg[i], shellHeightKm, alpha);
    if (distances) {
      const distance = centralAngleRad(elevationDeg[i], shellHeightKm) / RAD_PER_DEG / OFFSET_UNIT_DEG;
      out.north[i] = distance * Math.cos(azimuthDeg[i] * RAD_PER_DEG);
      out.east[i] = distance * Math.sin(azimuthDeg[i] * RAD_PER_DEG);
    } else {
      const pierce = piercePoint(station, azimuthDeg[i], elevationDeg[i], shellHeightKm);
      out.north[i] = (pierce.latitudeDeg - station.latitudeDeg) / OFFSET_UNIT_DEG;
      out.east[i] = (((pierce.longitudeDeg - station.longitudeDeg + 540) % 360) - 180) / OFFSET_UNIT_DEG;
    }
  }
}

/** Integrates every few minutes and draws straight lines between. */
function addPlasmasphere({ gpsS, azimuthDeg, elevationDeg }: Arc, model: Plasmasphere, out: Samples): void {
  const { verticalTecu } = model;
  let last = 0;
  let lastTecu = model.slantTecu(azimuthDeg[0], elevationDeg[0]);
  for (let i = 1; i < gpsS.length; i++) {
    if (gpsS[i] - gpsS[last] < PLASMA_STEP_S && i < gpsS.length - 1) continue;
    const tecu = model.slantTecu(azimuthDeg[i], elevationDeg[i]);
    const slope = (tecu - lastTecu) / (gpsS[i] - gpsS[last]);
    for (let k = last; k <= i; k++) {
      out.plasmaTecu[k] = lastTecu + slope * (gpsS[k] - gpsS[last]) - out.mapping[k] * verticalTecu;
    }
    last = i;
    lastTecu = tecu;
  }
}

/** Undefined for an arc with too little code to be levelled. */
export function traceRay(arc: Arc, station: Place, recipe: Recipe, plasmasphere?: Plasmasphere): Ray | undefined {
  const { gpsS, relativeTecu, codeTecu } = arc;
  if (gpsS.length < 2) return undefined;
  const samples = emptySamples(gpsS.length);
  samples.gpsS.set(gpsS);
  samples.spanS.fill((gpsS[gpsS.length - 1] - gpsS[0]) / (gpsS.length - 1));
  placeOnShell(arc, station, recipe, samples);
  if (plasmasphere) addPlasmasphere(arc, plasmasphere, samples);
  const [shiftTecu, levelSigmaTecu] = codeTecu ? level(arc, codeTecu, samples) : [-relativeTecu[0], undefined];
  if (Number.isNaN(shiftTecu)) return undefined;
  let lowestTecu = Infinity;
  for (let i = 0; i < gpsS.length; i++) {
    samples.tecu[i] = relativeTecu[i] + shiftTecu;
    lowestTecu = Math.min(lowestTecu, samples.tecu[i]);
  }
  return { arc, samples, lowestTecu, levelSigmaTecu };
}

/** Means over bins on the clock. */
export function averaged(samples: Samples, binS: number): Samples {
  const { gpsS } = samples;
  const ends: number[] = [];
  for (let i = 1; i <= gpsS.length; i++) {
    if (i === gpsS.length || Math.floor(gpsS[i] / binS) !== Math.floor(gpsS[i - 1] / binS)) ends.push(i);
  }
  const means = emptySamples(ends.length);
  for (const name of COLUMNS) {
    const [from, to] = [samples[name], means[name]];
    for (let bin = 0, i = 0; bin < ends.length; bin++) {
      const count = name === 'spanS' ? 1 : ends[bin] - i;
      let sum = 0;
      while (i < ends[bin]) sum += from[i++];
      to[bin] = sum / count;
    }
  }
  return means;
}

/** The first place in rising `values` that is at or after `value`. */
export function firstFrom(values: ArrayLike<number>, value: number): number {
  return firstWhere(values.length, (at) => !(values[at] < value));
}
