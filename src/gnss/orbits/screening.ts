/** Which broadcast ephemerides to believe. Merged files hold zero vectors, bit errors and records under the wrong PRN. */
import { distanceM, EARTH_ROTATION_RAD_S } from '../geodesy.js';
import { systemOf, type SystemLetter } from '../systems.js';
import { broadcastPositionM } from './broadcast.js';
import type { Ephemeris, KeplerEphemeris, StateEphemeris } from './ephemeris.js';

const GM_M3_S2 = 3.986004418e14;
const GEOSTATIONARY_RADIUS_M = 42_164_000;
/** 0.02° is 7 km at the least range; two sound ephemerides may err in opposite directions. */
const AGREEMENT_M = 10_000;
/** No manoeuvre opens such a distance within hours. */
const OTHER_SATELLITE_M = 1_000_000;

/** From below the perigee of Galileo's two eccentric satellites to above the apogee of QZSS. */
export function isOrbitRadius(radiusM: number): boolean {
  return radiusM > 20_000_000 && radiusM < 50_000_000;
}

/** Limits are several times what the Earth's oblateness, the Sun and the Moon can cause. */
function isPossibleKepler(orbit: KeplerEphemeris): boolean {
  const axisM = orbit.sqrtA ** 2;
  const below = (limit: number, ...values: number[]): boolean => values.every((value) => Math.abs(value) < limit);
  return (
    orbit.sqrtA > 0 &&
    orbit.eccentricity >= 0 &&
    isOrbitRadius(axisM * (1 - orbit.eccentricity)) &&
    isOrbitRadius(axisM * (1 + orbit.eccentricity)) &&
    below(7, orbit.i0, orbit.omega0, orbit.omega, orbit.m0) &&
    below(1e-6, orbit.deltaN, orbit.omegaDot, orbit.iDot) &&
    below(1e-3, orbit.cuc, orbit.cus, orbit.cic, orbit.cis) &&
    below(10_000, orbit.crc, orbit.crs) &&
    below(10, orbit.aDotMS) &&
    below(1e-10, orbit.deltaNDot)
  );
}

function isPossibleState({ satellite, x, y, z, vx, vy, vz, ax, ay, az }: StateEphemeris): boolean {
  const radiusM = Math.hypot(x, y, z);
  const accelerationMS2 = Math.hypot(ax, ay, az);
  if (systemOf(satellite) === 'S') {
    return (
      Math.abs(radiusM - GEOSTATIONARY_RADIUS_M) < 500_000 && Math.hypot(vx, vy, vz) < 1000 && accelerationMS2 < 0.1
    );
  }
  // GLONASS orbits are circular to 0.004: the inertial velocity is level and has the circular speed.
  const speedMS = Math.hypot(vx - EARTH_ROTATION_RAD_S * y, vy + EARTH_ROTATION_RAD_S * x, vz);
  const climbMS = (x * vx + y * vy + z * vz) / radiusM;
  return (
    Math.abs(radiusM - 25_510_000) < 500_000 &&
    Math.abs(speedMS - Math.sqrt(GM_M3_S2 / radiusM)) < 50 &&
    Math.abs(climbMS) < 80 &&
    accelerationMS2 < 1e-4
  );
}

/** Semi-major axes. Galileo's second is that of its two eccentric satellites, and is close to BeiDou's first. */
const NOMINAL_ORBITS: Partial<Record<SystemLetter, { axisM: number; minEccentricity?: number }[]>> = {
  G: [{ axisM: 26_560_000 }],
  E: [{ axisM: 29_600_000 }, { axisM: 27_978_000, minEccentricity: 0.1 }],
  C: [{ axisM: 27_906_000 }, { axisM: GEOSTATIONARY_RADIUS_M }],
  J: [{ axisM: GEOSTATIONARY_RADIUS_M }],
  I: [{ axisM: GEOSTATIONARY_RADIUS_M }],
};
/** Under half the distance from GPS to BeiDou. A satellite on its way to another slot is some 100 km off. */
const MAX_AXIS_OFFSET_M = 600_000;

function fitsSystem({ sqrtA, eccentricity }: KeplerEphemeris, system: SystemLetter): boolean {
  return (NOMINAL_ORBITS[system] ?? []).some(
    ({ axisM, minEccentricity = 0 }) =>
      Math.abs(sqrtA ** 2 - axisM) < MAX_AXIS_OFFSET_M && eccentricity >= minEccentricity,
  );
}

