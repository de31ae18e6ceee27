/** The basic MUF of a path by the F2 layer, after Recommendation ITU-R P.533, section 3.5. */
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import type { Peaks } from '../../gnss/nequick/profile.js';
import { EARTH_RADIUS_KM, type Place } from '../../gnss/pierce.js';

export interface Path {
  from: Place;
  bearingDeg: number;
  distanceKm: number;
}

/** The ionosphere at a control point, with the electron gyrofrequency at 300 km. */
export type Layer = Peaks & { gyroMhz: number };

const MAX_HOP_KM = 4000;
const LOWEST_ELEVATION_RAD = 3 * RAD_PER_DEG;
const DISTANCE_TERMS = [0.74, -0.591, -0.424, -0.09, 0.088, 0.181, 0.096];

export function pathBetween(from: Place, to: Place): Path {
  const [a, b] = [from.latitudeDeg * RAD_PER_DEG, to.latitudeDeg * RAD_PER_DEG];
  const turn = (to.longitudeDeg - from.longitudeDeg) * RAD_PER_DEG;
  const east = Math.cos(b) * Math.sin(turn);
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn);
  const up = Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn);
  const distanceKm = EARTH_RADIUS_KM * Math.atan2(Math.hypot(east, north), up);
  return { from, bearingDeg: Math.atan2(east, north) / RAD_PER_DEG, distanceKm };
}

export function placeAlong({ from, bearingDeg }: Path, distanceKm: number): Place {
  const [latitude, bearing] = [from.latitudeDeg * RAD_PER_DEG, bearingDeg * RAD_PER_DEG];
  const angle = distanceKm / EARTH_RADIUS_KM;
  const sinTo = Math.sin(latitude) * Math.cos(angle) + Math.cos(latitude) * Math.sin(angle) * Math.cos(bearing);
  const outward = Math.cos(latitude) * Math.cos(angle) - Math.sin(latitude) * Math.sin(angle) * Math.cos(bearing);
  const turnDeg = Math.atan2(Math.sin(bearing) * Math.sin(angle), outward) / RAD_PER_DEG;
  return {
    latitudeDeg: Math.asin(Math.max(-1, Math.min(1, sinTo))) / RAD_PER_DEG,
    longitudeDeg: ((from.longitudeDeg + turnDeg + 540) % 360) - 180,
  };
}

/** Equations 5 and 6: B, and the longest hop. */
function reachOf({ foF2Mhz, foEMhz, m3000 }: Peaks): { factor: number; longestKm: number } {
  const x = Math.max(2, foF2Mhz / foEMhz);
  const factor = m3000 - 0.124 + (m3000 ** 2 - 4) * (0.0215 + 0.005 * Math.sin(7.854 / x - 1.9635));
  const longestKm = 4780 + (12_610 + 2140 / x ** 2 - 49_720 / x ** 4 + 688_900 / x ** 6) * (1 / factor - 0.303);
  return { factor, longestKm: Math.min(MAX_HOP_KM, longestKm) };
}

/** Equations 3 and 4. A hop beyond the longest counts as the longest. */
export function hopMufMhz(layer: Layer, hopKm: number): number {
  const { factor, longestKm } = reachOf(layer);
  const share = (km: number): number =>
    DISTANCE_TERMS.reduceRight((sum, term) => sum * (1 - (2 * km) / longestKm) + term, 0);
  const km = Math.min(hopKm, longestKm);
  return (1 + (share(km) / share(3000)) * (factor - 1)) * layer.foF2Mhz + (layer.gyroMhz / 2) * (1 - km / longestKm);
}

/** The fewest hops that leave the ground at 3° or more, off the mirror height of equation 2. */
function fewestHops({ m3000 }: Peaks, distanceKm: number): number {
  const mirrorKm = Math.min(500, 1490 / m3000 - 176);
  const cosine = (EARTH_RADIUS_KM * Math.cos(LOWEST_ELEVATION_RAD)) / (EARTH_RADIUS_KM + mirrorKm);
  const hopKm = 2 * EARTH_RADIUS_KM * (Math.acos(cosine) - LOWEST_ELEVATION_RAD);
  return Math.max(1, Math.ceil(distanceKm / Math.min(MAX_HOP_KM, hopKm)));
}

/** Mid-path controls a path up to the longest hop. Beyond that it is the worse of the first and last reflections. */
export function pathMuf(
  distanceKm: number,
  layerAt: (alongKm: number) => Layer,
): { mufMhz: number; hops: number; controlKm: number } {
  const middle = layerAt(distanceKm / 2);
  const hops = fewestHops(middle, distanceKm);
  const hopKm = distanceKm / hops;
  if (distanceKm <= reachOf(middle).longestKm)
    return { mufMhz: hopMufMhz(middle, hopKm), hops, controlKm: distanceKm / 2 };
  const [first, last] = [hopKm / 2, distanceKm - hopKm / 2].map((controlKm) => ({
    mufMhz: hopMufMhz(layerAt(controlKm), Infinity),
    hops,
    controlKm,
  }));
  return first.mufMhz <= last.mufMhz ? first : last;
}
