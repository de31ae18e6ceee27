/** Ephemerides cut from one unbroken motion per satellite, so that they agree across updates, days and weeks. */
import { EARTH_ROTATION_RAD_S, RAD_PER_DEG, type EcefM } from '../gnss/geodesy.js';
import { broadcastTrajectory } from '../gnss/orbits/broadcast.js';
import type { Ephemeris, KeplerEphemeris, StateEphemeris } from '../gnss/orbits/ephemeris.js';
import { systemOf } from '../gnss/systems.js';
import { GPS_MINUS_BDT_S, GPS_WEEK_ZERO_S, SECONDS_PER_WEEK, secondsOfDate } from '../gnss/time.js';
import { SLOTS, type Slot } from './slots.js';

export const REFERENCE_GPS_S = secondsOfDate(2021, 6, 19);

/** Each interface document has its own gravitational constant and rate of Earth rotation. */
const GM_M3_S2 = 3.986004418e14;
const GPS_GM_M3_S2 = 3.986005e14;
const BEIDOU_GLONASS_ROTATION_RAD_S = 7.292115e-5;
const J2 = 1.08262575e-3;
const EQUATOR_RADIUS_M = 6_378_136;
const NO_CLOCK = { clockBiasS: 0, clockDrift: 0, clockDriftRate: 0, health: 0 };
const NO_HARMONICS = { aDotMS: 0, iDot: 0, deltaNDot: 0, cuc: 0, cus: 0, crc: 0, crs: 0, cic: 0, cis: 0 };

const wrapped = (radians: number): number => radians - 2 * Math.PI * Math.round(radians / (2 * Math.PI));

function keplerEphemeris(satellite: string, slot: Slot, toeGpsS: number): KeplerEphemeris {
  const system = systemOf(satellite);
  const rotationRadS = system === 'C' ? BEIDOU_GLONASS_ROTATION_RAD_S : EARTH_ROTATION_RAD_S;
  const keplerRadS = Math.sqrt((system === 'G' ? GPS_GM_M3_S2 : GM_M3_S2) / slot.radiusM ** 3);
  const secondOfWeek = (toeGpsS - (system === 'C' ? GPS_MINUS_BDT_S : 0) - GPS_WEEK_ZERO_S) % SECONDS_PER_WEEK;
  const elapsedS = toeGpsS - REFERENCE_GPS_S;
  const geostationary = slot.inclinationRad === 0;
  const omegaDot = geostationary
    ? 0
    : -1.5 * J2 * (EQUATOR_RADIUS_M / slot.radiusM) ** 2 * keplerRadS * Math.cos(slot.inclinationRad);
  // GPS makes exactly two revolutions while the Earth turns once under the node: the track repeats 245 s early.
  const revolutions = system === 'G' ? 2 : slot.radiusM > 4e7 ? 1 : undefined;
  const motionRadS = revolutions ? revolutions * (rotationRadS - omegaDot) : keplerRadS;
  // BeiDou gives a geostationary orbit in a frame tilted by 5°, where the equator ascends at 180°.
  const nodeRad = geostationary ? Math.PI : slot.nodeRad + (omegaDot - rotationRadS) * elapsedS;
  return {
    kind: 'kepler',
    satellite,
    message: system === 'G' ? 'LNAV' : system === 'E' ? 'INAV' : geostationary ? 'D2' : 'D1',
    toeGpsS,
    tocGpsS: toeGpsS,
    sqrtA: Math.sqrt(slot.radiusM),
    eccentricity: geostationary ? 0 : system === 'G' ? 0.006 : 0.0004,
    i0: geostationary ? 5 * RAD_PER_DEG : slot.inclinationRad,
    omega0: wrapped(nodeRad + rotationRadS * secondOfWeek),
    omegaDot,
    omega: 0,
    m0: wrapped(geostationary ? slot.nodeRad - Math.PI : slot.alongRad + motionRadS * elapsedS),
    deltaN: motionRadS - keplerRadS,
    ...NO_CLOCK,
    ...NO_HARMONICS,
  };
}

