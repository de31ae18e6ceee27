/** Where the Sun stands, for maps and for choosing the sunlit zone. */
import { RAD_PER_DEG } from '../gnss/geodesy.js';
import type { Place } from '../gnss/pierce.js';
import { sunEcefM } from '../gnss/sun.js';
import type { RowFrom } from '../analytics/catalogue.js';

export function subsolarPoint(gpsMs: number): Place {
  const [x, y, z] = sunEcefM(gpsMs / 1000);
  return { latitudeDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG, longitudeDeg: Math.atan2(y, x) / RAD_PER_DEG };
}

/** In degrees, for a row of `status`; undefined if it has no position. */
export function solarZenithAt({ latitude, longitude }: RowFrom<'status'>, gpsMs: number): number | undefined {
  if (latitude === null || longitude === null) return undefined;
  const sun = subsolarPoint(gpsMs);
  const [a, b] = [Number(latitude) * RAD_PER_DEG, sun.latitudeDeg * RAD_PER_DEG];
  const hourAngle = (Number(longitude) - sun.longitudeDeg) * RAD_PER_DEG;
  return Math.acos(Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(hourAngle)) / RAD_PER_DEG;
}
