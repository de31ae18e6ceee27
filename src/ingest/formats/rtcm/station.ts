/** What RTCM says of the station: position (1005, 1006), equipment (1007, 1008, 1033) and the date (1013, 1029). */
import type { Site } from '../../../gnss/observations/site.js';
import { SECONDS_PER_DAY, utcToGpsS } from '../../../gnss/time.js';
import type { Bits } from './frame.js';

const MJD_OF_1970 = 40_587;

export function readSite(bits: Bits): Partial<Site> | undefined {
  if (bits.type === 1005 || bits.type === 1006) {
    const [x, y, z] = [22, 2, 2].map((before) => bits.skip(before).signed(38) / 1e4);
    // A base that has not yet surveyed itself sends zeros.
    return Math.abs(Math.hypot(x, y, z) - 6.4e6) < 1e5 ? { positionM: [x, y, z] } : undefined;
  }
  if (![1007, 1008, 1033].includes(bits.type)) return undefined;
  const antenna = bits.skip(12).text();
  if (bits.type !== 1033) return { antenna };
  bits.skip(8).text();
  return { antenna, receiver: bits.text(), firmware: bits.text(), receiverSerial: bits.text() };
}

export function readDateGpsS(bits: Bits): number | undefined {
  if (bits.type !== 1013 && bits.type !== 1029) return undefined;
  const day = bits.skip(12).unsigned(16) - MJD_OF_1970;
  return day > 0 ? utcToGpsS(day * SECONDS_PER_DAY + bits.unsigned(17)) : undefined;
}
