/** Multiple Signal Messages 4 to 7 (RTCM 10403.3 §3.5.12). */
import { SPEED_OF_LIGHT_M_S } from '../../../gnss/signals.js';
import { satelliteName, type SystemLetter } from '../../../gnss/systems.js';
import { GPS_MINUS_BDT_S, SECONDS_PER_DAY, SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { nearest, nearestMoscow } from '../stream/calendar.js';
import type { Losses } from '../stream/events.js';
import type { LockTime } from '../stream/lock-times.js';
import type { Cell, ObservationMessage, Stamp } from './cell.js';
import type { Bits } from './frame.js';

/** In the order of their message numbers: 107x, 108x and so on. */
const SYSTEMS: SystemLetter[] = ['G', 'R', 'E', 'S', 'J', 'C', 'I'];

const byId = (list: string): Map<number, string> =>
  new Map(list.split(' ').map((entry) => [parseInt(entry), entry.slice(-2)]));

const SIGNALS: Record<SystemLetter, Map<number, string>> = {
  G: byId('2=1C 3=1P 4=1W 8=2C 9=2P 10=2W 15=2S 16=2L 17=2X 22=5I 23=5Q 24=5X 30=1S 31=1L 32=1X'),
  R: byId('2=1C 3=1P 8=2C 9=2P'),
  E: byId('2=1C 3=1A 4=1B 5=1X 6=1Z 8=6C 9=6A 10=6B 11=6X 12=6Z 14=7I 15=7Q 16=7X 18=8I 19=8Q 20=8X 22=5I 23=5Q 24=5X'),
  S: byId('2=1C 22=5I 23=5Q 24=5X'),
  J: byId('2=1C 3=1E 9=6S 10=6L 11=6X 15=2S 16=2L 17=2X 22=5I 23=5Q 24=5X 30=1S 31=1L 32=1X'),
  C: byId('2=2I 3=2Q 4=2X 8=6I 9=6Q 10=6X 14=7I 15=7Q 16=7X 22=5D 23=5P 24=5X 25=7D 30=1D 31=1P 32=1X'),
  I: byId('8=9A 22=5A'),
};

const M_PER_MS = SPEED_OF_LIGHT_M_S / 1000;
const INVALID_MS = 255;

/** 1 to 7, or 0 for any other message. */
export function msmLevel(type: number): number {
  return type > 1070 && type < 1140 && type % 10 < 8 ? type % 10 : 0;
}

/** DF402 */
function coarseLock(indicator: number): LockTime {
  return [indicator === 0 ? 0 : 0.016 * 2 ** indicator, indicator === 15 ? Infinity : 0.032 * 2 ** indicator];
}

/** DF407: the step doubles every 32 values. */
function fineLock(indicator: number): LockTime {
  const doublings = Math.max(0, (indicator >> 5) - 1);
  const leastMs = 2 ** doublings * (indicator - 32 * doublings);
  return [leastMs / 1000, indicator >= 704 ? Infinity : (leastMs + 2 ** doublings) / 1000];
}

function readStamp(bits: Bits, system: SystemLetter): Stamp {
  if (system === 'R') {
    // The day of the week is passed over: Swift's Piksi sends a wrong one.
    const ofDayS = bits.skip(3).unsigned(27) / 1000;
    return { periodS: SECONDS_PER_DAY, place: (near) => nearestMoscow(ofDayS, SECONDS_PER_DAY, near) };
  }
  const ofWeekS = bits.unsigned(30) / 1000 + (system === 'C' ? GPS_MINUS_BDT_S : 0);
  return { periodS: SECONDS_PER_WEEK, place: (near) => nearest(ofWeekS, SECONDS_PER_WEEK, near) };
}

export function readMsm(bits: Bits, losses: Losses): ObservationMessage {
  const system = SYSTEMS[Math.floor(bits.type / 10) - 107];
  const [isFine, hasRates] = [bits.type % 10 >= 6, bits.type % 2 === 1];
  const stamp = readStamp(bits.skip(12), system);
  const more = bits.unsigned(1) === 1;
  const satellites = bits.skip(18).mask(64);
  const signals = bits.mask(32);
  const places = bits.mask(satellites.length * signals.length);

  const wholeMs = satellites.map(() => bits.unsigned(8));
  const extended = satellites.map(() => (hasRates ? bits.unsigned(4) : NaN));
  const roughMs = wholeMs.map((whole) => (whole === INVALID_MS ? NaN : whole) + bits.unsigned(10) / 1024);
  const roughMS = satellites.map(() => (hasRates ? bits.signedOrNaN(14) : NaN));
  const codesMs = places.map(() => (isFine ? bits.signedOrNaN(20) * 2 ** -29 : bits.signedOrNaN(15) * 2 ** -24));
  const phasesMs = places.map(() => (isFine ? bits.signedOrNaN(24) * 2 ** -31 : bits.signedOrNaN(22) * 2 ** -29));
  const locks = places.map(() => (isFine ? fineLock(bits.unsigned(10)) : coarseLock(bits.unsigned(4))));
  const halves = places.map(() => bits.unsigned(1) === 1);
  const snrs = places.map(() => (isFine ? bits.unsigned(10) / 16 : bits.unsigned(6)) || NaN);
  const ratesMS = places.map(() => (hasRates ? bits.signedOrNaN(15) * 1e-4 : NaN));

  const cells = places.flatMap((place, cell): Cell | [] => {
    const [at, id] = [Math.floor((place - 1) / signals.length), signals[(place - 1) % signals.length]];
    const signal = SIGNALS[system].get(id);
    if (!signal) {
      losses.add(`observations of the reserved signal ${id} in message ${bits.type}`);
      return [];
    }
    return {
      // SBAS starts at PRN 120.
      satellite: satelliteName(system, satellites[at] + (system === 'S' ? 19 : 0)),
      signal,
      glonassChannel: system === 'R' && extended[at] <= 13 ? extended[at] - 7 : undefined,
      codeM: (roughMs[at] + codesMs[cell]) * M_PER_MS,
      phaseM: (roughMs[at] + phasesMs[cell]) * M_PER_MS,
      rateMS: roughMS[at] + ratesMS[cell],
      snrDbHz: snrs[cell],
      lock: locks[cell],
      halfCycle: halves[cell],
    };
  });
  return { stamp, more, cells };
}
