/** Names of daily observation files, and which of a station's files is the best. */
import { dateFields } from './template.js';

export interface ObservationName {
  code: string;
  /** The nine characters of a long name. */
  site?: string;
  /** Lower is better. */
  rank: number;
}

const LONG = /^(([A-Z0-9]{4})\d\d[A-Z]{3})_([RSU])_(\d{7})0000_01D_(\d\d[A-Z])_([A-Z])O\.(CRX|RNX)(\.GZ|\.Z|\.BZ2)?$/;
const SHORT = /^([A-Z0-9]{4})(\d{3})0\.(\d\d)([DO])(\.GZ|\.Z|\.BZ2)?$/;

/** The first shortcoming outweighs all later ones. */
const rankOf = (...shortcomings: boolean[]): number => shortcomings.reduce((rank, has) => 2 * rank + Number(has), 0);

/**
 * Long names hold every signal, so they win unless they have one system or are thinner than 30 s. Then 30 s beats
 * faster, a receiver's file a stream's, and Hatanaka plain. Undefined for any other day or kind of file.
 */
export function parseObservationName(name: string, day: number): ObservationName | undefined {
  const { YYYY, YY, DDD } = dateFields(day);
  const long = LONG.exec(name.toUpperCase());
  if (long?.[4] === YYYY + DDD) {
    const [, site, code, source, , rate, system, format, packing] = long;
    const isPoor = system !== 'M' || !/^([0-2]\d|30)S$/.test(rate);
    return {
      code,
      site,
      rank: rankOf(isPoor, false, rate !== '30S', source !== 'R', format !== 'CRX', packing !== '.GZ'),
    };
  }
  const short = SHORT.exec(name.toUpperCase());
  if (short?.[2] !== DDD || short[3] !== YY) return undefined;
  return { code: short[1], rank: rankOf(false, true, false, false, short[4] !== 'D', short[5] !== '.GZ') };
}