/** A circular orbit with J2's first-order terms (Brouwer 1959), which is the motion a GLONASS receiver integrates. */
function oblateCircleM({ radiusM, inclinationRad, nodeRad, alongRad }: Slot, gpsS: number, laterS = 0): EcefM {
  const elapsedS = gpsS - REFERENCE_GPS_S;
  const small = J2 * (EQUATOR_RADIUS_M / radiusM) ** 2;
  const [cos, sin] = [Math.cos(inclinationRad), Math.sin(inclinationRad)];
  const keplerRadS = Math.sqrt(GM_M3_S2 / radiusM ** 3);
  const advanced = (radians: number, rate: number): number => wrapped(radians + rate * elapsedS) + rate * laterS;
  const mean = advanced(alongRad, keplerRadS * (1 + 1.5 * small * (4 * cos * cos - 1)));
  const [cos2, sin2] = [Math.cos(2 * mean), Math.sin(2 * mean)];
  const r = radiusM * (1 - 0.75 * small * (3 * cos * cos - 1) + 0.25 * small * sin * sin * cos2);
  const u = mean - (small / 8) * (7 * cos * cos - 1) * sin2;
  const i = inclinationRad + 0.75 * small * cos * sin * cos2;
  const nodeRadS = -1.5 * small * keplerRadS * cos - BEIDOU_GLONASS_ROTATION_RAD_S;
  const node = advanced(nodeRad, nodeRadS) + 0.75 * small * cos * sin2;
  const [x, y] = [r * Math.cos(u), r * Math.sin(u) * Math.cos(i)];
  return [
    x * Math.cos(node) - y * Math.sin(node),
    x * Math.sin(node) + y * Math.cos(node),
    r * Math.sin(u) * Math.sin(i),
  ];
}

function statePositionM(slot: Slot, gpsS: number, laterS = 0): EcefM {
  if (slot.inclinationRad !== 0) return oblateCircleM(slot, gpsS, laterS);
  return [slot.radiusM * Math.cos(slot.nodeRad), slot.radiusM * Math.sin(slot.nodeRad), 0];
}

function stateEphemeris(satellite: string, slot: Slot, toeGpsS: number): StateEphemeris {
  const [x, y, z] = statePositionM(slot, toeGpsS);
  const before = statePositionM(slot, toeGpsS, -0.125);
  const [vx, vy, vz] = statePositionM(slot, toeGpsS, 0.125).map((after, axis) => (after - before[axis]) / 0.25);
  const message = systemOf(satellite) === 'R' ? 'FDMA' : 'SBAS';
  const state = { x, y, z, vx, vy, vz, ax: 0, ay: 0, az: 0 };
  return { kind: 'state', satellite, message, toeGpsS, tocGpsS: toeGpsS, channel: NaN, ...NO_CLOCK, ...state };
}

function slotOf(satellite: string): Slot {
  const slot = SLOTS.get(satellite);
  if (!slot) throw new RangeError(`The simulator has no satellite ${satellite}.`);
  return slot;
}

const hasStateVector = (satellite: string): boolean => 'RS'.includes(systemOf(satellite));

/** The orbit alone: the clock is zero and the GLONASS channel NaN. */
export function nominalEphemeris(satellite: string, toeGpsS: number): Ephemeris {
  return (hasStateVector(satellite) ? stateEphemeris : keplerEphemeris)(satellite, slotOf(satellite), toeGpsS);
}

/** A satellite's true position at any time within a day or two of `nearGpsS`. */
export function trajectory(satellite: string, nearGpsS: number): (gpsS: number) => EcefM {
  const slot = slotOf(satellite);
  if (hasStateVector(satellite)) return (gpsS) => statePositionM(slot, gpsS);
  const locate = broadcastTrajectory(keplerEphemeris(satellite, slot, nearGpsS));
  const positionM = new Float64Array(3);
  return (gpsS) => {
    locate(gpsS, positionM, 0);
    return [positionM[0], positionM[1], positionM[2]];
  };
}
