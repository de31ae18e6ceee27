/** Constellations, by their RINEX letter. A satellite is written as in RINEX 3: `G07`, `S31` (PRN 131). */

export const SYSTEM_NAMES = {
  G: 'GPS',
  R: 'GLONASS',
  E: 'Galileo',
  C: 'BeiDou',
  J: 'QZSS',
  I: 'NavIC',
  S: 'SBAS',
} as const;

export type SystemLetter = keyof typeof SYSTEM_NAMES;

export const SYSTEM_LETTERS = Object.keys(SYSTEM_NAMES) as SystemLetter[];

export function isSystemLetter(letter: string): letter is SystemLetter {
  return Object.hasOwn(SYSTEM_NAMES, letter);
}

export function systemOf(satellite: string): SystemLetter {
  return satellite[0] as SystemLetter;
}

export function satelliteName(system: SystemLetter, number: number): string {
  return system + String(number).padStart(2, '0');
}

const SHORT_NAMES: Record<string, SystemLetter> = { GLO: 'R', GAL: 'E', BDS: 'C', QZS: 'J', IRNSS: 'I' };

/** Reads a letter, a name or a usual short name, in any letter case. */
export function parseSystem(text: string): SystemLetter | undefined {
  const upper = text.toUpperCase();
  if (isSystemLetter(upper)) return upper;
  return SYSTEM_LETTERS.find((letter) => SYSTEM_NAMES[letter].toUpperCase() === upper) ?? SHORT_NAMES[upper];
}
