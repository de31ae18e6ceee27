/** What one broadcast ephemeris says. Its age is not checked here: `Orbits` chooses which one to believe. */
import type { EcefM } from '../geodesy.js';
import { systemOf } from '../systems.js';
import type { Ephemeris } from './ephemeris.js';
import { keplerRelativityS, keplerTrajectory } from './kepler.js';
import { integratedTrajectory, sbasTrajectory } from './state-vector.js';
import type { Trajectory } from './trajectory.js';

export function broadcastTrajectory(ephemeris: Ephemeris): Trajectory {
  if (ephemeris.kind === 'kepler') return keplerTrajectory(ephemeris);
  return systemOf(ephemeris.satellite) === 'R' ? integratedTrajectory(ephemeris) : sbasTrajectory(ephemeris);
}

const scratch = new Float64Array(3);

export function broadcastPositionM(ephemeris: Ephemeris, gpsS: number): EcefM {
  broadcastTrajectory(ephemeris)(gpsS, scratch, 0);
  return [scratch[0], scratch[1], scratch[2]];
}

/** Satellite clock minus system time, with relativity (GLONASS and SBAS fold it in) and without group delays. */
export function broadcastClockS(ephemeris: Ephemeris, gpsS: number): number {
  const ageS = gpsS - ephemeris.tocGpsS;
  const polynomialS = ephemeris.clockBiasS + ageS * (ephemeris.clockDrift + ageS * ephemeris.clockDriftRate);
  return polynomialS + (ephemeris.kind === 'kepler' ? keplerRelativityS(ephemeris, gpsS) : 0);
}

/** CNAV has a bit for each of L1, L2 and L5. GPS flags its pre-operational L5 on satellites in normal service. */
const CNAV_L5 = 0b001;
/** A QZSS satellite sends either L1 C/A or L1 C/B, and flags the other. */
const QZSS_L1_ALTERNATIVES = 0b010001;
/** Ranging, corrections and integrity all off. EGNOS, for one, serves with ranging off. */
const SBAS_ALL_OFF = 0b00111;
/** The receiver had no message type 17, and the lower bits mean nothing. */
const SBAS_UNKNOWN = 0b10000;

/** Whether the message declares the satellite in service. False for a blank health word. */
export function isHealthy({ satellite, message, health }: Ephemeris): boolean {
  if (!Number.isInteger(health) || health < 0) return false;
  const system = systemOf(satellite);
  if (system === 'S') return (health & SBAS_UNKNOWN) !== 0 || (health & SBAS_ALL_OFF) !== SBAS_ALL_OFF;
  if (system === 'G' && message === 'CNAV') return (health & ~CNAV_L5) === 0;
  if (system === 'J' && message === 'LNAV') {
    return (health & ~QZSS_L1_ALTERNATIVES) === 0 && health !== QZSS_L1_ALTERNATIVES;
  }
  return health === 0;
}
