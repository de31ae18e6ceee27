import { cpSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDay } from '../../src/gnss/time.js';
import { Lake } from '../../src/lake/lake.js';
import { storeObservationFiles } from '../../src/ingest/pipeline/store.js';
import { surveyFile } from '../../src/ingest/pipeline/survey.js';
import { demoScenario, writeNavigationFile, writeStationDay } from '../../src/simulator/index.js';
import { writeObservations } from '../../src/simulator/writers/observations.js';
import { sql } from '../../src/analytics/holdings/sql.js';
import { scratch } from '../support/scratch.js';

export const DAY = parseDay('2021-06-19');
export const scenario = { ...demoScenario({ stations: 2 }), days: [DAY], systems: ['G'] };

export const newLake = () => join(scratch(), 'lake');
export const rows = async (lake, query) => (await sql(query, { lake })).rows;
export const orbitFile = () => writeNavigationFile(scenario, DAY, scratch());

/** A quarter of an hour, 30 epochs, of both stations. */
export async function quarter(index) {
  const folder = scratch();
  const hours = [index / 4, (index + 1) / 4];
  for (const { code } of scenario.stations) await writeStationDay({ ...scenario, hours }, code, DAY, folder);
  return folder;
}

export function copyOf(lake) {
  const copy = newLake();
  cpSync(lake, copy, { recursive: true });
  return copy;
}

export function saved(name, bytes) {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

/** Every phase in the file is `phase`, so that a row tells which file gave it. */
export function rinex({ seconds, phase = 1, satellites = ['G01'], version = 3, hatanaka = false, ...header }) {
  const types = { G: version === 2 ? ['C1', 'L1'] : ['C1C', 'L1C'] };
  const blank = [NaN, NaN];
  const epochs = seconds.map((second) => ({
    day: DAY + Math.floor(second / 86_400),
    ticks: Math.round((second % 86_400) * 1e7),
    flag: 0,
    records: satellites.map((satellite) => ({ satellite, values: [2e7, phase], lli: blank, ssi: blank })),
  }));
  const site = { marker: 'ABCD', receiver: 'SIMULATED', positionM: [6_378_137, 0, 0], types, ...header };
  return Buffer.concat([...writeObservations(site, epochs, { version, hatanaka })]);
}

/** What a worker does with observation files, without the cost of starting one. */
export async function store(lake, ...paths) {
  const files = [];
  for (const path of paths) files.push(...(await surveyFile({ path, name: path, explicit: true }, '')).readable);
  const outcomes = await storeObservationFiles(Lake.create(lake), files);
  for (const { refusal } of outcomes) if (refusal) throw new Error(refusal);
  return outcomes;
}

const COMPARED = ['observations', 'epochs', 'stations', 'tracking', 'signals', 'broadcast_orbits'];

/** A digest of every row, by table and station. Files' own names and checksums are left out. */
export function tables(lake) {
  const digest = (name, from = name) => `SELECT '${name}' AS name, count(*) AS n,
    ${name.endsWith('orbits') ? "'all'" : "coalesce(station, 'all')"} AS station,
    md5(string_agg(t::VARCHAR ORDER BY t::VARCHAR)) AS digest FROM ${from} t GROUP BY ALL`;
  const sources = digest('sources', '(SELECT * EXCLUDE (name, file_sha256) FROM sources)');
  return rows(lake, `${[...COMPARED.map((name) => digest(name)), sources].join(' UNION ALL ')} ORDER BY ALL`);
}

export function fileStamps(lake) {
  const stats = readdirSync(lake, { recursive: true }).map((name) => [name, statSync(join(lake, name))]);
  return Object.fromEntries(stats.filter(([, s]) => s.isFile()).map(([name, s]) => [name, `${s.ino} ${s.mtimeMs}`]));
}

/** From the lake's root, sorted. */
export const allFiles = (lake) => Object.keys(fileStamps(lake)).sort();
