/** The IERS list, `leap-seconds.list`. */
import { expected, type Warnings } from '../../../base/problems.js';
import { leapDisagreements, type Leap, type LeapList } from '../../../gnss/leap-list.js';
import { dataLinesOf } from './text.js';

const SECONDS_1900_TO_1970 = 2_208_988_800;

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
