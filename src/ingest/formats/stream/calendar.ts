/** Receivers give times modulo a day, a week or 1,024 weeks. These find the whole time. */
import { GPS_WEEK_ZERO_S, gpsToUtcS, SECONDS_PER_DAY, SECONDS_PER_WEEK, utcToGpsS } from '../../../gnss/time.js';
import type { DecoderOptions } from './events.js';

const MOSCOW_MINUS_UTC_S = 10_800;
/** A stream whose time of day or week is this close to the computer's clock is taken to be of today. */
export const CLOCK_AGREEMENT_S = 600;

/** The instant nearest `nearS` that lies `offsetS` into a day or a GPS week. */
export function nearest(offsetS: number, periodS: number, nearS: number): number {
  const firstS = GPS_WEEK_ZERO_S + offsetS;
  return firstS + periodS * Math.round((nearS - firstS) / periodS);
}

/** GLONASS keeps UTC plus three hours, leap seconds included. */
export function nearestMoscow(offsetS: number, periodS: number, nearGpsS: number): number {
  return utcToGpsS(nearest(offsetS - MOSCOW_MINUS_UTC_S, periodS, gpsToUtcS(nearGpsS)));
}

/** `dayOfCycle` counts from 1 in four-year cycles, of which the first began in 1996. */
export function glonassGpsS(cycle: number, dayOfCycle: number, ofDayS: number): number {
  const startS = Date.UTC(1992 + 4 * cycle, 0, dayOfCycle) / 1000;
  return utcToGpsS(startS + ofDayS - MOSCOW_MINUS_UTC_S);
}

/** The era nearest `nearGpsS`, or with NaN the latest that is not in the future. */
export function ofShortWeek(week: number, ofWeekS: number, nearGpsS: number, nowGpsS: number): number {
  const eraS = 1024 * SECONDS_PER_WEEK;
  const centreS = Number.isNaN(nearGpsS) ? nowGpsS + 2 * SECONDS_PER_WEEK - eraS / 2 : nearGpsS;
  return nearest(week * SECONDS_PER_WEEK + ofWeekS, eraS, centreS);
}

/** NaN if no day was given. */
export function noonOf({ day = NaN }: DecoderOptions): number {
  return (day + 0.5) * SECONDS_PER_DAY;
}
