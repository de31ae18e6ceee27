/** The Keplerian user algorithm (IS-GPS-200 tables 20-IV and 30-II) with each system's constants. */
import { EARTH_ROTATION_RAD_S, RAD_PER_DEG } from '../geodesy.js';
import { SPEED_OF_LIGHT_M_S } from '../signals.js';
import { GPS_MINUS_BDT_S, GPS_WEEK_ZERO_S, SECONDS_PER_WEEK } from '../time.js';
import type { KeplerEphemeris } from './ephemeris.js';
import type { Trajectory } from './trajectory.js';

interface Constants {
  gmM3S2: number;
  rotationRadS: number;
  behindGpsS: number;
}

const GPS: Constants = { gmM3S2: 3.986005e14, rotationRadS: EARTH_ROTATION_RAD_S, behindGpsS: 0 };
const GALILEO: Constants = { ...GPS, gmM3S2: 3.986004418e14 };
const BEIDOU: Constants = { gmM3S2: 3.986004418e14, rotationRadS: 7.292115e-5, behindGpsS: GPS_MINUS_BDT_S };

const SIN_GEO_TILT = Math.sin(5 * RAD_PER_DEG);
const COS_GEO_TILT = Math.cos(5 * RAD_PER_DEG);

function constantsOf({ satellite }: KeplerEphemeris): Constants {
  if (satellite[0] === 'C') return BEIDOU;
  return satellite[0] === 'E' ? GALILEO : GPS;
}

/** Told by the orbit rather than by the PRN, which can be reassigned. Inclined geosynchronous orbits are near 55°. */
function isBeidouGeo({ satellite, sqrtA, i0 }: KeplerEphemeris): boolean {
  return satellite[0] === 'C' && sqrtA > 6000 && Math.abs(i0) < 20 * RAD_PER_DEG;
}

function eccentricAnomaly(orbit: KeplerEphemeris, gmM3S2: number, ageS: number): number {
  const { sqrtA, eccentricity } = orbit;
  const meanMotion = Math.sqrt(gmM3S2) / (sqrtA * sqrtA * sqrtA) + orbit.deltaN + (orbit.deltaNDot * ageS) / 2;
  const mean = orbit.m0 + meanMotion * ageS;
  let anomaly = mean;
  for (let step = 0; step < 12; step++) {
    const change = (mean - anomaly + eccentricity * Math.sin(anomaly)) / (1 - eccentricity * Math.cos(anomaly));
    anomaly += change;
    // Newton's next step would be below eccentricity × change² / 2: under a millimetre.
    if (eccentricity * change * change < 1e-11) break;
  }
  return anomaly;
}

export function keplerTrajectory(orbit: KeplerEphemeris): Trajectory {
  const { gmM3S2, rotationRadS, behindGpsS } = constantsOf(orbit);
  const { eccentricity, toeGpsS } = orbit;
  const geo = isBeidouGeo(orbit);
  const toeOfWeekS = (toeGpsS - behindGpsS - GPS_WEEK_ZERO_S) % SECONDS_PER_WEEK;
  const nodeAtToe = orbit.omega0 - rotationRadS * toeOfWeekS;
  const nodeRate = orbit.omegaDot - (geo ? 0 : rotationRadS);
  const axisRatio = Math.sqrt(1 - eccentricity * eccentricity);
  const sinPerigee = Math.sin(orbit.omega);
  const cosPerigee = Math.cos(orbit.omega);

  return (gpsS, out, at) => {
    const ageS = gpsS - toeGpsS;
    const anomaly = eccentricAnomaly(orbit, gmM3S2, ageS);
    const cosAnomaly = Math.cos(anomaly);
    const radiusRatio = 1 - eccentricity * cosAnomaly;
    const sinTrue = (axisRatio * Math.sin(anomaly)) / radiusRatio;
    const cosTrue = (cosAnomaly - eccentricity) / radiusRatio;
    const sinU = sinTrue * cosPerigee + cosTrue * sinPerigee;
    const cosU = cosTrue * cosPerigee - sinTrue * sinPerigee;
    const sin2U = 2 * sinU * cosU;
    const cos2U = cosU * cosU - sinU * sinU;

    const axisM = orbit.sqrtA * orbit.sqrtA + orbit.aDotMS * ageS;
    const radiusM = axisM * radiusRatio + orbit.crs * sin2U + orbit.crc * cos2U;
    const inclination = orbit.i0 + orbit.iDot * ageS + orbit.cis * sin2U + orbit.cic * cos2U;
    // The correction to the argument of latitude is below 10⁻⁴ rad, so second order is exact to micrometres.
    const deltaU = orbit.cus * sin2U + orbit.cuc * cos2U;
    const cosDeltaU = 1 - (deltaU * deltaU) / 2;
    const alongNodeM = radiusM * (cosU * cosDeltaU - sinU * deltaU);
    const acrossNodeM = radiusM * (sinU * cosDeltaU + cosU * deltaU);

    const node = nodeAtToe + nodeRate * ageS;
    const sinNode = Math.sin(node);
    const cosNode = Math.cos(node);
    const equatorialM = acrossNodeM * Math.cos(inclination);
    out[at] = alongNodeM * cosNode - equatorialM * sinNode;
    out[at + 1] = alongNodeM * sinNode + equatorialM * cosNode;
    out[at + 2] = acrossNodeM * Math.sin(inclination);
    if (geo) fromBeidouGeoFrame(out, at, rotationRadS * ageS);
  };
}

/** BeiDou's geostationary elements are given in a frame that is tilted by 5° and does not turn (BDS-SIS-ICD-B1I). */
function fromBeidouGeoFrame(out: Float64Array, at: number, turnRad: number): void {
  const x = out[at];
  const y = out[at + 1] * COS_GEO_TILT - out[at + 2] * SIN_GEO_TILT;
  out[at + 2] = out[at + 1] * SIN_GEO_TILT + out[at + 2] * COS_GEO_TILT;
  out[at] = x * Math.cos(turnRad) + y * Math.sin(turnRad);
  out[at + 1] = y * Math.cos(turnRad) - x * Math.sin(turnRad);
}

/** The periodic relativistic clock term, −2 √(GM a) e sin E / c². */
export function keplerRelativityS(orbit: KeplerEphemeris, gpsS: number): number {
  const { gmM3S2 } = constantsOf(orbit);
  const anomaly = eccentricAnomaly(orbit, gmM3S2, gpsS - orbit.toeGpsS);
  return (-2 * Math.sqrt(gmM3S2) * orbit.sqrtA * orbit.eccentricity * Math.sin(anomaly)) / SPEED_OF_LIGHT_M_S ** 2;
}
