/** The IERS list, `leap-seconds.list`. */
import { dayOf, formatDay, leapSeconds, GPS_WEEK_ZERO_S } from '../../../gnss/time.js';
import { expected, type Warnings } from '../problems.js';
import { dataLinesOf } from './text.js';

const SECONDS_1900_TO_1970 = 2_208_988_800;
const TAI_MINUS_GPS_S = 19;

export interface Leap {
  utcS: number;
  taiMinusUtcS: number;
}

export interface LeapList {
  leaps: Leap[];
  expiresUtcS: number;
}

/** What to tell the user about each leap second that the built-in table does not share. */
export function leapDisagreements(leaps: Leap[]): string[] {
  return leaps
    .filter(({ utcS, taiMinusUtcS }) => utcS > GPS_WEEK_ZERO_S && taiMinusUtcS - TAI_MINUS_GPS_S !== leapSeconds(utcS))
    .map(
      ({ utcS, taiMinusUtcS }) =>
        `the leap-second list has GPS − UTC = ${taiMinusUtcS - TAI_MINUS_GPS_S} s from ${formatDay(dayOf(utcS))}, ` +
        `but this version of slipscope converts with ${leapSeconds(utcS)} s; update slipscope`,
    );
}

export function readLeapSeconds(text: string, warnings: Warnings): LeapList {
  const leaps: Leap[] = [];
  for (const [line, number] of dataLinesOf(text)) {
    const parts = /^\s*(\d{10})\s+(\d\d)\s*(#|$)/.exec(line);
    if (parts) leaps.push({ utcS: Number(parts[1]) - SECONDS_1900_TO_1970, taiMinusUtcS: Number(parts[2]) });
    else warnings.add(expected('seconds since 1900 and TAI − UTC', line), number);
  }
  for (const message of leapDisagreements(leaps)) warnings.add(message);
  return { leaps, expiresUtcS: Number(/^#@\s+(\d{10})/m.exec(text)?.[1]) - SECONDS_1900_TO_1970 };
}
