/** A scenario as gzipped RINEX files. Each file depends on the scenario alone, so any order or thread may write it. */
import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { renamePatiently } from '../base/rename.js';
import { dayOfDate, formatDay } from '../gnss/time.js';
import { ephemeridesOf, satellitesOf } from './constellation.js';
import { spanOf, stationOf, type Scenario } from './scenario.js';
import { simulateStationDay } from './station-day.js';
import type { StationDayTruth } from './truth.js';
import { twoDigits } from './writers/fields.js';
import { writeNavigation } from './writers/navigation.js';
import { writeObservations } from './writers/observations.js';

const UNITS_S = { D: 86_400, H: 3600, M: 60, S: 1 };

/** `01D`, `30S`; `00U` where a long name cannot say it. */
function periodField(seconds: number): string {
  const unit = Object.entries(UNITS_S).find(([, size]) => Number.isInteger(seconds / size) && seconds / size < 100);
  if (unit) return twoDigits(seconds / unit[1]) + unit[0];
  return Number.isInteger(1 / seconds) && 1 / seconds < 100 ? `${twoDigits(1 / seconds)}Z` : '00U';
}

/** The start of a RINEX long name. `XXX` stands for no country, and `U` for an unknown source. */
function longName(code: string, day: number, fromS: number, lengthS: number): string {
  if (!/^[A-Z0-9]{4}$/.test(code)) throw new RangeError(`Expected a code of four capitals or digits, found "${code}".`);
  const year = Number(formatDay(day).slice(0, 4));
  const dayOfYear = String(day - dayOfDate(year, 1, 1) + 1).padStart(3, '0');
  const time = twoDigits(Math.floor(fromS / 3600)) + twoDigits(Math.floor(fromS / 60) % 60);
  return `${code}00XXX_U_${year}${dayOfYear}${time}_${periodField(lengthS)}`;
}

/** The file gets its name only when it is whole. */
async function writeGzipped(directory: string, name: string, chunks: Iterable<Uint8Array>): Promise<string> {
  await mkdir(directory, { recursive: true });
  const [partial, path] = [join(directory, `.${name}.part`), join(directory, name)];
  try {
    await pipeline(chunks, createGzip({ level: 1, chunkSize: 1 << 18 }), createWriteStream(partial));
    renamePatiently(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  return path;
}

/** Writes the whole day's mixed navigation file and returns its path. */
export async function writeNavigationFile(scenario: Scenario, day: number, directory: string): Promise<string> {
  const ephemerides = satellitesOf(scenario, day).flatMap((satellite) => ephemeridesOf(satellite, day));
  const name = `${longName('BRDC', day, 0, UNITS_S.D)}_MN.rnx.gz`;
  return writeGzipped(directory, name, [Buffer.from(writeNavigation(day, ephemerides))]);
}

export async function writeStationDay(
  scenario: Scenario,
  stationCode: string,
  day: number,
  directory: string,
): Promise<StationDayTruth> {
  const station = stationOf(scenario, stationCode);
  const { rinexVersion: version = 3, hatanaka = true } = station;
  const { fromS, toS } = spanOf(scenario);
  const stem = `${longName(station.code, day, fromS, toS - fromS)}_${periodField(scenario.intervalS)}_MO`;
  const { header, epochs, truth } = simulateStationDay(scenario, station, day);
  const chunks = writeObservations(header, epochs, { version, hatanaka });
  const path = await writeGzipped(directory, `${stem}.${hatanaka ? 'crx' : 'rnx'}.gz`, chunks);
  return { ...truth(), path };
}

/** Writes every file, one after another; the truths come by day, then station. */
export async function writeScenario(scenario: Scenario, directory: string): Promise<StationDayTruth[]> {
  const truths = [];
  for (const day of scenario.days) {
    await writeNavigationFile(scenario, day, directory);
    for (const { code } of scenario.stations) truths.push(await writeStationDay(scenario, code, day, directory));
  }
  return truths;
}
