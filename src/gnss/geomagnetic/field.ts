/** The Earth's main field from Gauss coefficients (Alken et al. 2021, equation 1). */
import { RAD_PER_DEG, toEcefM, type EcefM, type Geodetic } from '../geodesy.js';

/** Schmidt semi-normalised, in nT, at `termOf(n, m)`. */
export interface Gauss {
  year: number;
  g: number[];
  h: number[];
}

export interface FieldModel {
  name: string;
  /** In order of time; linear between them. */
  epochs: Gauss[];
}

export type Vector = readonly [x: number, y: number, z: number];

const REFERENCE_RADIUS_M = 6_371_200;

export const termOf = (degree: number, order: number): number => (degree * (degree + 1)) / 2 + order - 1;

export function decimalYear(utcS: number): number {
  const year = new Date(utcS * 1000).getUTCFullYear();
  return year + (utcS * 1000 - Date.UTC(year, 0)) / (Date.UTC(year + 1, 0) - Date.UTC(year, 0));
}

/** Outside the model's years its first or last trend goes on. */
export function gaussAt({ epochs }: FieldModel, year: number): Gauss {
  const after = epochs.findIndex((epoch) => epoch.year > year);
  const next = after < 0 ? epochs.length - 1 : Math.max(1, after);
  const [early, late] = [epochs[next - 1], epochs[next]];
  const share = (year - early.year) / (late.year - early.year);
  const blend = (a: number[], b: number[]): number[] => a.map((value, at) => value + share * (b[at] - value));
  return { year, g: blend(early.g, late.g), h: blend(early.h, late.h) };
}

/** Earth-fixed components of a vector that is given as east, north and up at a latitude and longitude. */
function fromLocal([east, north, up]: Vector, latitudeRad: number, longitudeRad: number): Vector {
  const outward = up * Math.cos(latitudeRad) - north * Math.sin(latitudeRad);
  const [cos, sin] = [Math.cos(longitudeRad), Math.sin(longitudeRad)];
  return [
    outward * cos - east * sin,
    outward * sin + east * cos,
    up * Math.sin(latitudeRad) + north * Math.cos(latitudeRad),
  ];
}

/** In Earth-fixed axes. */
export function fieldNt({ g, h }: Gauss, [x, y, z]: EcefM): Vector {
  const radiusM = Math.hypot(x, y, z);
  // The east component divides by sin θ, so the poles are missed by a few millimetres.
  const [cos, sin] = [z / radiusM, Math.max(1e-9, Math.hypot(x, y) / radiusM)];
  const longitude = Math.atan2(y, x);
  let [east, north, up] = [0, 0, 0];
  let diagonal = 1;
  for (let m = 0; termOf(m, m) < g.length; m++) {
    if (m > 0) diagonal *= sin * (m === 1 ? 1 : Math.sqrt(1 - 1 / (2 * m)));
    // P(n, m) and its derivative in θ, by recursion in n.
    let [p, slope, lastP, lastSlope] = [diagonal, (m * diagonal * cos) / sin, 0, 0];
    for (let n = m; termOf(n, m) < g.length; n++) {
      if (n > 0) {
        const [at, scale] = [termOf(n, m), (REFERENCE_RADIUS_M / radiusM) ** (n + 2)];
        const inPhase = g[at] * Math.cos(m * longitude) + h[at] * Math.sin(m * longitude);
        up += scale * (n + 1) * inPhase * p;
        north += scale * inPhase * slope;
        east += (scale * m * (g[at] * Math.sin(m * longitude) - h[at] * Math.cos(m * longitude)) * p) / sin;
      }
      const [back, norm] = [Math.sqrt(n * n - m * m), Math.sqrt((n + 1) ** 2 - m * m)];
      const nextP = ((2 * n + 1) * cos * p - back * lastP) / norm;
      const nextSlope = ((2 * n + 1) * (cos * slope - sin * p) - back * lastSlope) / norm;
      [lastP, lastSlope, p, slope] = [p, slope, nextP, nextSlope];
    }
  }
  return fromLocal([east, north, up], Math.atan2(cos, sin), longitude);
}

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The field along a ray, positive towards the observer, where the ray is `radiusM` from the Earth's centre. */
export function fieldAlongNt(
  gauss: Gauss,
  site: Geodetic,
  azimuthDeg: number,
  elevationDeg: number,
  radiusM: number,
): number {
  const [azimuth, elevation] = [azimuthDeg * RAD_PER_DEG, elevationDeg * RAD_PER_DEG];
  const local: Vector = [
    Math.cos(elevation) * Math.sin(azimuth),
    Math.cos(elevation) * Math.cos(azimuth),
    Math.sin(elevation),
  ];
  const outward = fromLocal(local, site.latitudeDeg * RAD_PER_DEG, site.longitudeDeg * RAD_PER_DEG);
  const originM = toEcefM(site);
  const alongM = dot(originM, outward);
  const rangeM = Math.sqrt(alongM ** 2 + radiusM ** 2 - dot(originM, originM)) - alongM;
  const [x, y, z] = originM.map((part, axis) => part + rangeM * outward[axis]);
  return -dot(fieldNt(gauss, [x, y, z]), outward);
}
