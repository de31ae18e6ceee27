/** What became of each input path: so that nothing is read twice, a correction finds its earlier self, and refusals are listed. */
import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { looksWhole } from './checksums.js';
import { isSealed, sealed } from './damage.js';
import { listFolder, readText, removeFile, replaceJson, shortHash } from './files.js';
import { stationDayName, type Lake, type StationDayId } from './lake.js';
import { productHashOf } from './products/records.js';
import { readState, type StationDayState } from './state.js';
import { STATION_DAY_TABLE_NAMES } from './tables.js';

/** A source that an input gave: a product, or its share of a station-day. */
export interface Share {
  /** What follows the input's own name in that of an archive's member; otherwise empty. */
  member: string;
  hash: string;
  id?: StationDayId;
  fileSha256?: string;
  /** Given by an earlier version of the file, and still in the lake. */
  earlier?: boolean;
}

export interface LedgerEntry {
  /** Empty for a file that must be read again. */
  stamp: string;
  stationDays: StationDayId[];
  /** Days whose derived tables the file may bear on; `all` for satellite metadata. */
  days: number[] | 'all';
  /** Files, from the lake's root, that exist for as long as the data does. */
  evidence: string[];
  /** Version 0.1 wrote none of the following. */
  path?: string;
  shares?: Share[];
  /** What corrections took out. A copy over an older lake deletes nothing, and would bring it back. */
  replaced?: Share[];
  /** The `--date` and `--station` that a log was read with. */
  log?: { date?: string; station?: string };
}

export interface Refusal {
  file: string;
  reason: string;
}

function entryFile(lake: Lake, key: string): string {
  const hash = shortHash([key]);
  return lake.statePath('inputs', hash.slice(0, 2), `${hash}.json`);
}

const refusalFile = (lake: Lake, key: string): string => lake.statePath('refused', `${shortHash([key])}.json`);

/** Undefined if it is absent or damaged: the input is then read again. */
function readEntryFile(file: string): LedgerEntry | undefined {
  const text = readText(file) ?? '';
  try {
    const entry = JSON.parse(text) as LedgerEntry;
    const isOld = Object.keys(entry).sort().join() === 'days,evidence,stamp,stationDays';
    return isOld || isSealed(text) ? entry : undefined;
  } catch {
    return undefined;
  }
}

export const readEntry = (lake: Lake, key: string): LedgerEntry | undefined => readEntryFile(entryFile(lake, key));

/** Every entry's file; `entry` is undefined for a damaged one. */
export function listEntries(lake: Lake): { file: string; entry: LedgerEntry | undefined }[] {
  return listFolder(lake.statePath('inputs'))
    .flatMap((part) => listFolder(lake.statePath('inputs', part)).map((name) => lake.statePath('inputs', part, name)))
    .map((file) => ({ file, entry: readEntryFile(file) }));
}

/** Damage is for whoever reads the station-day to report. */
function stateIfReadable(lake: Lake, id: StationDayId): StationDayState | undefined {
  try {
    const state = readState(lake, id);
    return state?.sources ? state : undefined;
  } catch {
    return undefined;
  }
}

/** An entry of version 0.1 names no sources, so they are found by the file's name. */
export function sharesOf(lake: Lake, path: string, entry: LedgerEntry | undefined): Share[] {
  if (!entry || entry.shares) return entry?.shares ?? [];
  const products = new Set(entry.evidence.flatMap((file) => productHashOf(file) ?? []));
  const observed = entry.stationDays.flatMap((id) =>
    (stateIfReadable(lake, id)?.sources ?? [])
      .filter(({ name }) => name === basename(path))
      .map(({ hash, fileSha256 }) => ({ member: '', hash, id, fileSha256 })),
  );
  return [...[...products].map((hash) => ({ member: '', hash })), ...observed];
}

export const shareKey = ({ id, hash }: Pick<Share, 'id' | 'hash'>): string => `${id ? stationDayName(id) : ''} ${hash}`;

export function withoutShares(shares: Share[], others: Share[]): Share[] {
  const keys = new Set(others.map(shareKey));
  return shares.filter((share) => !keys.has(shareKey(share)));
}

/** Whether the station-day has all of the source, and none of its files is missing or cut short. */
export function holdsWhole(lake: Lake, id: StationDayId, hash: string): boolean {
  const state = stateIfReadable(lake, id);
  if (!state?.sources.some((source) => source.hash === hash && !source.incomplete)) return false;
  return STATION_DAY_TABLE_NAMES.every((table) => looksWhole(lake.stationDayFile(table, id), state.checksums?.[table]));
}

/** The entry for a file that has not changed since it was stored, and that the lake still holds whole. */
export function findStored(lake: Lake, key: string, path: string, stamp: string): LedgerEntry | undefined {
  const entry = readEntry(lake, key);
  if (entry?.stamp !== stamp) return undefined;
  const shares = sharesOf(lake, path, entry).filter(({ id, earlier }) => id && !earlier);
  const isThere = (file: string): boolean => (productHashOf(file) ? looksWhole : existsSync)(join(lake.root, file));
  const isHeld =
    shares.length >= entry.stationDays.length &&
    shares.every(({ id, hash }) => holdsWhole(lake, id!, hash)) &&
    entry.evidence.every(isThere);
  return isHeld ? entry : undefined;
}

export function writeEntry(file: string, entry: LedgerEntry): void {
  replaceJson(file, sealed(entry));
}

export function forgetRefusal(lake: Lake, key: string): void {
  rmSync(refusalFile(lake, key), { force: true });
}

/** A path with refusals is tried again on every run, and listed until it succeeds. */
export function recordOutcome(lake: Lake, key: string, entry: LedgerEntry, refusals: Refusal[]): void {
  const file = entryFile(lake, key);
  if (refusals.length === 0) {
    forgetRefusal(lake, key);
    return writeEntry(file, entry);
  }
  if (entry.shares?.length) writeEntry(file, { ...entry, stamp: '' });
  else removeFile(lake.root, file);
  replaceJson(refusalFile(lake, key), refusals);
}

export function listRefused(lake: Lake): Refusal[] {
  return lake.reads
    .list(lake.statePath('refused'))
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => lake.reads.json<Refusal[]>(lake.statePath('refused', name)) ?? [])
    .sort((a, b) => a.file.localeCompare(b.file, 'en'));
}
