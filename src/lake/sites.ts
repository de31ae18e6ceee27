/** Names stations, and keeps apart different sites that share a four-character code. */
import { existsSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { distanceM, type EcefM } from '../gnss/geodesy.js';
import { receiverKey, SAME_SITE_M, type Site } from '../gnss/observations/site.js';
import { claimJson, readJson } from './files.js';
import type { Lake } from './lake.js';

export interface SiteName {
  code: string;
  /** Monument, receiver and country of a long name: `00GLP` in `ABMF00GLP`. */
  suffix?: string;
  /** All the letters and digits of a marker that was cut to make the code. */
  longMarker?: string;
}

const MARKER_CODE = /^([A-Z0-9]{4})(\d\d[A-Z]{3})?$/;
const LONG_FILE_NAME = /^([A-Z0-9]{4})(\d\d[A-Z]{3})_[RSU]_\d{11}_/;
const SHORT_FILE_NAME = /^([A-Z0-9]{4})\d{3}[0-9A-X](?:\d\d)?\.\d\d[OD]/;
const PLACEHOLDER = /^(|NONE|UNKNOWN|DEFAULTMARKERNAME)$/;

const lettersOf = (marker: string): string => marker.toUpperCase().replace(/[^A-Z0-9]/g, '');

export const isBlankMarker = (marker: string): boolean => PLACEHOLDER.test(lettersOf(marker));

/** The code that the header alone gives. */
export function codeOfMarker(marker: string): string {
  return isBlankMarker(marker) ? 'UNKN' : lettersOf(marker).slice(0, 4).padEnd(4, '0');
}

/** MARKER NAME if it is written as a code; else an archive's file name; else the marker's first letters. */
export function nameSite(marker: string, fileName: string): SiteName {
  const file = basename(fileName).toUpperCase();
  const byFile = LONG_FILE_NAME.exec(file) ?? SHORT_FILE_NAME.exec(file);
  const byMarker = PLACEHOLDER.test(marker) ? null : MARKER_CODE.exec(marker);
  const code = (byMarker ?? byFile)?.[1] ?? codeOfMarker(marker);
  const suffix = byMarker?.[2] ?? (byFile?.[1] === code ? byFile[2] : undefined);
  // `ABMF 97103M001` and `abmf00glp` only add to a code.
  const isCut =
    !byMarker && !byFile && !isBlankMarker(marker) && !/^.{0,4}(\d{5}[MS]\d{3}|\d\d[A-Z]{3})?$/.test(lettersOf(marker));
  return isCut ? { code, suffix, longMarker: lettersOf(marker) } : { code, suffix };
}

interface KnownSite {
  longMarker?: string;
  suffix?: string;
  positionM?: EcefM;
}

function isSameSite(a: KnownSite, b: KnownSite): boolean {
  if (a.longMarker && b.longMarker && a.longMarker !== b.longMarker) return false;
  const located = a.positionM && b.positionM;
  if (located && distanceM(a.positionM!, b.positionM!) > SAME_SITE_M) return false;
  if (!a.suffix || !b.suffix) return true;
  // Converters that do not know the country write XXX, or guess.
  const unsure = located || [a.suffix, b.suffix].some((suffix) => suffix.endsWith('XXX'));
  return unsure ? a.suffix.slice(0, 2) === b.suffix.slice(0, 2) : a.suffix === b.suffix;
}

const factFile = (lake: Lake, station: string, fact: string): string =>
  lake.statePath('sites', station, `${fact}.json`);

export const numberedStation = (code: string, number: number): string => (number === 1 ? code : `${code}-${number}`);

/** Whether the site can be that station. If so, what is known of the site becomes the station's. */
export function claimSite(lake: Lake, station: string, { suffix, longMarker }: SiteName, site: Site): boolean {
  const { positionM } = site;
  const file = (fact: string): string => factFile(lake, station, fact);
  const fits = (): boolean =>
    isSameSite(
      { suffix: readJson(file('suffix')), positionM: readJson(file('position')), longMarker: readJson(file('marker')) },
      { suffix, positionM, longMarker },
    );
  // Each fact is claimed once and never rewritten, so of two racing sites one loses, and sees that it did.
  if (positionM && fits()) claimJson(file('position'), positionM);
  if (suffix && fits()) claimJson(file('suffix'), suffix);
  if (longMarker && fits()) claimJson(file('marker'), longMarker);
  if (!fits()) return false;
  claimJson(file('receiver'), receiverKey(site));
  return true;
}

/** Whether this is the first receiver that the station had. Later ones may follow it, but not run beside it. */
export function isFirstReceiver(lake: Lake, station: string, site: Site): boolean {
  return readJson(factFile(lake, station, 'receiver')) === receiverKey(site);
}

/** The lake's stations with this code, in order. */
export function stationsWithCode(lake: Lake, code: string): string[] {
  const folder = lake.statePath('sites');
  const stations = existsSync(folder) ? readdirSync(folder).filter((name) => name.split('-')[0] === code) : [];
  return stations.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** The station's name in this lake: its code, or `CODE-2` and so on for later sites with the same code. */
export function registerSite(lake: Lake, name: SiteName, site: Site): string {
  for (let number = 1; ; number++) {
    const station = numberedStation(name.code, number);
    if (claimSite(lake, station, name, site)) return station;
  }
}
