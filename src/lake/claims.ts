/** The claims that keep a station's name for one site: their checksums, and how they are given up. */
import { rmSync } from 'node:fs';
import { formatDay } from '../gnss/time.js';
import { isSealed, sealed } from './damage.js';
import { listFolder, readText, removeFile, replaceJson } from './files.js';
import type { Lake, StationDayId } from './lake.js';
import { listDays, readState } from './state.js';

/** The text of each file in the station's folder under `_state/sites`. */
export type Claims = Record<string, string>;

export const claimsCopyFile = (lake: Lake, station: string): string =>
  lake.statePath('checksums', 'sites', `${station}.json`);

/** Undefined if there is none, or it is damaged. */
export function readClaimsCopy(lake: Lake, station: string): Claims | undefined {
  const text = readText(claimsCopyFile(lake, station)) ?? '';
  return isSealed(text) ? (JSON.parse(text) as { claims: Claims }).claims : undefined;
}

/** A claim is never rewritten, so the copy only gains new ones. */
export function copyClaims(lake: Lake, station: string): void {
  const claims = readClaimsCopy(lake, station) ?? {};
  const added = listFolder(lake.statePath('sites', station)).filter((name) => !(name in claims));
  for (const name of added) claims[name] = readText(lake.statePath('sites', station, name)) ?? '';
  if (added.length > 0) replaceJson(claimsCopyFile(lake, station), sealed({ claims }));
}

/** `ABCD` for `ABCD-2`. */
export const codeOf = (station: string): string => station.split('-')[0];

/** Gives up what none of the station's remaining data supports. Returns whether its name is now free. */
export function releaseSite(lake: Lake, station: string): boolean {
  const states = listDays(lake).flatMap((day) => readState(lake, { station, day }) ?? []);
  if (states.some(({ sources }) => sources.some(({ site }) => site.positionM))) return false;
  removeFile(lake.root, claimsCopyFile(lake, station));
  if (states.length === 0) rmSync(lake.statePath('sites', station), { recursive: true, force: true });
  else rmSync(lake.statePath('sites', station, 'position.json'), { force: true });
  copyClaims(lake, station);
  return states.length === 0;
}

/** The files that tie one content to the station under which it was first stored. */
export function listNameClaims(lake: Lake): { path: string; hash: string; day: string }[] {
  return listFolder(lake.statePath('named')).flatMap((day) =>
    listFolder(lake.statePath('named', day)).map((name) => ({
      path: lake.statePath('named', day, name),
      hash: name.slice(0, -'.json'.length),
      day,
    })),
  );
}

/** Unties the content that `ids` no longer hold, and that of any station for which `isFree` says so. */
export function releaseNames(lake: Lake, ids: StationDayId[], isFree: (station: string) => boolean): void {
  const byName = new Map(ids.map((id) => [`${formatDay(id.day)} ${id.station}`, id]));
  for (const { path, hash, day } of listNameClaims(lake)) {
    const station = /[\w-]+/.exec(readText(path) ?? '')?.[0] ?? '';
    const id = byName.get(`${day} ${station}`);
    const isGone = id && !readState(lake, id)?.sources.some((source) => source.hash === hash);
    if (isGone || isFree(station)) removeFile(lake.root, path);
  }
}
