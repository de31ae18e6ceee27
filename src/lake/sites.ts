/** Names stations, and keeps apart different sites that share a four-character code. */
import { basename } from 'node:path';
import { distanceM, type EcefM } from '../gnss/geodesy.js';
import { SAME_SITE_M, type Site } from '../gnss/observations/site.js';
import { claimJson, readJson } from './files.js';
import type { Lake } from './lake.js';

export interface SiteName {
  code: string;
  /** Monument, receiver and country of a long name: `00GLP` in `ABMF00GLP`. */
  suffix?: string;
}

const MARKER_CODE = /^([A-Z0-9]{4})(\d\d[A-Z]{3})?$/;
const LONG_FILE_NAME = /^([A-Z0-9]{4})(\d\d[A-Z]{3})_[RSU]_\d{11}_/;
const SHORT_FILE_NAME = /^([A-Z0-9]{4})\d{3}[0-9A-X](?:\d\d)?\.\d\d[OD]/;
const PLACEHOLDER = /^(|NONE|UNKNOWN|DEFAULTMARKERNAME)$/;

/** The code that the header alone gives. */
export function codeOfMarker(marker: string): string {
  const letters = marker.toUpperCase().replace(/[^A-Z0-9]/g, '');
  return PLACEHOLDER.test(letters) ? 'UNKN' : letters.slice(0, 4).padEnd(4, '0');
}

/** MARKER NAME if it is written as a code; else an archive's file name; else the marker's first letters. */
export function nameSite(marker: string, fileName: string): SiteName {
  const file = basename(fileName).toUpperCase();
  const byFile = LONG_FILE_NAME.exec(file) ?? SHORT_FILE_NAME.exec(file);
  const byMarker = PLACEHOLDER.test(marker) ? null : MARKER_CODE.exec(marker);
  const code = (byMarker ?? byFile)?.[1] ?? codeOfMarker(marker);
  return { code, suffix: byMarker?.[2] ?? (byFile?.[1] === code ? byFile[2] : undefined) };
}

interface KnownSite {
  suffix?: string;
  positionM?: EcefM;
}

function isSameSite(a: KnownSite, b: KnownSite): boolean {
  const located = a.positionM && b.positionM;
  if (located && distanceM(a.positionM!, b.positionM!) > SAME_SITE_M) return false;
  if (!a.suffix || !b.suffix) return true;
  // Converters that do not know the country write XXX, or guess.
  const unsure = located || [a.suffix, b.suffix].some((suffix) => suffix.endsWith('XXX'));
  return unsure ? a.suffix.slice(0, 2) === b.suffix.slice(0, 2) : a.suffix === b.suffix;
}

/** The station's name in this lake: its code, or `CODE-2` and so on for later sites with the same code. */
export function registerSite(lake: Lake, { code, suffix }: SiteName, { positionM }: Site): string {
  const site = { suffix, positionM };
  for (let number = 1; ; number++) {
    const station = number === 1 ? code : `${code}-${number}`;
    const file = (fact: string): string => lake.statePath('sites', station, `${fact}.json`);
    const fits = (): boolean =>
      isSameSite({ suffix: readJson(file('suffix')), positionM: readJson(file('position')) }, site);
    // Each fact is claimed once and never rewritten, so of two racing sites one loses, and sees that it did.
    if (positionM && fits()) claimJson(file('position'), positionM);
    if (suffix && fits()) claimJson(file('suffix'), suffix);
    if (fits()) return station;
  }
}
