/** Vertical TEC and its derivatives at the output times, from the fit. */
import { upperMedian } from '../../base/statistics/robust.js';
import { RAD_PER_DEG } from '../geodesy.js';
import type { Place } from '../pierce.js';
import type { Fit } from './fit.js';
import { ALL_TERMS, Term } from './layout.js';
import { Plasmasphere } from './plasmasphere.js';
import { firstFrom, type Ray } from './rays.js';
import { FLOOR_TECU, HOUR_S, OFFSET_UNIT_DEG, type Recipe } from './recipes.js';
import { isSupported, totalSigmaTecu } from './uncertainty.js';

export interface Vertical {
  gpsS: number;
  tecu: number;
  sigmaTecu: number;
  /** Per degree of latitude or longitude, or per hour; `2` marks the second derivative. */
  dLatitude: number;
  dLatitude2: number;
  dLongitude: number;
  dLongitude2: number;
  dHour: number;
  dHour2: number;
  /** With a sample within 5 minutes. */
  satellites: number;
}

const MIN_SATELLITES = 3;
const NEAR_S = 300;
/** A time's own samples lie this close to it. */
const OWN_S = 30;
/** Huber's limit, in the window's scatter: generous, since a flare moves every ray and not all alike. */
const CLIP_SCATTERS = 3;

/** The two windows around a time, and the later one's share. */
type Between = [earlier: number, later: number, share: number];

function between(centresGpsS: number[], gpsS: number): Between {
  const later = Math.min(centresGpsS.length - 1, firstFrom(centresGpsS, gpsS));
  if (later === 0 || centresGpsS[later] <= gpsS) return [later, later, 1];
  return [later - 1, later, (gpsS - centresGpsS[later - 1]) / (centresGpsS[later] - centresGpsS[later - 1])];
}

/** The expansion about `gpsS`, blended from its two windows. */
function termsAt({ x, layout }: Fit, [earlier, later, share]: Between, gpsS: number): Float64Array {
  const terms = new Float64Array(ALL_TERMS);
  const add = (index: number, weight: number): void => {
    const { at, gpsS: centreGpsS } = layout.windows[index];
    const t = (gpsS - centreGpsS) / HOUR_S;
    for (let term = 0; term < layout.terms; term++) terms[term] += weight * x[at + term];
    terms[Term.V] += weight * t * (x[at + Term.T] + t * x[at + Term.TT]);
    terms[Term.T] += weight * 2 * t * x[at + Term.TT];
    if (layout.terms < ALL_TERMS) return;
    terms[Term.N] += weight * t * x[at + Term.NT];
    terms[Term.E] += weight * t * x[at + Term.ET];
  };
  add(earlier, 1 - share);
  add(later, share);
  return terms;
}

/** The model plasmasphere's own slopes and curvatures, which the shell's terms leave out. */
function plasmaSlopes({ latitudeDeg, longitudeDeg }: Place, { plasmasphere }: Recipe, amplitude: number): number[] {
  if (!plasmasphere) return [0, 0, 0, 0];
  const stepDeg = OFFSET_UNIT_DEG / 2;
  const tecu = (north: number, east: number): number => {
    const place = { latitudeDeg: latitudeDeg + north * stepDeg, longitudeDeg: longitudeDeg + east * stepDeg };
    return amplitude * new Plasmasphere(place, plasmasphere.density).verticalTecu;
  };
  const slopes = (low: number, high: number): number[] => [
    (high - low) / (2 * stepDeg),
    (high + low - 2 * tecu(0, 0)) / stepDeg ** 2,
  ];
  return [...slopes(tecu(-1, 0), tecu(1, 0)), ...slopes(tecu(0, -1), tecu(0, 1))];
}

function countSatellites(rays: Ray[], timesGpsS: ArrayLike<number>): Int32Array {
  const counts = new Int32Array(timesGpsS.length);
  const seen = new Map<string, Uint8Array>();
  for (const { arc } of rays) {
    const marks = seen.get(arc.satellite) ?? new Uint8Array(counts.length);
    seen.set(arc.satellite, marks);
    const end = firstFrom(timesGpsS, arc.gpsS[arc.gpsS.length - 1] + NEAR_S + 1e-3);
    for (let at = firstFrom(timesGpsS, arc.gpsS[0] - NEAR_S); at < end; at++) {
      counts[at] += 1 - marks[at];
      marks[at] = 1;
    }
  }
  return counts;
}

