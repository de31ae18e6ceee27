/** TEC along a straight ray through NeQuick G, whose Earth is a sphere. */
import { RAD_PER_DEG, type Geodetic } from '../geodesy.js';
import { integrate } from './kronrod.js';
import type { NeQuick } from './model.js';

const RADIUS_KM = 6371.2;
const TECU_PER_KM_PER_M3 = 1e-13;
/** The ray is integrated in parts, each up to a height and with its own tolerance. */
const PARTS = [
  [1000, 0.001],
  [2000, 0.01],
  [Infinity, 0.01],
];

function positionKm({ latitudeDeg, longitudeDeg, heightM }: Geodetic): number[] {
  const [latitude, longitude] = [latitudeDeg * RAD_PER_DEG, longitudeDeg * RAD_PER_DEG];
  const unit = [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)];
  return unit.map((part) => part * (RADIUS_KM + heightM / 1000));
}

/** `to` is the higher end, and above the horizon of `from`. */
export function slantTecu(model: NeQuick, from: Geodetic, to: Geodetic): number {
  const [start, end] = [positionKm(from), positionKm(to)];
  const lengthKm = Math.hypot(...end.map((part, axis) => part - start[axis]));
  const along = end.map((part, axis) => (part - start[axis]) / lengthKm);
  // Distances count from the ray's perigee.
  const startKm = start.reduce((sum, part, axis) => sum + part * along[axis], 0);
  const perigee = start.map((part, axis) => part - startKm * along[axis]);
  const perigeeKm = Math.hypot(...perigee);
  const overhead = perigeeKm < 0.1 ? model.profileAt(from) : undefined;

  const density = (distanceKm: number): number => {
    const x = perigee[0] + distanceKm * along[0];
    const y = perigee[1] + distanceKm * along[1];
    const z = perigee[2] + distanceKm * along[2];
    const radiusKm = Math.sqrt(x * x + y * y + z * z);
    const place = { latitudeDeg: Math.asin(z / radiusKm) / RAD_PER_DEG, longitudeDeg: Math.atan2(y, x) / RAD_PER_DEG };
    return (overhead ?? model.profileAt(place)).densityPerM3(radiusKm - RADIUS_KM);
  };
  const distanceAt = (heightKm: number): number => Math.sqrt(Math.abs((RADIUS_KM + heightKm) ** 2 - perigeeKm ** 2));

  let sum = 0;
  let lowKm = Math.max(0, from.heightM / 1000);
  for (const [topKm, tolerance] of PARTS) {
    const highKm = Math.min(topKm, to.heightM / 1000);
    if (highKm <= lowKm) continue;
    sum += integrate(density, distanceAt(lowKm), distanceAt(highKm), tolerance);
    lowKm = highKm;
  }
  return sum * TECU_PER_KM_PER_M3;
}
