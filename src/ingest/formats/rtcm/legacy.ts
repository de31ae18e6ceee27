/** Messages 1002 and 1004 (GPS and SBAS), and 1010 and 1012 (GLONASS): RTCM 10403.3 §3.5.1 and §3.5.4. */
import { satelliteName } from '../../../gnss/systems.js';
import { SECONDS_PER_DAY, SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { nearest, nearestMoscow } from '../stream/calendar.js';
import type { LockTime } from '../stream/lock-times.js';
import type { Cell, ObservationMessage } from './cell.js';
import type { Bits } from './frame.js';

export const LEGACY_TYPES = [1002, 1004, 1010, 1012];

const GPS = { timeBits: 30, codeBits: 24, ambiguityBits: 8, modulusM: 299_792.458, l2: ['2X', '2P', '2D', '2W'] };
const GLONASS = { timeBits: 27, codeBits: 25, ambiguityBits: 7, modulusM: 599_584.916, l2: ['2C', '2P'] };
/** Satellite 40 is PRN 120. */
const FIRST_SBAS = 40;

/** DF013: the step doubles every 24 values. */
function lockOf(indicator: number): LockTime {
  if (indicator === 127) return [937, Infinity];
  const doublings = Math.floor(indicator / 24);
  const leastS = 2 ** doublings * (indicator - 24 * doublings + 24) - 24;
  return [leastS, leastS + 2 ** doublings];
}

function readSatellite(bits: Bits, isGlonass: boolean, hasL2: boolean): Cell[] {
  const { codeBits, ambiguityBits, modulusM, l2 } = isGlonass ? GLONASS : GPS;
  const id = bits.unsigned(6);
  const satellite = id >= FIRST_SBAS ? satelliteName('S', id - 20) : satelliteName(isGlonass ? 'R' : 'G', id);
  const signal = bits.unsigned(1) ? '1P' : '1C';
  const channel = isGlonass ? bits.unsigned(5) - 7 : undefined;
  const [partM, phaseM, lock] = [bits.unsigned(codeBits) * 0.02, bits.signedOrNaN(20) * 0.0005, bits.unsigned(7)];
  const baseM = partM + bits.unsigned(ambiguityBits) * modulusM;
  const glonassChannel = id < FIRST_SBAS ? channel : undefined;
  const cell = (signal: string, codeM: number, phaseM: number, lock: number): Cell => ({
    ...{ satellite, signal, glonassChannel, baseM, codeM: baseM + codeM, phaseM: baseM + phaseM },
    ...{ rateMS: NaN, snrDbHz: bits.unsigned(8) / 4 || NaN, lock: lockOf(lock), halfCycle: false },
  });
  const cells = [cell(signal, 0, phaseM, lock)];
  if (hasL2) {
    cells.push(
      cell(l2[bits.unsigned(2)], bits.signedOrNaN(14) * 0.02, bits.signedOrNaN(20) * 0.0005, bits.unsigned(7)),
    );
  }
  // SBAS has no L2, whatever the fields hold.
  return cells.filter(({ signal }, at) => id > 0 && signal !== undefined && (at === 0 || id < FIRST_SBAS));
}

export function readLegacy(bits: Bits): ObservationMessage {
  const isGlonass = bits.type >= 1010;
  const offsetS = bits.skip(12).unsigned((isGlonass ? GLONASS : GPS).timeBits) / 1000;
  const [more, count] = [bits.unsigned(1) === 1, bits.unsigned(5)];
  bits.skip(4);
  const hasL2 = bits.type === 1004 || bits.type === 1012;
  const cells = Array.from({ length: count }, () => readSatellite(bits, isGlonass, hasL2)).flat();
  const periodS = isGlonass ? SECONDS_PER_DAY : SECONDS_PER_WEEK;
  const place = (nearGpsS: number): number => (isGlonass ? nearestMoscow : nearest)(offsetS, periodS, nearGpsS);
  return { stamp: { periodS, place }, more, cells };
}
