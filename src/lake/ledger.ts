/** What became of each input path, so that a second run reads nothing twice and `status` can list refusals. */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, replaceJson, shortHash } from './files.js';
import type { Lake, StationDayId } from './lake.js';

export interface LedgerEntry {
  stamp: string;
  stationDays: StationDayId[];
  /** Days whose derived tables the file may bear on; `all` for satellite metadata. */
  days: number[] | 'all';
  /** Files, from the lake's root, that exist for as long as the data does. */
  evidence: string[];
}

export interface Refusal {
  file: string;
  reason: string;
}

function entryFile(lake: Lake, path: string): string {
  const key = shortHash([path]);
  return lake.statePath('inputs', key.slice(0, 2), `${key}.json`);
}

const refusalFile = (lake: Lake, path: string): string => lake.statePath('refused', `${shortHash([path])}.json`);

/** The entry for a file that was stored whole and has not changed since. */
export function findStored(lake: Lake, path: string, stamp: string): LedgerEntry | undefined {
  const entry = readJson<LedgerEntry>(entryFile(lake, path));
  return entry?.stamp === stamp && entry.evidence.every((file) => existsSync(join(lake.root, file)))
    ? entry
    : undefined;
}

export function recordStored(lake: Lake, path: string, entry: LedgerEntry): void {
  rmSync(refusalFile(lake, path), { force: true });
  replaceJson(entryFile(lake, path), entry);
}

/** A refused path is tried again on every run, and listed until it succeeds. */
export function recordRefused(lake: Lake, path: string, refusals: Refusal[]): void {
  rmSync(entryFile(lake, path), { force: true });
  replaceJson(refusalFile(lake, path), refusals);
}

export function listRefused(lake: Lake): Refusal[] {
  return lake.reads
    .list(lake.statePath('refused'))
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => lake.reads.json<Refusal[]>(lake.statePath('refused', name)) ?? [])
    .sort((a, b) => a.file.localeCompare(b.file, 'en'));
}
