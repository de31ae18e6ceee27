/** Where each navigation message keeps its values (the RINEX 4.02 appendix; versions 2 and 3 have the same places). */
import { expected, FormatError } from '../../../base/problems.js';
import type { Ephemeris, KeplerEphemeris, StateEphemeris } from '../../../gnss/orbits/ephemeris.js';
import { systemOf, type SystemLetter } from '../../../gnss/systems.js';
import { GPS_MINUS_BDT_S, GPS_WEEK_ZERO_S, SECONDS_PER_WEEK, utcToGpsS } from '../../../gnss/time.js';
import { FIELDS_PER_LINE, type NavigationRecord } from './records.js';

interface Layout {
  /** The allowed numbers of lines. */
  lines: number[];
  /** The line, from 0, whose second field is a Keplerian message's health. */
  healthLine?: number;
  /** Has rates of the semi-major axis and of the mean motion. */
  rates?: boolean;
  /** One time serves orbit and clock, and the usual place of toe holds something else. */
  toeIsToc?: boolean;
}

const LEGACY: Layout = { lines: [8], healthLine: 6 };
const CNAV: Layout = { lines: [9], healthLine: 6, rates: true, toeIsToc: true };
const CNAV_2: Layout = { ...CNAV, lines: [10] };
const BEIDOU_CNAV: Layout = { lines: [10], healthLine: 8, rates: true };

const LAYOUTS: Record<SystemLetter, Record<string, Layout>> = {
  G: { LNAV: LEGACY, CNAV, CNV2: CNAV_2 },
  J: { LNAV: LEGACY, CNAV, CNV2: CNAV_2 },
  E: { INAV: LEGACY, FNAV: LEGACY },
  C: { D1: LEGACY, D2: LEGACY, CNV1: BEIDOU_CNAV, CNV2: BEIDOU_CNAV, CNV3: { lines: [9], healthLine: 7, rates: true } },
  I: { LNAV: { ...LEGACY, lines: [7, 8] }, L1NV: CNAV },
  // Version 3.05 added a fifth line to FDMA, which the IGS's merged files of that version may lack.
  R: { FDMA: { lines: [4, 5] }, L1OC: { lines: [9] }, L3OC: { lines: [9] } },
  S: { SBAS: { lines: [4] } },
};

/** The two are nearly always equal, but DLR's merged files pair Galileo orbits with clocks from hours away. */
const MAX_TOE_FROM_TOC_S = 86_400;
const GALILEO_FNAV_SOURCE = 0b10;
const M_PER_KM = 1000;

function optional({ fields }: NavigationRecord, line: number, field: number): number {
  return fields[line * FIELDS_PER_LINE + field];
}

function required(record: NavigationRecord, line: number, field: number): number {
  const value = optional(record, line, field);
  if (Number.isNaN(value)) throw new FormatError(expected(`a number in field ${field + 1}`, ''), record.line + line);
  return value;
}

function inferMessage(record: NavigationRecord): string {
  const system = systemOf(record.satellite);
  const number = Number(record.satellite.slice(1));
  if (system === 'E') return optional(record, 5, 1) & GALILEO_FNAV_SOURCE ? 'FNAV' : 'INAV';
  if (system === 'C') return number <= 5 || number >= 59 ? 'D2' : 'D1';
  return Object.keys(LAYOUTS[system])[0];
}

/** The week field is ignored: writers give it modulo 1024, on another system's count, or for the time of reception. */
function readToeS(record: NavigationRecord): number {
  const ofWeekS = required(record, 3, 0);
  const weeks = Math.round((record.epochS - GPS_WEEK_ZERO_S - ofWeekS) / SECONDS_PER_WEEK);
  const toeS = GPS_WEEK_ZERO_S + weeks * SECONDS_PER_WEEK + ofWeekS;
  if (Math.abs(toeS - record.epochS) <= MAX_TOE_FROM_TOC_S) return toeS;
  throw new FormatError(expected("a toe within a day of the record's epoch", String(ofWeekS)), record.line + 3);
}

function toKepler(record: NavigationRecord, message: string, layout: Layout, healthLine: number): KeplerEphemeris {
  const at = (line: number, field: number): number => required(record, line, field);
  const behindGpsS = systemOf(record.satellite) === 'C' ? GPS_MINUS_BDT_S : 0;
  return {
    kind: 'kepler',
    satellite: record.satellite,
    message,
    toeGpsS: (layout.toeIsToc ? record.epochS : readToeS(record)) + behindGpsS,
    tocGpsS: record.epochS + behindGpsS,
    clockBiasS: at(0, 1),
    clockDrift: at(0, 2),
    clockDriftRate: optional(record, 0, 3) || 0,
    health: optional(record, healthLine, 1),
    aDotMS: layout.rates ? at(1, 0) : 0,
    crs: at(1, 1),
    deltaN: at(1, 2),
    m0: at(1, 3),
    cuc: at(2, 0),
    eccentricity: at(2, 1),
    cus: at(2, 2),
    sqrtA: at(2, 3),
    cic: at(3, 1),
    omega0: at(3, 2),
    cis: at(3, 3),
    i0: at(4, 0),
    crc: at(4, 1),
    omega: at(4, 2),
    omegaDot: at(4, 3),
    iDot: at(5, 0),
    deltaNDot: layout.rates ? at(5, 1) : 0,
  };
}

/** Some converters write the channel as an unsigned byte. Channels ran up to 24 until 1998. */
function readChannel(record: NavigationRecord): number {
  const written = optional(record, 2, 3);
  const channel = written > 127 ? written - 256 : written;
  return Number.isInteger(channel) && channel >= -7 && channel <= 24 ? channel : NaN;
}

function toState(record: NavigationRecord, message: string): StateEphemeris {
  const metres = (line: number, field: number): number => required(record, line, field) * M_PER_KM;
  const gpsS = message === 'SBAS' ? record.epochS : utcToGpsS(record.epochS);
  const isCdma = message === 'L1OC' || message === 'L3OC';
  return {
    kind: 'state',
    satellite: record.satellite,
    message,
    toeGpsS: gpsS,
    tocGpsS: gpsS,
    clockBiasS: required(record, 0, 1),
    clockDrift: required(record, 0, 2),
    // The other messages keep a time of transmission there.
    clockDriftRate: isCdma ? required(record, 0, 3) : 0,
    health: optional(record, 1, 3),
    x: metres(1, 0),
    vx: metres(1, 1),
    ax: metres(1, 2),
    y: metres(2, 0),
    vy: metres(2, 1),
    ay: metres(2, 2),
    z: metres(3, 0),
    vz: metres(3, 1),
    az: metres(3, 2),
    channel: message === 'FDMA' ? readChannel(record) : NaN,
  };
}

/** Throws a FormatError that concerns this record alone. */
export function toEphemeris(record: NavigationRecord): Ephemeris {
  const layouts = LAYOUTS[systemOf(record.satellite)];
  const message = record.message ?? inferMessage(record);
  if (!Object.hasOwn(layouts, message)) {
    const known = Object.keys(layouts).join(', ');
    throw new FormatError(expected(`a message type of ${record.satellite} (${known})`, message), record.line - 1);
  }
  const layout = layouts[message];
  const lineCount = record.fields.length / FIELDS_PER_LINE;
  if (!layout.lines.includes(lineCount)) {
    const wanted = `${layout.lines.join(' or ')} lines for ${record.satellite} ${message}`;
    throw new FormatError(expected(wanted, String(lineCount)), record.line);
  }
  return layout.healthLine === undefined
    ? toState(record, message)
    : toKepler(record, message, layout, layout.healthLine);
}
