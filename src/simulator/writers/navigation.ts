/** Mixed navigation files of RINEX 3.04 (tables A5 to A16). */
import type { Ephemeris, KeplerEphemeris, StateEphemeris } from '../../gnss/orbits/ephemeris.js';
import { systemOf } from '../../gnss/systems.js';
import {
  formatTime,
  GPS_MINUS_BDT_S,
  GPS_WEEK_ZERO_S,
  gpsToUtcS,
  leapSeconds,
  SECONDS_PER_DAY,
  SECONDS_PER_WEEK,
} from '../../gnss/time.js';
import { fixed, groupsOf, headerLine, labelLines, left } from './fields.js';

/** `groupDelayS` is TGD, Galileo's BGD or BeiDou's TGD1; 0 if left out. */
export type WrittenEphemeris = Ephemeris & { groupDelayS?: number };

const BEIDOU_WEEK_ZERO = 1356;
const ACCURACY_M = 2;
/** Galileo's data-source word: the message, and the signal pair that its clock refers to. */
const GALILEO_SOURCES = { INAV: 0x205, FNAV: 0x102 };

/** Fortran E19.12 */
function scientific(value: number): string {
  if (Number.isNaN(value)) return ' '.repeat(19);
  const text = (Math.abs(value) < 1e-99 ? 0 : value).toExponential(12).toUpperCase();
  return text.replace(/E([+-])(\d)$/, 'E$10$2').padStart(19);
}

/** The reading of the clock on which a satellite's records are dated. */
function systemTimeS(satellite: string, gpsS: number): number {
  if (systemOf(satellite) === 'R') return gpsToUtcS(gpsS);
  return systemOf(satellite) === 'C' ? gpsS - GPS_MINUS_BDT_S : gpsS;
}

function weekTime({ satellite, toeGpsS }: Ephemeris): { week: number; secondOfWeek: number } {
  const elapsedS = systemTimeS(satellite, toeGpsS) - GPS_WEEK_ZERO_S;
  return { week: Math.floor(elapsedS / SECONDS_PER_WEEK), secondOfWeek: elapsedS % SECONDS_PER_WEEK };
}

function keplerFields(e: KeplerEphemeris, delayS: number): number[] {
  const { week, secondOfWeek } = weekTime(e);
  const issue = Math.floor(secondOfWeek / 3600);
  const orbit = [
    [e.clockBiasS, e.clockDrift, e.clockDriftRate],
    [issue, e.crs, e.deltaN, e.m0],
    [e.cuc, e.eccentricity, e.cus, e.sqrtA],
    [secondOfWeek, e.cic, e.omega0, e.cis],
    [e.i0, e.crc, e.omega, e.omegaDot],
    [e.iDot],
  ].flat();
  const status = [ACCURACY_M, e.health, delayS];
  switch (systemOf(e.satellite)) {
    case 'E': {
      const sources = e.message === 'FNAV' ? GALILEO_SOURCES.FNAV : GALILEO_SOURCES.INAV;
      return [...orbit, sources, week, 0, ...status, delayS, secondOfWeek];
    }
    case 'C':
      return [...orbit, 0, week - BEIDOU_WEEK_ZERO, 0, ...status, 0, secondOfWeek, 1];
    default:
      return [...orbit, 1, week, 0, ...status, issue, secondOfWeek, 4];
  }
}

function stateFields(e: StateEphemeris): number[] {
  const inKm = (...metres: number[]): number[] => metres.map((value) => value / 1000);
  const { secondOfWeek } = weekTime(e);
  const [second, third] = systemOf(e.satellite) === 'R' ? [e.channel, 0] : [ACCURACY_M, (secondOfWeek >> 4) % 256];
  return [
    [e.clockBiasS, e.clockDrift, secondOfWeek],
    [...inKm(e.x, e.vx, e.ax), e.health],
    [...inKm(e.y, e.vy, e.ay), second],
    [...inKm(e.z, e.vz, e.az), third],
  ].flat();
}

function recordLines(ephemeris: WrittenEphemeris): string[] {
  const { satellite, tocGpsS, groupDelayS = 0 } = ephemeris;
  const numbers = ephemeris.kind === 'kepler' ? keplerFields(ephemeris, groupDelayS) : stateFields(ephemeris);
  const fields = numbers.map(scientific);
  const date = left(formatTime(systemTimeS(satellite, tocGpsS)).replace(/[-T:]/g, ' '), 19);
  const rest = groupsOf(fields.slice(3), 4).map((group) => `    ${group.join('')}`);
  return [`${satellite} ${date}${fields.slice(0, 3).join('')}`, ...rest];
}

/** The text of a day's file, labelled as simulated. */
export function writeNavigation(day: number, ephemerides: readonly WrittenEphemeris[]): string {
  const lines = [
    headerLine(left('     3.04', 20) + left('N: GNSS NAV DATA', 20) + 'M: MIXED', 'RINEX VERSION / TYPE'),
    ...labelLines(day),
    headerLine(fixed(leapSeconds(day * SECONDS_PER_DAY), 6), 'LEAP SECONDS'),
    headerLine('', 'END OF HEADER'),
    ...ephemerides.flatMap(recordLines),
  ];
  return `${lines.join('\n')}\n`;
}
