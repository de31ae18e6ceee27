/** The line that opens an epoch or an event (RINEX 2.11 table A2, RINEX 4.02 table A3). */
import {
  dayOfDate,
  fullYear,
  GPS_MINUS_BDT_S,
  leapSeconds,
  SECONDS_PER_DAY,
  TICKS_PER_DAY,
  TICKS_PER_SECOND,
} from '../../../gnss/time.js';
import { BLANK, POINT, ZERO, type Lines } from '../lines.js';
import type { TimeSystem } from './header.js';

export const EPOCH_MARK = 0x3e;
export const POWER_FAILURE = 1;
export const ANTENNA_MOVES = 2;
/** Lists slips that were already repaired, laid out like observations. */
export const REPAIRED_SLIPS = 6;

export interface EpochLine {
  /** GPS time; NaN for an event with no date. */
  day: number;
  ticks: number;
  flag: number;
  /** Satellites, or for flags 2 to 5 the header records that follow. */
  count: number;
}

const GPS_ERA_YEARS = { first: 1980, last: 2079 };

/** F11.7 seconds as ticks, without rounding. */
function readTicks(lines: Lines, column: number): number {
  if (lines.byte(column + 3) !== POINT) return NaN;
  const noUnits = lines.byte(column + 2) === BLANK;
  const whole = noUnits ? (isBlank(lines, column, column + 2) ? 0 : NaN) : lines.integer(column, 3);
  let ticks = whole >= 0 && whole <= 60 ? whole : NaN;
  for (let place = 4; place < 11; place++) {
    const byte = lines.byte(column + place);
    const digit = byte === BLANK ? 0 : byte - ZERO;
    ticks = digit >= 0 && digit <= 9 ? ticks * 10 + digit : NaN;
  }
  return ticks;
}

function isBlank(lines: Lines, from: number, to: number): boolean {
  for (let column = from; column < to; column++) if (lines.byte(column) !== BLANK) return false;
  return true;
}

/** Undefined unless the line is a valid epoch or event line. The first column is the caller's to check. */
export function readEpochLine(lines: Lines, version: number, timeSystem: TimeSystem): EpochLine | undefined {
  const monthAt = version < 3 ? 3 : 6;
  if (lines.byte(monthAt + 23) !== BLANK || lines.byte(monthAt + 24) !== BLANK) return undefined;
  const flag = lines.byte(monthAt + 25) - ZERO;
  const isEvent = flag > POWER_FAILURE && flag < REPAIRED_SLIPS;
  const count = isEvent && lines.length <= monthAt + 26 ? 0 : lines.integer(monthAt + 26, 3);
  if (!(flag >= 0 && flag <= REPAIRED_SLIPS && count >= 0)) return undefined;
  if (isEvent && isBlank(lines, 1, monthAt + 23)) return { day: NaN, ticks: NaN, flag, count };

  const written = lines.integer(1, monthAt - 1);
  const year = written >= 0 && version < 3 ? fullYear(written) : written;
  const hour = lines.integer(monthAt + 6, 3);
  const minute = lines.integer(monthAt + 9, 3);
  const day = dayOfDate(year, lines.integer(monthAt, 3), lines.integer(monthAt + 3, 3));
  const inRange = year >= GPS_ERA_YEARS.first && year <= GPS_ERA_YEARS.last && hour >= 0 && minute >= 0;
  const minuteS = hour * 3600 + minute * 60;
  if (!inRange || minute > 60 || minuteS > SECONDS_PER_DAY) return undefined;

  const toGpsS =
    timeSystem === 'GPS' ? 0 : timeSystem === 'BDT' ? GPS_MINUS_BDT_S : leapSeconds(day * SECONDS_PER_DAY + minuteS);
  const ticks = (minuteS + toGpsS) * TICKS_PER_SECOND + readTicks(lines, monthAt + 12);
  if (Number.isNaN(day + ticks)) return undefined;
  return { day: day + Math.floor(ticks / TICKS_PER_DAY), ticks: ticks % TICKS_PER_DAY, flag, count };
}

/** A satellite's three characters as one number, so that looking it up makes no string. */
export function satelliteKey(lines: Lines, column: number): number {
  const tens = lines.byte(column + 1);
  return (lines.byte(column) << 16) | ((tens === BLANK ? ZERO : tens) << 8) | lines.byte(column + 2);
}

export function satelliteText(key: number): string {
  return String.fromCharCode(key >> 16, (key >> 8) & 0xff, key & 0xff);
}
