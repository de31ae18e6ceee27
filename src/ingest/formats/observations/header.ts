/** The header of a RINEX observation file, and header records met later in the file. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import type { EcefM } from '../../../gnss/geodesy.js';
import type { Site } from '../../../gnss/observations/site.js';
import { fullYear, secondsOfDate } from '../../../gnss/time.js';
import { parseFortranNumber, type Lines } from '../lines.js';

export type TimeSystem = 'GPS' | 'UTC' | 'BDT';

/** Galileo, QZSS and NavIC time keep within nanoseconds of GPS time; RINEX's GLO is UTC. */
const TIME_SYSTEMS = new Map<string, TimeSystem>([
  ...['GPS', 'GAL', 'QZS', 'IRN'].map((name) => [name, 'GPS'] as const),
  ['GLO', 'UTC'],
  ['UTC', 'UTC'],
  ['BDT', 'BDT'],
  ['BDS', 'BDT'],
]);

/** The key of RINEX 2's one list of types, and of a scale factor for all types. */
export const ALL = '*';

const LABELS = [
  'RINEX VERSION / TYPE',
  'CRINEX VERS',
  'PGM / RUN BY / DATE',
  'MARKER NAME',
  'MARKER NUMBER',
  'MARKER TYPE',
  'REC # / TYPE / VERS',
  'ANT # / TYPE',
  'APPROX POSITION XYZ',
  '# / TYPES OF OBSERV',
  'SYS / # / OBS TYPES',
  'SYS / SCALE FACTOR',
  'OBS SCALE FACTOR',
  'SIGNAL STRENGTH UNIT',
  'INTERVAL',
  'TIME OF FIRST OBS',
  'TIME OF LAST OBS',
  'GLONASS SLOT / FRQ #',
  '# OF SATELLITES',
  'END OF HEADER',
] as const;

const SIMULATOR_PROGRAM = 'slipscope simulator';
const EARTH_CRUST_M = { lowest: 6.3e6, highest: 6.5e6 };
const MAX_TYPES = 200;
const NINE = 0x39;
const HASH = 0x23;

/** Multi-byte text in a record pushes its label past column 60, and trimmed padding pulls it in. */
function labelOf(lines: Lines): (typeof LABELS)[number] | undefined {
  const [inPlace, whole] = [lines.label(), lines.raw()];
  if (whole.endsWith('COMMENT')) return undefined;
  return LABELS.find((label) => inPlace.startsWith(label)) ?? LABELS.find((label) => whole.endsWith(label));
}

