/** Frequencies as people write them: `1575.42MHz`, `1.4 GHz`, `L1`. */
import { frequencyHz } from '../../gnss/signals.js';
import type { SystemLetter } from '../../gnss/systems.js';
import type { Kind } from '../engine/parameters.js';

export const HZ_PER_UNIT = { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 };
export type Unit = keyof typeof HZ_PER_UNIT;
export const UNITS = Object.keys(HZ_PER_UNIT) as Unit[];

export const unitOf = (text: string): Unit | undefined =>
  UNITS.find((unit) => unit.toLowerCase() === text.toLowerCase());

/** Each name's system and RINEX band digit. GLONASS is at channel 0. */
const BANDS: Record<string, string> = {
  ...{ L1: 'G1', L2: 'G2', L5: 'G5', L6: 'J6', G1: 'R1', G2: 'R2', G3: 'R3', G1A: 'R4', G2A: 'R6' },
  ...{ E1: 'E1', E5A: 'E5', E5B: 'E7', E5: 'E8', E6: 'E6' },
  ...{ B1I: 'C2', B1C: 'C1', B2A: 'C5', B2B: 'C7', B2I: 'C7', B2: 'C8', B3: 'C6', B3I: 'C6' },
};

export const LOWEST_HZ = 1e6;
export const HIGHEST_HZ = 1e12;

/** A bare number is in Hz, so one meant as MHz falls under the limit and is refused. */
function readHz(text: string): number | undefined {
  const band = BANDS[text.toUpperCase()];
  if (band) return frequencyHz(band[0] as SystemLetter, band[1], 0);
  const [, number, unit = 'Hz'] = /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?([kMG]?Hz)?$/i.exec(text) ?? [];
  const hertz = Number((Number(number) * HZ_PER_UNIT[unitOf(unit)!]).toPrecision(15));
  return hertz >= LOWEST_HZ && hertz <= HIGHEST_HZ ? hertz : undefined;
}

export const FREQUENCY: Kind<number> = {
  placeholder: 'frequencies',
  expected: '1 MHz to 1000 GHz with its unit, such as 1575.42MHz, or a band such as L1, E5a or B1I',
  read: readHz,
};

export const FREQUENCY_RANGE: Kind<[fromHz: number, toHz: number]> = {
  placeholder: 'from:to',
  expected: 'a rising range such as 100MHz:200MHz',
  read(text) {
    const [fromHz = NaN, toHz = NaN, ...rest] = text.split(':').map((part) => readHz(part.trim()));
    return fromHz < toHz && rest.length === 0 ? [fromHz, toHz] : undefined;
  },
};
