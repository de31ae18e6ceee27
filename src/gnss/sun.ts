/** The Sun's place, good to 0.01° (Meeus, Astronomical Algorithms, chapters 12 and 25). No refraction. */
import { RAD_PER_DEG, type EcefM, type Horizon } from './geodesy.js';
import { gpsToUtcS, SECONDS_PER_DAY } from './time.js';

const J2000_S = 946_728_000;
const TT_MINUS_GPS_S = 51.184;
const ASTRONOMICAL_UNIT_M = 1.495978707e11;

const sinDeg = (degrees: number): number => Math.sin(degrees * RAD_PER_DEG);
const cosDeg = (degrees: number): number => Math.cos(degrees * RAD_PER_DEG);

export function sunEcefM(gpsS: number): EcefM {
  const centuries = (gpsS + TT_MINUS_GPS_S - J2000_S) / SECONDS_PER_DAY / 36_525;
  const anomaly = 357.52911 + 35_999.05029 * centuries;
  const centre = (1.914602 - 0.004817 * centuries) * sinDeg(anomaly) + 0.019993 * sinDeg(2 * anomaly);
  const node = 125.04 - 1934.136 * centuries;
  const nutation = -0.00478 * sinDeg(node);
  const longitude = 280.46646 + 36_000.76983 * centuries + centre - 0.00569 + nutation;
  const obliquity = 23.439291 - 0.0130042 * centuries + 0.00256 * cosDeg(node);
  const daysUt = (gpsToUtcS(gpsS) - J2000_S) / SECONDS_PER_DAY;
  const sidereal = 280.46061837 + 360.98564736629 * daysUt + nutation * cosDeg(obliquity);

  const x = ASTRONOMICAL_UNIT_M * cosDeg(longitude);
  const y = ASTRONOMICAL_UNIT_M * sinDeg(longitude) * cosDeg(obliquity);
  const z = ASTRONOMICAL_UNIT_M * sinDeg(longitude) * sinDeg(obliquity);
  return [x * cosDeg(sidereal) + y * sinDeg(sidereal), y * cosDeg(sidereal) - x * sinDeg(sidereal), z];
}

export function solarZenithDeg(horizon: Horizon, gpsS: number): number {
  return 90 - horizon.aim(...sunEcefM(gpsS)).elevationDeg;
}
