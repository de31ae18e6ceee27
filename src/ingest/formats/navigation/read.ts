/** RINEX 2, 3 and 4 navigation files. Records are returned as written; `Orbits` decides which to believe. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import type { Ephemeris } from '../../../gnss/orbits/ephemeris.js';
import { isOfOtherSystem } from '../../../gnss/orbits/screening.js';
import { isSystemLetter, SYSTEM_NAMES, systemOf, type SystemLetter } from '../../../gnss/systems.js';
import type { Lines } from '../lines.js';
import { nothingUsable, openLines } from '../product-lines.js';
import { toEphemeris } from './messages.js';
import { FIELDS_PER_LINE, navigationRecords, type NavigationHeader } from './records.js';

const FIRST_LINE = 'the RINEX VERSION / TYPE line of a navigation file';

/** RINEX 2 has a file type for each system. */
const SYSTEM_OF_TYPE: Partial<Record<string, SystemLetter>> = { N: 'G', G: 'R', H: 'S', E: 'E', L: 'E', J: 'J' };

/** Converters that write RINEX 2 for a system it does not know name that system in words: `N: BDS NAV DATA`. */
const SYSTEM_WORDS: [RegExp, SystemLetter][] = [
  [/\b(BDS|BEIDOU|COMPASS|CMP|BD2?)\b/i, 'C'],
  [/\bGAL(ILEO)?\b/i, 'E'],
  [/\bQZSS?\b/i, 'J'],
  [/\b(IRNSS|NAVIC)\b/i, 'I'],
  [/\bGLO(NASS)?\b/i, 'R'],
  [/\b(SBAS|GEO)\b/i, 'S'],
];

function readSystem(lines: Lines): SystemLetter | undefined {
  const [type, title] = [lines.text(20, 1).toUpperCase(), lines.text(20, 40)];
  // A letter on its own, not the start of a word such as GPS or GLONASS.
  const letter = /^([A-Z])(?![A-Za-z])/.exec(lines.raw(40, 2))?.[1] ?? '';
  if (type === 'N' && isSystemLetter(letter) && letter !== 'G') return letter;
  const named = /NAV/i.test(title) ? SYSTEM_WORDS.find(([words]) => words.test(title))?.[1] : undefined;
  return named ?? SYSTEM_OF_TYPE[type] ?? (/NAV/i.test(title) && isSystemLetter(type) ? type : undefined);
}

function readHeader(lines: Lines): NavigationHeader {
  const version = lines.float(0, 9);
  const system = readSystem(lines);
  if (!system || !lines.raw().includes('RINEX VERSION')) {
    throw new FormatError(expected(FIRST_LINE, lines.text()), lines.number);
  }
  if (!(version >= 1 && version < 5))
    throw new FormatError(expected('version 2, 3 or 4', lines.text(0, 9)), lines.number);

  // A tab in a comment can move the label out of its column.
  while (lines.next()) if (lines.raw().endsWith('END OF HEADER')) return { version, system };
  throw new FormatError('expected END OF HEADER, found the end of the file', lines.number);
}

/** Empty for a sound file without ephemerides, such as one that has only ionosphere records. */
export function readNavigation(bytes: Uint8Array, warnings: Warnings): Ephemeris[] {
  const lines = openLines(bytes, FIRST_LINE, warnings);
  const header = readHeader(lines);
  const warningsBefore = warnings.count;
  const ephemerides: Ephemeris[] = [];
  let shortGlonassLine: number | undefined;
  for (const record of navigationRecords(lines, header, warnings)) {
    try {
      ephemerides.push(toEphemeris(record));
      const isShortGlonass = systemOf(record.satellite) === 'R' && record.fields.length === 4 * FIELDS_PER_LINE;
      if (isShortGlonass && header.version >= 3.05) shortGlonassLine ??= record.line;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      warnings.add(`${error.reason}; record skipped`, error.line);
    }
  }
  if (shortGlonassLine !== undefined) {
    const wanted = `5 lines in the GLONASS records of version ${header.version.toFixed(2)}`;
    warnings.add(`${expected(wanted, '4')}; read all the same`, shortGlonassLine);
  }
  if (ephemerides.length === 0 && warnings.count > warningsBefore) throw nothingUsable('ephemeris', warnings);
  return ephemerides;
}

/** Leaves out orbits that cannot be their system's, as in a BeiDou file that is headed GPS. */
export function withoutOtherSystems(ephemerides: Ephemeris[], warnings: Warnings): Ephemeris[] {
  const foreign = new Set(ephemerides.filter(isOfOtherSystem));
  if (foreign.size === 0) return ephemerides;
  const satellites = [...new Set([...foreign].map(({ satellite }) => satellite))].sort();
  const systems = [...new Set(satellites.map((satellite) => SYSTEM_NAMES[systemOf(satellite)]))].join(' or ');
  const problem = `${foreign.size} orbits, of ${satellites.join(', ')}, cannot be those of ${systems} satellites`;
  if (foreign.size === ephemerides.length)
    throw new FormatError(`${problem}; does the first line name the right system?`);
  warnings.add(`${problem}; they are left out`);
  return ephemerides.filter((ephemeris) => !foreign.has(ephemeris));
}
