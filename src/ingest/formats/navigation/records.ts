/** Cuts the body of a RINEX navigation file into records. A record starts at the margin; its other lines are indented. */
import { expected, type Warnings } from '../../../base/problems.js';
import { isSystemLetter, satelliteName, type SystemLetter } from '../../../gnss/systems.js';
import { fullYear, secondsOfDate } from '../../../gnss/time.js';
import { BLANK, type Lines } from '../lines.js';
import { numbers, wholeField } from '../product-lines.js';

export const FIELDS_PER_LINE = 4;
const FIELD_WIDTH = 19;
const RECORD_MARK = 0x3e;
const OTHER_RECORD_TYPES = new Set(['STO', 'EOP', 'ION']);

export interface NavigationHeader {
  version: number;
  /** For records that have no system letter. */
  system: SystemLetter;
}

export interface NavigationRecord {
  line: number;
  satellite: string;
  /** Only RINEX 4 says. */
  message: string | undefined;
  /** On the system's own time scale. */
  epochS: number;
  /** Four for each line, NaN where blank. The first is the epoch's place. */
  fields: number[];
}

interface Announcement {
  line: number;
  satellite: string;
  message: string;
}

/** Yields the ephemeris records whose every field is readable, and warns once about each of the others. */
export function* navigationRecords(
  lines: Lines,
  header: NavigationHeader,
  warnings: Warnings,
): Generator<NavigationRecord> {
  let record: NavigationRecord | undefined;
  let announced: Announcement | undefined;
  let skipping = false;
  let indent = 0;
  const skip = (what: string, found: string): void => {
    warnings.add(`${expected(what, found)}; record skipped`, lines.number);
    record = announced = undefined;
    skipping = true;
  };
  const warnIfUnanswered = (): void => {
    if (announced) warnings.add(expected(`an ephemeris of ${announced.satellite} to follow`, ''), announced.line);
  };

  while (lines.next()) {
    if (lines.length === 0) continue;
    if (lines.byte(60) === 0x43 && lines.label() === 'COMMENT') {
      warnings.add(`${expected('a navigation record', 'COMMENT')}; line skipped`, lines.number);
    } else if (lines.byte(0) === RECORD_MARK) {
      if (record) yield record;
      warnIfUnanswered();
      record = announced = undefined;
      const [type, satellite, message] = lines.text(1).split(/\s+/);
      skipping = OTHER_RECORD_TYPES.has(type);
      if (type === 'EPH' && message) announced = { line: lines.number, satellite, message };
      else if (!skipping) skip('an EPH, STO, EOP or ION record', lines.text());
    } else if (lines.byte(0) !== BLANK || lines.byte(1) !== BLANK) {
      if (record) yield record;
      // RINEX 2 has no system letter, except in its QZSS extension.
      indent = header.version >= 3 || isSystemLetter(lines.raw(0, 1)) ? 4 : 3;
      const satellite = readSatellite(lines, indent, header.system);
      const epochS = readEpochS(lines, indent);
      if (header.version >= 4 && !announced) {
        if (!skipping) skip("a line starting with '>'", lines.text());
      } else if (!satellite || Number.isNaN(epochS)) {
        skip('a satellite and an epoch', lines.raw(0, indent + FIELD_WIDTH));
      } else if (announced && announced.satellite !== satellite) {
        skip(`an ephemeris of ${announced.satellite}`, satellite);
      } else {
        record = { line: lines.number, satellite, message: announced?.message, epochS, fields: [NaN] };
        announced = undefined;
        skipping = false;
        const damaged = readFields(lines, indent, 1, record.fields);
        if (damaged !== undefined) skip('a number of 19 columns', damaged);
      }
    } else if (record) {
      const damaged = readFields(lines, indent, 0, record.fields);
      if (damaged !== undefined) skip('a number of 19 columns', damaged);
    } else if (!skipping) {
      skip('the first line of a record', lines.text());
    }
  }
  if (record) yield record;
  warnIfUnanswered();
}

function readSatellite(lines: Lines, indent: number, fallback: SystemLetter): string | undefined {
  const system = (indent === 4 && lines.text(0, 1)) || fallback;
  const number = lines.integer(indent - 3, 2);
  return isSystemLetter(system) && number > 0 ? satelliteName(system, number) : undefined;
}

function readEpochS(lines: Lines, indent: number): number {
  const parts = numbers(lines, indent - 1, FIELD_WIDTH + 1);
  if (parts.length !== 6 || !parts.slice(0, 5).every((part) => Number.isInteger(part) && part >= 0)) return NaN;
  const [year, month, day, hour, minute, second] = parts;
  return secondsOfDate(fullYear(year), month, day, hour, minute, second);
}

/** Appends a line's fields; returns the text of the first one that is neither blank nor a whole number. */
function readFields(lines: Lines, indent: number, from: number, fields: number[]): string | undefined {
  // A line that is out of place would lose a sign or the last digit of an exponent.
  if (from === 0 && lines.byte(indent - 1) !== BLANK) return lines.text(0, indent + FIELD_WIDTH);
  if (lines.byte(indent + FIELDS_PER_LINE * FIELD_WIDTH) !== BLANK) return lines.text(indent + 3 * FIELD_WIDTH);
  for (let field = from; field < FIELDS_PER_LINE; field++) {
    const column = indent + field * FIELD_WIDTH;
    const value = wholeField(lines, column, FIELD_WIDTH);
    if (Number.isNaN(value) && lines.text(column, FIELD_WIDTH) !== '') return lines.text(column, FIELD_WIDTH);
    fields.push(value);
  }
  return undefined;
}
