/** Broadcast ephemerides: messages 1019, 1020 and 1041 to 1046. */
import type { Ephemeris, KeplerEphemeris, StateEphemeris } from '../../../gnss/orbits/ephemeris.js';
import { satelliteName, type SystemLetter } from '../../../gnss/systems.js';
import { GPS_MINUS_BDT_S, GPS_WEEK_ZERO_S, SECONDS_PER_DAY, SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { glonassGpsS, nearest, nearestMoscow, ofShortWeek } from '../stream/calendar.js';
import type { Bits } from './frame.js';

/** `name:bits:exponent`: a signed field in units of 2^exponent, unsigned if its bits end in `u`. `_` is not kept. */
const plane = (harmonic: string, radial: string, toe: string): string =>
  `crs:${radial} deltaN:16:-43 m0:32:-31 cuc:${harmonic} eccentricity:32u:-33 cus:${harmonic} sqrtA:32u:-19 toe:${toe} ` +
  `cic:${harmonic} omega0:32:-31 cis:${harmonic} i0:32:-31 crc:${radial} omega:32:-31 omegaDot:24:-43`;
const GPS_CLOCK = 'toc:16u:4 clockDriftRate:8:-55 clockDrift:16:-43 clockBiasS:22:-31';
const GPS_PLANE = plane('16:-29', '16:-5', '16u:4');
const GALILEO =
  'number:6u week:12u _:18 iDot:14:-43 toc:14u clockDriftRate:6:-59 clockDrift:21:-46 clockBiasS:31:-34 ' +
  plane('16:-29', '16:-5', '14u');
const BEIDOU =
  'number:6u week:13u _:4 iDot:14:-43 _:5 toc:17u:3 clockDriftRate:11:-66 clockDrift:22:-50 clockBiasS:24:-33 _:5 ' +
  `${plane('18:-31', '18:-6', '17u:3')} _:20 health:1u`;
const NAVIC =
  'number:6u week:10u clockBiasS:22:-31 clockDrift:16:-43 clockDriftRate:8:-55 _:4 toc:16u:4 _:8 deltaN:22:-41 _:18 ' +
  'health:2u cuc:15:-28 cus:15:-28 cic:15:-28 cis:15:-28 crc:15:-4 crs:15:-4 iDot:14:-43 m0:32:-31 toe:16u:4 ' +
  'eccentricity:32u:-33 sqrtA:32u:-19 omega0:32:-31 omega:32:-31 omegaDot:22:-41 i0:32:-31';

const KEPLER: Partial<Record<number, [system: SystemLetter, message: string, layout: string]>> = {
  1019: ['G', 'LNAV', `number:6u week:10u _:6 iDot:14:-43 _:8 ${GPS_CLOCK} _:10 ${GPS_PLANE} _:8 health:6u`],
  1041: ['I', 'LNAV', NAVIC],
  1042: ['C', 'D1', BEIDOU],
  // The number that BeiDou's message had as a draft.
  63: ['C', 'D1', BEIDOU],
  1044: ['J', 'LNAV', `number:4u ${GPS_CLOCK} _:8 ${GPS_PLANE} iDot:14:-43 _:2 week:10u _:4 health:6u`],
  // The exponents move each flag to its place in RINEX's health word.
  1045: ['E', 'FNAV', `${GALILEO} _:10 health:2u:4 health:1u:3`],
  1046: ['E', 'INAV', `${GALILEO} _:20 health:2u:7 health:1u:6 health:2u:1 health:1u`],
};

const SEMICIRCLES = ['deltaN', 'm0', 'omega0', 'i0', 'omega', 'omegaDot', 'iDot'];
/** The GPS week in which a system's own week 0 began, where its count is long enough not to roll over. */
const FIRST_WEEK: Partial<Record<SystemLetter, number>> = { E: 1024, C: 1356 };
/** A toe this early in the week is sent in the week before, and under that week's number. */
const EARLY_TOE_S = 3600;
const SBAS_HEALTH_UNKNOWN = 0b10000;

export interface EphemerisMessage {
  /** Its reference time by its own fields; NaN if they do not settle it. */
  ownGpsS: number;
  place(nearGpsS: number): Ephemeris;
}

function readFields(bits: Bits, layout: string): Record<string, number> {
  const fields: Record<string, number> = {};
  for (const field of layout.split(' ')) {
    const [name, width, exponent = '0'] = field.split(':');
    const raw = width.endsWith('u') ? bits.unsigned(parseInt(width)) : bits.signed(Number(width));
    const scale = 2 ** Number(exponent) * (SEMICIRCLES.includes(name) ? Math.PI : 1);
    if (name !== '_') fields[name] = (fields[name] ?? 0) + raw * scale;
  }
  return fields;
}

function readKepler(bits: Bits, eraGpsS: number, nowGpsS: number): EphemerisMessage {
  const [system, usual, layout] = KEPLER[bits.type]!;
  const { number, week, toe, toc, ...elements } = readFields(bits, layout);
  const [toeS, tocS] = [toe, toc].map((s) => (system === 'E' ? 60 * s : system === 'C' ? s + GPS_MINUS_BDT_S : s));
  const firstWeek = FIRST_WEEK[system];
  const byWeek = (nearGpsS: number): number =>
    firstWeek === undefined
      ? ofShortWeek(week, toeS, nearGpsS, nowGpsS)
      : GPS_WEEK_ZERO_S + (firstWeek + week) * SECONDS_PER_WEEK + toeS;
  const message = system === 'C' && (number <= 5 || number >= 59) ? 'D2' : usual;
  return {
    ownGpsS: toeS < EARLY_TOE_S ? NaN : byWeek(eraGpsS),
    place(nearGpsS) {
      const [writtenS, nearestS] = [byWeek(nearGpsS), nearest(toeS, SECONDS_PER_WEEK, nearGpsS)];
      const atWeekEnd = Math.min(toeS, SECONDS_PER_WEEK - toeS) < 4 * EARLY_TOE_S;
      const toeGpsS = atWeekEnd && Math.abs(nearestS - writtenS) === SECONDS_PER_WEEK ? nearestS : writtenS;
      const head = { kind: 'kepler', satellite: satelliteName(system, number), message, toeGpsS };
      const tocGpsS = nearest(tocS, SECONDS_PER_WEEK, toeGpsS);
      return { ...head, tocGpsS, aDotMS: 0, deltaNDot: 0, ...elements } as KeplerEphemeris;
    },
  };
}

type State = Omit<StateEphemeris, 'kind' | 'toeGpsS' | 'tocGpsS' | 'clockDriftRate'>;

export function stateAt(gpsS: number, state: State): StateEphemeris {
  return { kind: 'state', toeGpsS: gpsS, tocGpsS: gpsS, clockDriftRate: 0, ...state };
}

function readGlonass(bits: Bits): EphemerisMessage {
  const [satellite, channel] = [satelliteName('R', bits.unsigned(6)), bits.unsigned(5) - 7];
  const [health, ofDayS] = [bits.skip(16).unsigned(1), bits.skip(1).unsigned(7) * 900];
  const metres = (width: number, exponent: number): number => bits.signMagnitude(width) * 2 ** exponent * 1000;
  const [vx, x, ax, vy, y, ay, vz, z, az] = [0, 1, 2].flatMap(() => [metres(24, -20), metres(27, -11), metres(5, -30)]);
  const clockDrift = bits.skip(1).signMagnitude(11) * 2 ** -40;
  const clockBiasS = 0 - bits.skip(3).signMagnitude(22) * 2 ** -30;
  const [dayOfCycle, hasCycle] = [bits.skip(15).unsigned(11), bits.skip(2).unsigned(1)];
  const cycle = bits.skip(43).unsigned(5);
  const state = {
    satellite,
    message: 'FDMA',
    clockBiasS,
    clockDrift,
    health,
    x,
    y,
    z,
    vx,
    vy,
    vz,
    ax,
    ay,
    az,
    channel,
  };
  return {
    ownGpsS: hasCycle && cycle > 0 && dayOfCycle > 0 ? glonassGpsS(cycle, dayOfCycle, ofDayS) : NaN,
    place: (nearGpsS) => stateAt(nearestMoscow(ofDayS, SECONDS_PER_DAY, nearGpsS), state),
  };
}

function readSbas(bits: Bits): EphemerisMessage {
  const [satellite, ofDayS] = [satelliteName('S', bits.unsigned(6) + 20), bits.skip(8).unsigned(13) * 16];
  const triple = (width: number, unit: number, zWidth: number, zUnit: number): number[] => [
    bits.signed(width) * unit,
    bits.signed(width) * unit,
    bits.signed(zWidth) * zUnit,
  ];
  bits.skip(4);
  const [[x, y, z], [vx, vy, vz]] = [triple(30, 0.08, 25, 0.4), triple(17, 0.000625, 18, 0.004)];
  const [ax, ay, az] = triple(10, 0.0000125, 10, 0.0000625);
  const clock = { clockBiasS: bits.signed(12) * 2 ** -31, clockDrift: bits.signed(8) * 2 ** -40 };
  const state = { satellite, message: 'SBAS', ...clock, health: SBAS_HEALTH_UNKNOWN, x, y, z, vx, vy, vz, ax, ay, az };
  return { ownGpsS: NaN, place: (near) => stateAt(nearest(ofDayS, SECONDS_PER_DAY, near), { ...state, channel: NaN }) };
}

/** Undefined for any other message. `eraGpsS`, which may be NaN, settles a week given modulo 1024. */
export function readEphemeris(bits: Bits, eraGpsS: number, nowGpsS: number): EphemerisMessage | undefined {
  if (bits.type === 1020) return readGlonass(bits);
  if (bits.type === 1043) return readSbas(bits);
  return KEPLER[bits.type] && readKepler(bits, eraGpsS, nowGpsS);
}
