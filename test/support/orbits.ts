/** Circular orbits, whose positions follow from geometry alone. */
import { timeS } from './products.js';

/** A Sunday, so that the node's longitude at the start of the week is its longitude at this time. */
export const START_S = timeS('2024-01-07T00:00:00');
const RADIUS_M = 26_560_000;
export const HOUR_S = 3600;
export const ROTATION_RAD_S = 7.2921151467e-5;
const MOTION_RAD_S = Math.sqrt(3.986005e14 / RADIUS_M ** 3);
const INCLINATION = 0.96;

export function circularPositionM(gpsS, phase = 0, node = 0) {
  const angle = phase + MOTION_RAD_S * (gpsS - START_S);
  const turn = node - ROTATION_RAD_S * (gpsS - START_S);
  const [x, y, z] = [Math.cos(angle), Math.sin(angle) * Math.cos(INCLINATION), Math.sin(angle) * Math.sin(INCLINATION)];
  return [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn), z].map(
    (one) => one * RADIUS_M,
  );
}

export function circularEphemeris(hour, { phase = 0, ...changes } = {}) {
  const zeros =
    'clockBiasS clockDrift clockDriftRate health aDotMS eccentricity iDot omega0 omegaDot omega deltaN deltaNDot cuc cus crc crs cic cis';
  return {
    ...Object.fromEntries(zeros.split(' ').map((name) => [name, 0])),
    kind: 'kepler',
    satellite: 'G07',
    message: 'LNAV',
    toeGpsS: START_S + hour * HOUR_S,
    tocGpsS: START_S + hour * HOUR_S,
    sqrtA: Math.sqrt(RADIUS_M),
    i0: INCLINATION,
    m0: (phase + MOTION_RAD_S * hour * HOUR_S) % (2 * Math.PI),
    ...changes,
  };
}

/** `quarters` are the epochs, in quarters of an hour. The clock gains 1 ns a second. */
export function circularTrack(quarters, phase = 0) {
  const gpsS = Float64Array.from(quarters, (quarter) => START_S + 900 * quarter);
  const [xM, yM, zM] = [0, 1, 2].map((axis) => gpsS.map((one) => circularPositionM(one, phase)[axis]));
  return { satellite: 'G07', gpsS, xM, yM, zM, clockS: gpsS.map((one) => (one - START_S) * 1e-9) };
}
