/** A published list of leap seconds, against the built-in one. */
import { dayOf, formatDay, GPS_WEEK_ZERO_S, leapSeconds } from './time.js';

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
