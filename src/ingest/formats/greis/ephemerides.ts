/** GREIS §3.4.7: [GE], [EN], [QE], [CN], [NE] and [WE]. */
import type { Ephemeris, KeplerEphemeris } from '../../../gnss/orbits/ephemeris.js';
import { satelliteName, type SystemLetter } from '../../../gnss/systems.js';
import { GPS_MINUS_BDT_S, SECONDS_PER_DAY, SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { stateAt } from '../rtcm/ephemerides.js';
import { glonassGpsS, nearest, nearestMoscow, ofShortWeek } from '../stream/calendar.js';
import { readStruct } from './frame.js';

const KEPLER =
  'u1:number i4:sentS u1:_ i2:_ i4:tocS i1:_ u1:health i2:week f4:_,clockDriftRate,clockDrift,clockBiasS i4:toeS i2:_ ' +
  'f8:sqrtA,eccentricity,m0,omega0,i0,omega f4:deltaN,omegaDot,iDot,crc,crs,cuc,cus,cic,cis';
const GLONASS =
  'u1:number i1:channel i2:dayOfCycle i4:_,ofDayS u1:health,_,_ f8:x,y,z f4:vx,vy,vz,ax,ay,az f8:_ f4:tau,clockDrift';
const SBAS = 'u1:number,_,_,_ i4:ofDayS f8:x,y,z f4:vx,vy,vz,ax,ay,az,clockBiasS,clockDrift i4:sentS u2:week';

const SYSTEMS: Partial<Record<string, SystemLetter>> = { GE: 'G', EN: 'E', QE: 'J', CN: 'C' };
export const EPHEMERIS_IDS = [...Object.keys(SYSTEMS), 'NE', 'WE'];

const GALILEO_TYPE_AT = 143;
/** Types 3 and 4 are the GIOVE test satellites, whose numbers later went to others. */
const GALILEO_MESSAGES = ['INAV', 'FNAV'];
const BEIDOU_FIRST_WEEK = 1356;
const SBAS_HEALTH_UNKNOWN = 0b10000;

function readKepler(system: SystemLetter, body: Buffer, nearGpsS: number): Ephemeris | undefined {
  const { number, sentS, tocS, toeS, week, ...elements } = readStruct(body, KEPLER);
  for (const name of ['m0', 'omega0', 'i0', 'omega', 'deltaN', 'omegaDot', 'iDot']) elements[name] *= Math.PI;
  const beidou = number <= 5 || number >= 59 ? 'D2' : 'D1';
  const message = system === 'E' ? GALILEO_MESSAGES[body[GALILEO_TYPE_AT]] : system === 'C' ? beidou : 'LNAV';
  if (!message) return undefined;
  const [behindS, firstWeek] = system === 'C' ? [GPS_MINUS_BDT_S, BEIDOU_FIRST_WEEK] : [0, 0];
  // The week may be that of the orbit or of its sending, which differ at a week's end.
  const writtenS = ofShortWeek(week + firstWeek, toeS + behindS, nearGpsS, NaN);
  const nearestS = nearest(toeS + behindS, SECONDS_PER_WEEK, nearGpsS);
  const straddles = Math.abs(toeS - sentS) > SECONDS_PER_WEEK / 2 && Math.abs(nearestS - writtenS) === SECONDS_PER_WEEK;
  const toeGpsS = straddles ? nearestS : writtenS;
  const head = { kind: 'kepler', satellite: satelliteName(system, system === 'J' ? number - 192 : number), message };
  const tocGpsS = nearest(tocS + behindS, SECONDS_PER_WEEK, toeGpsS);
  return { ...head, toeGpsS, tocGpsS, aDotMS: 0, deltaNDot: 0, ...elements } as KeplerEphemeris;
}

type Vectors = Record<'x' | 'y' | 'z' | 'vx' | 'vy' | 'vz' | 'ax' | 'ay' | 'az', number>;

const scaled = (vectors: Record<string, number>, unitM: number): Vectors =>
  Object.fromEntries(Object.entries(vectors).map(([name, value]) => [name, value * unitM])) as Vectors;

function readGlonass(body: Buffer, nearGpsS: number): Ephemeris {
  const { number, channel, dayOfCycle, ofDayS, health, tau, clockDrift, ...vectors } = readStruct(body, GLONASS);
  // The receiver repeats ephemerides from its memory, which may be days old.
  const cycle = Math.round((nearGpsS - glonassGpsS(0, dayOfCycle, ofDayS)) / (1461 * SECONDS_PER_DAY));
  const gpsS =
    dayOfCycle > 0 ? glonassGpsS(cycle, dayOfCycle, ofDayS) : nearestMoscow(ofDayS, SECONDS_PER_DAY, nearGpsS);
  const head = { satellite: satelliteName('R', number), message: 'FDMA', health: health & 1, channel };
  return stateAt(gpsS, { ...head, clockBiasS: 0 - tau, clockDrift, ...scaled(vectors, 1000) });
}

function readSbas(body: Buffer, nearGpsS: number): Ephemeris {
  const { number, ofDayS, clockBiasS, clockDrift, sentS, week, ...vectors } = readStruct(body, SBAS);
  const gpsS = nearest(ofDayS, SECONDS_PER_DAY, ofShortWeek(week, sentS, nearGpsS, NaN));
  const head = { satellite: satelliteName('S', number - 100), message: 'SBAS', health: SBAS_HEALTH_UNKNOWN };
  return stateAt(gpsS, { ...head, channel: NaN, clockBiasS, clockDrift, ...scaled(vectors, 1) });
}

export function readEphemeris(id: string, body: Buffer, nearGpsS: number): Ephemeris | undefined {
  const system = SYSTEMS[id];
  const ephemeris = system
    ? readKepler(system, body, nearGpsS)
    : (id === 'NE' ? readGlonass : readSbas)(body, nearGpsS);
  return ephemeris && /^.(?!00)\d\d$/.test(ephemeris.satellite) && ephemeris.toeGpsS > 0 ? ephemeris : undefined;
}
