/** Checks the lake's small files: the marker, the claims on stations' names, the ledger and the rest. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { claimsCopyFile, copyClaims, listNameClaims, readClaimsCopy } from '../claims.js';
import { listFiles, listFolder, readText, removeFile, replaceJson } from '../files.js';
import { MARKER, MARKER_FILE } from '../lake.js';
import { listEntries } from '../ledger.js';
import { parsed, sealCondition, type Findings } from './findings.js';

const deleting =
  ({ lake }: Findings, path: string) =>
  (): void =>
    removeFile(lake.root, path);

/** For a file whose content is known. */
function checkText(findings: Findings, path: string, expected: string): void {
  const text = readText(path);
  if (text === expected) return void findings.tally.sound++;
  findings.add(path, text === undefined ? 'it is missing' : 'it is not as it was written', 'restore', () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, expected);
  });
}

function checkJson(findings: Findings, path: string, fits = (value: unknown): boolean => value !== undefined): void {
  if (fits(parsed(readText(path)))) findings.tally.parsed++;
  else findings.add(path, 'it is not as it was written', 'delete', deleting(findings, path));
}

function checkSite(findings: Findings, station: string): void {
  const { lake } = findings;
  const [file, copy] = [claimsCopyFile(lake, station), readClaimsCopy(lake, station) ?? {}];
  for (const [name, text] of Object.entries(copy)) checkText(findings, lake.statePath('sites', station, name), text);
  for (const name of listFolder(lake.statePath('sites', station))) {
    if (!(name in copy)) checkJson(findings, lake.statePath('sites', station, name));
  }
  if (!existsSync(file)) return;
  findings.take(file, sealCondition(readText(file)), 'restore', () => {
    removeFile(lake.root, file);
    copyClaims(lake, station);
  });
}

export function checkMarker(findings: Findings): void {
  const path = join(findings.lake.root, MARKER_FILE);
  if (parsed<typeof MARKER>(readText(path))?.formatVersion === MARKER.formatVersion) findings.tally.sound++;
  else findings.add(path, 'it is missing or unreadable', 'restore', () => replaceJson(path, MARKER));
}

/** `simulated` is what the station-days say of themselves, and `stations` are those that have some. */
export function checkRecords(findings: Findings, simulated: boolean | undefined, stations: Set<string>): void {
  const { lake } = findings;
  const origin = lake.statePath('origin.json');
  // A monitor's lake may have none, and is real.
  if (simulated || (simulated === false && existsSync(origin))) {
    checkText(findings, origin, `${JSON.stringify({ simulated })}\n`);
  } else if (existsSync(origin)) checkJson(findings, origin);

  const copied = listFolder(lake.statePath('checksums', 'sites')).map((name) => basename(name, '.json'));
  const sites = new Set([...listFolder(lake.statePath('sites')), ...copied]);
  for (const station of sites) checkSite(findings, station);
  const isStation = (value: unknown): boolean => sites.has(value as string) || stations.has(value as string);
  for (const { path } of listNameClaims(lake)) checkJson(findings, path, isStation);

  for (const { file, entry } of listEntries(lake)) {
    if (entry) findings.tally[entry.shares || 'seal' in entry ? 'sound' : 'parsed']++;
    else findings.add(file, 'its checksum differs', 'delete', deleting(findings, file));
  }
  for (const path of listFiles(lake.statePath('removals'))) {
    findings.take(path, sealCondition(readText(path)), 'delete', deleting(findings, path));
  }
  const folders = [
    join(lake.root, 'models'),
    ...['refused', 'live-biases', 'live-boards'].map((name) => lake.statePath(name)),
  ];
  for (const path of folders.flatMap(listFiles)) if (path.endsWith('.json')) checkJson(findings, path);
}
