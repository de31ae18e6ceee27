/**
 * Time scales. An instant is the seconds from 1970-01-01T00:00:00 to a clock's reading, every day counted as
 * 86,400 s; the name says which clock (`gpsS`, `utcS`). A `day` is the same count in whole days.
 */

export const SECONDS_PER_DAY = 86_400;
export const SECONDS_PER_WEEK = 604_800;
/** RINEX writes epochs to 100 ns; a day of such ticks is exact in a double. */
export const TICKS_PER_SECOND = 1e7;
export const TICKS_PER_DAY = SECONDS_PER_DAY * TICKS_PER_SECOND;
/** Start of GPS week 0, 1980-01-06. */
export const GPS_WEEK_ZERO_S = 315_964_800;
export const GPS_MINUS_BDT_S = 14;

/** Days on which GPS − UTC grew by one second (IERS Bulletin C). */
const LEAP_STARTS_UTC_S = (
  '1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 ' +
  '1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01'
)
  .split(' ')
  .map((month) => Date.parse(`${month}-01T00:00:00Z`) / 1000);

/** GPS − UTC at a UTC instant. */
export function leapSeconds(utcS: number): number {
  return LEAP_STARTS_UTC_S.findLastIndex((startS) => startS <= utcS) + 1;
}

export function utcToGpsS(utcS: number): number {
  return utcS + leapSeconds(utcS);
}

export function gpsToUtcS(gpsS: number): number {
  return gpsS - leapSeconds(gpsS - leapSeconds(gpsS));
}

/** The day of a calendar date (month from 1), or NaN if there is no such date. */
export function dayOfDate(year: number, month: number, dayOfMonth: number): number {
  const date = new Date(Date.UTC(year, month - 1, dayOfMonth));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === dayOfMonth;
  return exists ? date.getTime() / 1000 / SECONDS_PER_DAY : NaN;
}

/** The instant of a calendar reading, on that reading's own scale; NaN if it is no valid time. Second 60 is valid. */
export function secondsOfDate(
  year: number,
  month: number,
  dayOfMonth: number,
  hour = 0,
  minute = 0,
  second = 0,
): number {
  if (!(hour >= 0 && hour <= 24 && minute >= 0 && minute <= 60 && second >= 0 && second < 61)) return NaN;
  return dayOfDate(year, month, dayOfMonth) * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
}

/** Two-digit years run from 1980 to 2079 (RINEX 2.11 §6.5). */
export function fullYear(year: number): number {
  if (year >= 100) return year;
  return year + (year >= 80 ? 1900 : 2000);
}

export function dayOf(timeS: number): number {
  return Math.floor(timeS / SECONDS_PER_DAY);
}

/** `2020-01-01` */
export function formatDay(day: number): string {
  return formatTime(day * SECONDS_PER_DAY).slice(0, 10);
}

/** `2020-01-01T00:05:00`, with milliseconds only when there are some. */
export function formatTime(timeS: number): string {
  return new Date(Math.round(timeS * 1000)).toISOString().replace(/(\.000)?Z$/, '');
}

/** Reads `2015-03-17`, `2015/03/17`, `17.03.2015` or `2015-076`. NaN for anything else: `03/04/2015` has two readings. */
export function parseDay(text: string): number {
  const yearFirst = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text);
  if (yearFirst) return dayOfDate(Number(yearFirst[1]), Number(yearFirst[3]), Number(yearFirst[4]));
  const dayFirst = /^(\d\d?)\.(\d\d?)\.(\d{4})$/.exec(text);
  if (dayFirst) return dayOfDate(Number(dayFirst[3]), Number(dayFirst[2]), Number(dayFirst[1]));
  const ordinal = /^(\d{4})-(\d{3})$/.exec(text);
  if (!ordinal) return NaN;
  const [year, dayOfYear] = [Number(ordinal[1]), Number(ordinal[2])];
  const day = dayOfDate(year, 1, 1) + dayOfYear - 1;
  return dayOfYear >= 1 && day < dayOfDate(year + 1, 1, 1) ? day : NaN;
}

/** Reads a day, optionally followed by `T11`, `T11:00` or `T11:00:30.5` (or a space for the T); NaN otherwise. */
export function parseTime(text: string): number {
  const parts = /^([\d./-]+)(?:[T ](\d\d|\d(?=:))(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?)?$/i.exec(text);
  if (!parts) return NaN;
  const [, day, hour = '0', minute = '0', second = '0'] = parts;
  const intoDayS = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  return intoDayS <= SECONDS_PER_DAY ? parseDay(day) * SECONDS_PER_DAY + intoDayS : NaN;
}

const UNIT_SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: SECONDS_PER_DAY };

/** Reads `30s`, `5m`, `1.5h` or `2d` as seconds; NaN for anything else. */
export function parseDurationS(text: string): number {
  const parts = /^(\d+(?:\.\d+)?) ?(ms|s|min|m|h|d)$/i.exec(text);
  return parts ? Number(parts[1]) * UNIT_SECONDS[parts[2].toLowerCase()] : NaN;
}