/** By time, a robust mean of what the smooth model leaves in that minute's samples; 0 if there are too few. */
function meanResiduals(fit: Fit, rays: Ray[], timesGpsS: ArrayLike<number>, places: Between[]): number[] {
  const { windows, constantAt } = fit.layout;
  const residuals = places.map((): number[] => []);
  const weights = places.map((): number[] => []);
  rays.forEach(({ samples }, ray) => {
    if (constantAt[ray] < 0) return;
    const { gpsS, mapping } = samples;
    const end = firstFrom(timesGpsS, gpsS[gpsS.length - 1] + OWN_S + 1e-3);
    for (let at = firstFrom(timesGpsS, gpsS[0] - OWN_S), from = 0; at < end; at++) {
      const [earlier, later, share] = places[at];
      while (gpsS[from] < timesGpsS[at] - OWN_S) from++;
      let sum = 0;
      let count = 0;
      for (let i = from; i < gpsS.length && gpsS[i] <= timesGpsS[at] + OWN_S; i++) {
        const weight = 2 - Math.abs(gpsS[i] - timesGpsS[at]) / OWN_S;
        sum += weight * (1 - share) * fit.residualTecu(windows[earlier], ray, samples, i);
        sum += weight * share * fit.residualTecu(windows[later], ray, samples, i);
        count += weight;
      }
      if (count === 0) continue;
      residuals[at].push(sum / count);
      // Steep, so that a satellite rising or setting makes no step.
      weights[at].push(1 / (mapping[from] * mapping[from]) ** 2);
    }
  });
  const scratch = new Float64Array(rays.length);
  return residuals.map((own, at) => {
    if (own.length < MIN_SATELLITES) return 0;
    scratch.set(own);
    const middle = upperMedian(scratch, own.length);
    const limit = CLIP_SCATTERS * fit.scatterTecu[places[at][1]];
    let [sum, total] = [0, 0];
    for (let k = 0; k < own.length; k++) {
      sum += weights[at][k] * Math.max(-limit, Math.min(limit, own[k] - middle));
      total += weights[at][k];
    }
    return middle + sum / total;
  });
}

/** `rays` are the fit's, at their full rate. Times that the data cannot support are left out. */
export function verticalsOf(fit: Fit, rays: Ray[], station: Place, recipe: Recipe, timesGpsS: number[]): Vertical[] {
  const { windows, plasmaAt } = fit.layout;
  const centresGpsS = windows.map(({ gpsS }) => gpsS);
  const places = timesGpsS.map((gpsS) => between(centresGpsS, gpsS));
  const satellites = countSatellites(rays, timesGpsS);
  const residualsTecu = recipe.gridded ? meanResiduals(fit, rays, timesGpsS, places) : [];
  const plasma = plasmaSlopes(station, recipe, fit.x[plasmaAt]);
  const variances: number[] = [];
  const variance = (window: number): number => (variances[window] ??= fit.windowVariance(windows[window]));
  // A degree of longitude is shorter than one of distance, and a parallel bends towards the pole.
  const latitudeRad = station.latitudeDeg * RAD_PER_DEG;
  const shrink = recipe.distances ? Math.cos(latitudeRad) : 1;
  const bend = recipe.distances ? Math.sin(latitudeRad) * shrink * RAD_PER_DEG : 0;

  return timesGpsS.flatMap((gpsS, at) => {
    if (satellites[at] < MIN_SATELLITES) return [];
    const [earlier, later, share] = places[at];
    const terms = termsAt(fit, places[at], gpsS);
    const tecu = Math.max(recipe.bounded ? FLOOR_TECU : -Infinity, terms[Term.V] + (residualsTecu[at] ?? 0));
    const fitVariance = (1 - share) * variance(earlier) + share * variance(later);
    if (!isSupported(tecu, fitVariance)) return [];
    const perDeg = terms[Term.N] / OFFSET_UNIT_DEG;
    return {
      gpsS,
      tecu,
      sigmaTecu: totalSigmaTecu(recipe, tecu, fitVariance),
      dLatitude: perDeg + plasma[0],
      dLatitude2: (2 * terms[Term.NN]) / OFFSET_UNIT_DEG ** 2 + plasma[1],
      dLongitude: (shrink * terms[Term.E]) / OFFSET_UNIT_DEG + plasma[2],
      dLongitude2: 2 * terms[Term.EE] * (shrink / OFFSET_UNIT_DEG) ** 2 + bend * perDeg + plasma[3],
      dHour: terms[Term.T],
      dHour2: 2 * terms[Term.TT],
      satellites: satellites[at],
    };
  });
}
