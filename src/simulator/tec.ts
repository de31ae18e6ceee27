/** True TEC: the ionosphere integrated along a straight ray, with what the events add. */
import { Random } from '../base/random.js';
import { distanceM, toEcefM, type EcefM } from '../gnss/geodesy.js';
import { flareStrength, plateauStrength } from './events.js';
import { auroralWeight, groundRadiusM, Ionosphere, PER_M2_PER_TECU } from './ionosphere.js';
import { trajectory } from './orbits.js';
import { eventsOf, stationOf, type Scenario, type Station } from './scenario.js';

const GPS_HEIGHT_M = 20_200e3;
/** The ray is cut where it passes these heights, and each piece gets four-point Gauss-Legendre quadrature. */
const CUTS_M = [70, 140, 260, 440, 900, 2500, 8000, 20_200, Infinity].map((km) => km * 1000);
const GAUSS_POINTS = [0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558];
const GAUSS_WEIGHTS = [0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226];

/** The parts of `Ionosphere` along a ray, in TECU. Each changes slowly, however sudden the event that scales it. */
export type Columns = [quiet: number, lowLatitudeF: number, highLatitudeF: number, flare: number];

export function columnsTecu(ionosphere: Ionosphere, fromM: EcefM, toM: EcefM): Columns {
  const [x, y, z] = fromM;
  const lengthM = distanceM(fromM, toM);
  const [dx, dy, dz] = [(toM[0] - x) / lengthM, (toM[1] - y) / lengthM, (toM[2] - z) / lengthM];
  const squaredM2 = x * x + y * y + z * z;
  const alongM = x * dx + y * dy + z * dz;
  const groundM = groundRadiusM(z / Math.sqrt(squaredM2));
  const columns: Columns = [0, 0, 0, 0];
  let startM = NaN;
  for (const heightM of CUTS_M) {
    const endM = Math.min(lengthM, Math.sqrt(alongM * alongM + (groundM + heightM) ** 2 - squaredM2) - alongM);
    for (let i = 0; i < GAUSS_POINTS.length && endM > startM; i++) {
      const atM = startM + (endM - startM) * GAUSS_POINTS[i];
      const weight = ((endM - startM) * GAUSS_WEIGHTS[i]) / PER_M2_PER_TECU;
      ionosphere.probe(x + dx * atM, y + dy * atM, z + dz * atM);
      columns[0] += weight * ionosphere.quiet;
      columns[1] += weight * ionosphere.lowLatitudeF;
      columns[2] += weight * ionosphere.highLatitudeF;
      columns[3] += weight * ionosphere.flare;
    }
    startM = endM;
  }
  return columns;
}

/** What the events do to the ionosphere over a station at one instant. */
export interface Disturbance {
  enhancement: number;
  depletion: number;
  flareTecu: number;
  rotiTecuPerMin: number;
}

export function disturbanceAt(scenario: Scenario, auroral: number, gpsS: number): Disturbance {
  const sum = { enhancement: 0, depletion: 0, flareTecu: 0, rotiTecuPerMin: 0 };
  for (const flare of eventsOf(scenario, 'flare')) sum.flareTecu += flare.peakTecu * flareStrength(flare, gpsS);
  for (const storm of eventsOf(scenario, 'storm')) {
    const strength = plateauStrength(storm, gpsS);
    sum.enhancement += strength * storm.enhancement;
    sum.depletion += strength * storm.depletion;
    sum.rotiTecuPerMin += strength * auroral * storm.rotiTecuPerMin;
  }
  return sum;
}

export function smoothTecTecu(columns: ArrayLike<number>, { enhancement, depletion, flareTecu }: Disturbance): number {
  return columns[0] + enhancement * columns[1] - depletion * columns[2] + flareTecu * columns[3];
}

const WAVES = 6;

/** Storm-time ripples on one ray: waves of 2 to 5 minutes, which keep the truth a pure function of time. */
export class Irregularities {
  private readonly waves: { radPerS: number; phaseRad: number }[];

  constructor(seed: number, station: string, satellite: string) {
    const random = new Random(`${seed}/${station}/${satellite}/irregularities`);
    this.waves = Array.from({ length: WAVES }, (_, i) => ({
      radPerS: (2 * Math.PI) / (120 + (180 * (i + random.uniform())) / WAVES),
      phaseRad: random.between(0, 2 * Math.PI),
    }));
  }

  /** Adds waves whose rate of change has the standard deviation `rotiTecuPerMin`; they never empty the ray. */
  roughen(tecTecu: number, rotiTecuPerMin: number, gpsS: number): number {
    if (rotiTecuPerMin === 0) return tecTecu;
    let sumS = 0;
    for (const { radPerS, phaseRad } of this.waves)
      sumS += Math.sin(((radPerS * gpsS) % (2 * Math.PI)) + phaseRad) / radPerS;
    return Math.max(0.1 * tecTecu, tecTecu + (rotiTecuPerMin / 60) * Math.sqrt(2 / WAVES) * sumS);
  }
}

/** From the station straight up to the height of GPS, plasmasphere included and storm ripples left out. */
export function trueVerticalTecTecu(scenario: Scenario, station: Station | string, gpsS: number): number {
  const site = stationOf(scenario, station);
  const columns = columnsTecu(new Ionosphere(gpsS), toEcefM(site), toEcefM({ ...site, heightM: GPS_HEIGHT_M }));
  return smoothTecTecu(columns, disturbanceAt(scenario, 0, gpsS));
}

/** From the station to a satellite above its horizon, as the observations carry it. */
export function trueSlantTecTecu(
  scenario: Scenario,
  station: Station | string,
  satellite: string,
  gpsS: number,
): number {
  const site = stationOf(scenario, station);
  const positionM = toEcefM(site);
  const columns = columnsTecu(new Ionosphere(gpsS), positionM, trajectory(satellite, gpsS)(gpsS));
  const disturbance = disturbanceAt(scenario, auroralWeight(positionM), gpsS);
  const irregularities = new Irregularities(scenario.seed, site.code, satellite);
  return irregularities.roughen(smoothTecTecu(columns, disturbance), disturbance.rotiTecuPerMin, gpsS);
}