/** Lines of data end in a digit, nearly always, so they cost no string here. */
export function isHeaderRecord(lines: Lines): boolean {
  if (lines.length <= 60) return false;
  const last = lines.bytes[lines.end - 1];
  return (
    (last > NINE || last === HASH) &&
    /^[A-Z#][A-Z0-9#/:, -]{4,19}$/.test(lines.raw(60)) &&
    /[A-Z]{3}/.test(lines.raw(60))
  );
}

/** Header text is UTF-8 where that is valid, else Latin-1. */
function headerText(lines: Lines, column: number, width: number): string {
  const bytes = Buffer.from(lines.raw(), 'latin1');
  const utf8 = bytes.toString('utf8');
  const line = utf8.includes('\uFFFD') ? lines.raw() : utf8;
  const content = line.slice(0, line.lastIndexOf(labelOf(lines) ?? ''));
  return content
    .slice(column, column + width)
    .replace(/\p{Cc}/gu, ' ')
    .trim();
}

const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

const typesPerLine = (system: string): number => (system === ALL ? 9 : 13);

export class Header {
  version = NaN;
  /** CRINEX version; NaN for plain RINEX. */
  compactVersion = NaN;
  /** The system of a satellite written with no letter. */
  defaultSystem = 'G';
  timeSystem: TimeSystem = 'GPS';
  /** Observation types by system letter, or under `ALL`. */
  readonly types = new Map<string, string[]>();
  /** By system letter (or `ALL`) followed by type (or `ALL`). */
  readonly scaleFactors = new Map<string, number>();
  intervalS = NaN;
  /** On the file's time scale. */
  firstS = NaN;
  lastS = NaN;
  satelliteCount = NaN;
  site: Site = {
    marker: '',
    markerNumber: '',
    receiver: '',
    receiverSerial: '',
    firmware: '',
    antenna: '',
    snrUnit: '',
    glonassChannels: {},
    simulated: false,
  };
  /** Rises whenever the types or their scale change. */
  typesRevision = 0;
  private openTypes?: { system: string; declared: number; line: number };
  private lastTypesLine = '';
  private openScale = { system: ALL, factor: 1 };

  constructor(private readonly warnings: Warnings) {}

  /** Takes in one record. True at END OF HEADER. */
  read(lines: Lines): boolean {
    const label = labelOf(lines);
    const text = (column: number, width: number): string => headerText(lines, column, width);
    const update = (changes: Partial<Site>): void => void (this.site = { ...this.site, ...changes });
    const listsTypes = label === '# / TYPES OF OBSERV' || label === 'SYS / # / OBS TYPES';
    if (listsTypes && this.openTypes && lines.raw() === this.lastTypesLine) return false;
    if (listsTypes) this.lastTypesLine = lines.raw();
    if (label === 'END OF HEADER') return this.finish(lines.number);
    if (label === 'CRINEX VERS') this.readCompactVersion(lines);
    else if (label === 'RINEX VERSION / TYPE') this.readVersion(lines);
    else if (label === 'PGM / RUN BY / DATE' && text(0, 20) === SIMULATOR_PROGRAM) update({ simulated: true });
    else if (label === 'MARKER NAME') update({ marker: text(0, 60) });
    else if (label === 'MARKER NUMBER') update({ markerNumber: text(0, 20) });
    else if (label === 'MARKER TYPE') update({ markerType: text(0, 20).toUpperCase() });
    else if (label === 'ANT # / TYPE') update({ antenna: text(20, 20) });
    else if (label === 'SIGNAL STRENGTH UNIT') update({ snrUnit: text(0, 20).toUpperCase() });
    else if (label === 'REC # / TYPE / VERS') {
      update({ receiverSerial: text(0, 20), receiver: text(20, 20), firmware: text(40, 20) });
    } else if (label === 'APPROX POSITION XYZ') update({ positionM: this.readPosition(text(0, 60), lines.number) });
    else if (label === 'GLONASS SLOT / FRQ #') update({ glonassChannels: this.readChannels(text(3, 57)) });
    else if (label === '# / TYPES OF OBSERV') this.readTypes(ALL, text(0, 6), text(6, 54), lines.number);
    else if (label === 'SYS / # / OBS TYPES') this.readTypes(text(0, 1), text(1, 5), text(6, 54), lines.number);
    else if (label === 'SYS / SCALE FACTOR') this.readScale(text(0, 1), text(1, 5), text(10, 50), lines.number);
    else if (label === 'OBS SCALE FACTOR') this.readScale(ALL, text(0, 6), text(12, 48), lines.number);
    else if (label === 'INTERVAL') this.intervalS = parseFortranNumber(text(0, 60));
    else if (label === '# OF SATELLITES') this.satelliteCount = lines.integer(0, 6);
    else if (label === 'TIME OF FIRST OBS') this.firstS = this.readTime(text(0, 60), lines.number);
    else if (label === 'TIME OF LAST OBS') this.lastS = this.readTime(text(0, 43), lines.number);
    return false;
  }

  /** Ends a run of records. The list of types is trusted over its count, unless a whole line of it is missing. */
  closeTypes(): void {
    if (!this.openTypes) return;
    const { system, declared, line } = this.openTypes;
    const listed = this.types.get(system)?.length ?? 0;
    const lostLastLine = declared > listed && listed % typesPerLine(system) === 0;
    const lostLine = declared < 0 || declared - listed === typesPerLine(system);
    const problem =
      declared < 0
        ? 'the list of observation types has no start'
        : `expected ${declared} observation types, found ${listed}`;
    if (listed !== declared) this.warnings.add(lostLine ? `${problem}; its records are left out` : problem, line);
    if (lostLine) this.types.set(system, []);
    else if ((this.compactVersion > 0 || lostLastLine) && declared <= MAX_TYPES) {
      // Here only the count tells where a record ends, or a compact line's flags begin.
      const types = this.types.get(system) ?? [];
      this.types.set(
        system,
        Array.from({ length: declared }, (_, index) => types[index] ?? '?'),
      );
    }
    this.openTypes = undefined;
  }

  private finish(line: number): true {
    this.closeTypes();
    if (Number.isNaN(this.version)) throw new FormatError('the header has no RINEX VERSION / TYPE', line);
    const usable = [...this.types].some(([system, list]) => list.length > 0 && (system === ALL) === this.version < 3);
    if (!usable) throw new FormatError(`the header lists no observation types for RINEX ${this.version}`, line);
    if (!Number.isNaN(this.compactVersion) && this.compactVersion < 3 !== this.version < 3) {
      throw new FormatError(`CRINEX ${this.compactVersion} cannot hold RINEX ${this.version}`, line);
    }
    return true;
  }

  private readCompactVersion(lines: Lines): void {
    this.compactVersion = lines.float(0, 20);
    if (![1, 3, 3.1].includes(this.compactVersion)) {
      throw new FormatError(expected('CRINEX version 1.0, 3.0 or 3.1', lines.text(0, 20)), lines.number);
    }
  }

  private readVersion(lines: Lines): void {
    this.version = lines.float(0, 20);
    if (!(this.version >= 2 && this.version < 5)) {
      throw new FormatError(expected('RINEX version 2, 3 or 4', lines.text(0, 20)), lines.number);
    }
    const system = lines.text(40, 1).toUpperCase();
    this.defaultSystem = system === '' || system === 'M' ? 'G' : system;
    this.timeSystem = system === 'R' ? 'UTC' : system === 'C' ? 'BDT' : 'GPS';
  }

  private readPosition(text: string, line: number): EcefM | undefined {
    const numbers = (text.match(/-?\d*\.?\d+(?:[DE][+-]?\d+)?/gi) ?? []).map(parseFortranNumber);
    const radiusM = Math.hypot(...numbers);
    if (numbers.length === 3 && radiusM > EARTH_CRUST_M.lowest && radiusM < EARTH_CRUST_M.highest) {
      return [numbers[0], numbers[1], numbers[2]];
    }
    if (radiusM !== 0) this.warnings.add(expected('a position on the Earth', text), line);
    return undefined;
  }

  private readChannels(text: string): Record<string, number> {
    const channels = { ...this.site.glonassChannels };
    for (const [, slot, channel] of text.matchAll(/R([ \d]\d) +(-?\d+)/g)) {
      if (Number(channel) >= -7 && Number(channel) <= 13) channels[`R${slot.replace(' ', '0')}`] = Number(channel);
    }
    return channels;
  }

  private readTypes(system: string, count: string, listed: string, line: number): void {
    // Only a full line is continued; anything else is the rest of another system's list.
    const open = this.openTypes;
    const isOrphan = open?.system !== ALL && open?.declared === this.types.get(open?.system ?? '')?.length;
    if (count !== '' || !open || (isOrphan && open.declared % typesPerLine(open.system) !== 0)) {
      this.closeTypes();
      this.openTypes = { system, declared: count === '' ? -1 : Number(count), line };
      this.types.set(system, []);
    }
    const listOf = this.openTypes!.system;
    const types = [...(this.types.get(listOf) ?? []), ...words(listed)];
    if (types.length > MAX_TYPES) throw new FormatError(`more than the limit of ${MAX_TYPES} observation types`, line);
    this.types.set(listOf, types);
    this.typesRevision++;
  }

  private readScale(system: string, factor: string, listed: string, line: number): void {
    if (factor !== '') this.openScale = { system, factor: Number(factor) };
    if (![1, 10, 100, 1000].includes(this.openScale.factor)) {
      throw new FormatError(expected('a scale factor of 1, 10, 100 or 1000', factor), line);
    }
    for (const type of listed === '' ? [ALL] : words(listed)) {
      this.scaleFactors.set(this.openScale.system + type, this.openScale.factor);
    }
    this.typesRevision++;
  }

  private readTime(text: string, line: number): number {
    const name = /[A-Z]+/i.exec(text)?.[0];
    if (name !== undefined) {
      const system = TIME_SYSTEMS.get(name.toUpperCase());
      if (!system) throw new FormatError(expected('time system GPS, GLO, GAL, BDT, QZS or IRN', name), line);
      this.timeSystem = system;
    }
    const [year, month, day, hour, minute, second] = words(text).map(Number);
    return secondsOfDate(fullYear(year), month, day, hour, minute, second);
  }
}