/** A sound orbit, but not one of the system that it is given for. */
export function isOfOtherSystem(ephemeris: Ephemeris): boolean {
  if (ephemeris.kind === 'kepler') {
    return isPossibleKepler(ephemeris) && !fitsSystem(ephemeris, systemOf(ephemeris.satellite));
  }
  return isPossibleState({ ...ephemeris, satellite: systemOf(ephemeris.satellite) === 'S' ? 'R' : 'S' });
}

/** Whether this satellite could be on this orbit. */
export function isPossible(ephemeris: Ephemeris): boolean {
  if (!Number.isFinite(ephemeris.toeGpsS)) return false;
  if (ephemeris.kind === 'state') return isPossibleState(ephemeris);
  return isPossibleKepler(ephemeris) && fitsSystem(ephemeris, systemOf(ephemeris.satellite));
}

/** Ephemerides in time order, each of which agrees with the one before. */
interface Chain {
  members: Ephemeris[];
  firstGpsS: number;
  lastGpsS: number;
  /** Distinct reference times, so that reading a record twice gives it no more weight. */
  votes: number;
}

function disagreementM(a: Ephemeris, b: Ephemeris): number {
  const midwayGpsS = (a.toeGpsS + b.toeGpsS) / 2;
  return distanceM(broadcastPositionM(a, midwayGpsS), broadcastPositionM(b, midwayGpsS));
}

function linkChains(sorted: Ephemeris[], reachS: number): Chain[] {
  const chains: Chain[] = [];
  let open: Chain[] = [];
  for (const ephemeris of sorted) {
    const { toeGpsS } = ephemeris;
    open = open.filter((chain) => toeGpsS - chain.lastGpsS <= reachS);
    const chain = open.find(({ members }) => disagreementM(members[members.length - 1], ephemeris) < AGREEMENT_M);
    if (chain) {
      if (toeGpsS > chain.lastGpsS) chain.votes++;
      chain.lastGpsS = toeGpsS;
      chain.members.push(ephemeris);
    } else {
      const started = { members: [ephemeris], firstGpsS: toeGpsS, lastGpsS: toeGpsS, votes: 1 };
      chains.push(started);
      open.push(started);
    }
  }
  return chains;
}

function spans(chain: Chain, gpsS: number, marginS: number): boolean {
  return gpsS >= chain.firstGpsS - marginS && gpsS <= chain.lastGpsS + marginS;
}

/** A record inside a rival's span is contradicted; one just beside it only if a manoeuvre is no fair explanation. */
function contradicts(rival: Chain, ephemeris: Ephemeris, isAlone: boolean, maxAgeS: number): boolean {
  if (!spans(rival, ephemeris.toeGpsS, maxAgeS)) return false;
  if (isAlone || spans(rival, ephemeris.toeGpsS, 0)) return true;
  const facing = rival.members[ephemeris.toeGpsS < rival.firstGpsS ? 0 : rival.members.length - 1];
  return disagreementM(facing, ephemeris) > OTHER_SATELLITE_M;
}

/**
 * A chain's rivals are those with at least as many votes. It is dropped whole if they contradict half of it, and
 * otherwise loses only what lies inside their spans, so both sides of a manoeuvre or of a reassigned PRN stand.
 * Takes one satellite's ephemerides in time order, and keeps that order.
 */
export function withoutContradicted(sorted: Ephemeris[], maxAgeS: number): Ephemeris[] {
  const chains = linkChains(sorted, 2 * maxAgeS);
  if (chains.length === 1) return sorted;
  const kept = new Set<Ephemeris>();
  for (const chain of chains) {
    const rivals = chains.filter((other) => other !== chain && other.votes >= chain.votes);
    const doubted = chain.members.filter((one) =>
      rivals.some((rival) => contradicts(rival, one, chain.votes === 1, maxAgeS)),
    );
    if (2 * new Set(doubted.map(({ toeGpsS }) => toeGpsS)).size >= chain.votes) continue;
    for (const one of chain.members) if (!rivals.some((rival) => spans(rival, one.toeGpsS, 0))) kept.add(one);
  }
  return sorted.filter((ephemeris) => kept.has(ephemeris));
}
