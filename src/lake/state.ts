/** The small JSON record that says a station-day exists, what it was made from, and what it holds. */
import { toGeodetic, type EcefM } from '../gnss/geodesy.js';
import type { Site } from '../gnss/observations/site.js';
import type { SnrUnit } from '../gnss/snr-units.js';
import { formatDay, parseDay } from '../gnss/time.js';
import type { Checksum } from './checksums.js';
import type { Sealed } from './damage.js';
import { shortHash } from './files.js';
import type { Lake, StationDayId } from './lake.js';
import { RECORDED_TABLES, type StationDayTable } from './tables.js';

/** What a file was, as `sources` lists it. */
export interface SourceFile {
  name: string;
  fileSha256: string;
  kind: string;
  version: string;
  warnings: string[];
}

/** One file's share of a station-day. */
export interface Source extends SourceFile {
  /** Of the decoded content, so that name, compression and line endings do not matter. */
  hash: string;
  site: Site;
  inferred: boolean;
  rows: number;
  /** Rows that repeated an epoch within the file. */
  repeatedRows: number;
  correction?: Correction;
  /** Some of its rows had lost to a source that was then removed. Reading the file again brings them back. */
  incomplete?: boolean;
}

/** What settles overlaps. */
export type Rank = Pick<Source, 'inferred' | 'rows' | 'hash'>;

/** Marks a later version of a file, which wins over the earlier ones. */
export interface Correction {
  /** Their hashes. */
  of: string[];
  rank: Rank;
  /** From 1. */
  version: number;
}

/** The rows of one source between two stamps, both included, in microseconds from 1970. */
export interface Reversal {
  source: string;
  firstUs: number;
  lastUs: number;
}

export interface Position {
  ecefM: EcefM;
  source: 'header' | 'given' | 'solved';
}

export interface StationDayState extends StationDayId, Sealed {
  /** Changes with any of the station-day's files. */
  revision: string;
  /** Best first: the order that settles overlaps. */
  sources: Source[];
  givenPositionM?: EcefM;
  position?: Position;
  /** What the derived tables were built from. */
  derivedFrom: { method: string; inputs: string };
  epochs: number;
  firstGpsS: number;
  lastGpsS: number;
  /** The commonest step between epochs; null with a single epoch. */
  intervalS: number | null;
  rows: number;
  /** Signals by system letter. */
  signals: Record<string, string[]>;
  /** A record is one satellite at one epoch. */
  records: number;
  /** By system letter. */
  recordsWithoutOrbit: Record<string, number>;
  satellites: string[];
  /** The unit found in the SNR values, and their median as written; absent if there are none. */
  snr?: { unit: SnrUnit; median: number };
  /** By satellite and signal (`G011C`), where the phase runs against the code. */
  reversedPhases?: Record<string, Reversal[]>;
  /** Set for a receiver that moves. */
  moves?: true;
  /** About the station-day as a whole; each source has its own as well. */
  warnings: string[];
  /** Version 0.1 wrote none. */
  checksums?: Partial<Record<StationDayTable, Checksum>>;
  /** See `recordSealOf`. */
  recordSeal?: string;
}

/** A hash of the part of a state that cannot be derived again. */
export function recordSealOf({ station, day, sources, givenPositionM, checksums }: StationDayState): string {
  const recorded = RECORDED_TABLES.map((table) => checksums?.[table]);
  return shortHash([JSON.stringify([station, day, sources, givenPositionM, recorded])]);
}

export function keepsItsRecord(state: StationDayState): boolean {
  if (state.checksums ?? state.recordSeal) return state.recordSeal === recordSealOf(state);
  return Array.isArray(state.sources);
}

export function stateFile(lake: Lake, { station, day }: StationDayId): string {
  return lake.statePath('days', formatDay(day), `${station}.json`);
}

export function readState(lake: Lake, id: StationDayId): StationDayState | undefined {
  return lake.reads.json<StationDayState>(stateFile(lake, id));
}

export function listDays(lake: Lake): number[] {
  return lake.reads.list(lake.statePath('days')).map(parseDay).filter(Number.isFinite);
}

export function listStationDays(lake: Lake, days: Iterable<number>): StationDayId[] {
  return [...days].flatMap((day) =>
    lake.reads
      .list(lake.statePath('days', formatDay(day)))
      .filter((name) => /^[A-Z0-9].*\.json$/.test(name))
      .map((name) => ({ station: name.slice(0, -'.json'.length), day })),
  );
}

export function countWithoutOrbit({ recordsWithoutOrbit }: StationDayState): number {
  return Object.values(recordsWithoutOrbit).reduce((sum, count) => sum + count, 0);
}

/** The site as the best source describes it. */
export function siteOf(state: Pick<StationDayState, 'sources'>): Site {
  return state.sources[0].site;
}

export function latitudeOf({ position }: StationDayState): number | undefined {
  return position && toGeodetic(position.ecefM).latitudeDeg;
}
