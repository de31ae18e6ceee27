/** Which vehicle, and so which block, flew under a PRN on a day. */
import { SATELLITE_TABLE, SATELLITE_TABLE_ISSUED } from './satellite-table.js';
import { formatDay, parseDay } from './time.js';

/** Half-open, in days; `toDay` is Infinity while the fact still holds. */
interface Span {
  svn: string;
  fromDay: number;
  toDay: number;
}

export interface SatelliteFacts {
  /** The day the facts were published. Reassignments after it are unknown. */
  issuedDay: number;
  assignments: (Span & { satellite: string; block: string })[];
  channels: (Span & { channel: number })[];
}

export interface Vehicle {
  svn: string;
  block: string;
  generation: string;
  glonassChannel?: number;
}

/** The block and generation of a satellite that the tables do not list. */
export const UNKNOWN = 'unknown';

const GENERATIONS: [block: RegExp, generation: string][] = [
  [/^GPS-(I|II|IIA|IIR|IIR-A|IIR-B)$/, 'legacy'],
  [/^GPS-/, 'modernized'],
  [/^GLO$/, 'GLONASS'],
  [/^GLO-M/, 'GLONASS-M'],
  [/^GLO-K/, 'GLONASS-K'],
  [/^GAL-0/, 'GIOVE'],
  [/^GAL-1$/, 'Galileo-IOV'],
  [/^GAL-2$/, 'Galileo-FOC'],
  [/^BDS-2/, 'BeiDou-2'],
  [/^BDS-3/, 'BeiDou-3'],
  [/^QZS-1/, 'QZSS-1'],
  [/^QZS-2/, 'QZSS-2'],
  [/^QZS-3/, 'QZSS-3'],
  [/^IRS-1/, 'NavIC-1'],
  [/^IRS-2/, 'NavIC-2'],
  [/^SBAS$/, 'SBAS'],
];

export const GENERATION_NAMES = [...GENERATIONS.map(([, name]) => name), UNKNOWN];

export function generationOf(block: string): string {
  return GENERATIONS.find(([pattern]) => pattern.test(block))?.[1] ?? UNKNOWN;
}

export function pastTableWarning(knownUntilDay: number): string {
  const end = `the satellite table ends on ${formatDay(knownUntilDay)}`;
  return `${end}, so a PRN reassigned since then has the wrong block; ingest a newer igs_satellite_metadata.snx`;
}

const holdsOn = (span: Span, day: number): boolean => span.fromDay <= day && day < span.toDay;

export class Satellites {
  private readonly byPrn = new Map<string, SatelliteFacts['assignments']>();

  /** `fallback` answers for PRNs that `facts` never lists, and for days past `facts` if it is the newer. */
  constructor(
    private readonly facts: SatelliteFacts,
    private readonly fallback?: Satellites,
  ) {
    for (const assignment of facts.assignments) {
      this.byPrn.set(assignment.satellite, [...(this.byPrn.get(assignment.satellite) ?? []), assignment]);
    }
  }

  /** The last day for which the answers are known to hold. */
  get knownUntilDay(): number {
    return Math.max(this.facts.issuedDay, this.fallback?.knownUntilDay ?? -Infinity);
  }

  /** In the order of their first use. */
  get blocks(): string[] {
    const own = [...this.facts.assignments].sort((a, b) => a.fromDay - b.fromDay).map(({ block }) => block);
    return [...new Set([...(this.fallback?.blocks ?? []), ...own, 'SBAS', UNKNOWN])];
  }

  vehicle(satellite: string, day: number): Vehicle | undefined {
    // SBAS payloads ride on communication satellites, which the IGS does not list.
    if (satellite.startsWith('S')) return { svn: satellite, block: 'SBAS', generation: 'SBAS' };
    const history = this.byPrn.get(satellite);
    const outdated = day > this.facts.issuedDay && this.knownUntilDay > this.facts.issuedDay;
    if (!history || outdated) return this.fallback?.vehicle(satellite, day);
    const assignment = history.findLast((span) => holdsOn(span, day));
    if (!assignment) return undefined;
    const { svn, block } = assignment;
    const glonassChannel = this.facts.channels.findLast((span) => span.svn === svn && holdsOn(span, day))?.channel;
    return { svn, block, generation: generationOf(block), glonassChannel };
  }
}

function parseTable(): SatelliteFacts {
  const facts: SatelliteFacts = { issuedDay: parseDay(SATELLITE_TABLE_ISSUED), assignments: [], channels: [] };
  for (const line of SATELLITE_TABLE.trim().split('\n')) {
    const [svn, block, ...entries] = line.split(' ');
    for (const entry of entries) {
      const [what, from, to] = entry.split(/[@/]/);
      const span = { svn, fromDay: parseDay(from), toDay: to ? parseDay(to) : Infinity };
      if (what.startsWith('k')) facts.channels.push({ ...span, channel: Number(what.slice(1)) });
      else facts.assignments.push({ ...span, satellite: what, block });
    }
  }
  return facts;
}

let builtIn: Satellites | undefined;

export function builtInSatellites(): Satellites {
  return (builtIn ??= new Satellites(parseTable()));
}
