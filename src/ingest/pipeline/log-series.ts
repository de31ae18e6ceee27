/** One `--date` for many logs that give no week: it dates the first, and each later one follows the one before. */
import { basename } from 'node:path';
import { Warnings } from '../../base/problems.js';
import { dayOfDate, dayOf, formatDay, parseDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { gpsSOf } from '../formats/observations/epoch-order.js';
import type { Readable } from './format.js';
import { formatOf } from './formats.js';
import { logEvents, markerOf } from './log-file.js';

/** A daily log may begin a little before midnight. */
const EARLY_START_S = 3600;

/** NaN for a log with no epoch. */
async function startGpsS(file: Readable, nearDay: number): Promise<number> {
  try {
    for await (const events of logEvents({ ...file, seriesDate: formatDay(nearDay) }, new Warnings())) {
      const first = events.find((event) => 'epoch' in event);
      if (first) return gpsSOf(first.epoch);
    }
  } catch {
    // Reading the whole log meets the same error, and reports it.
  }
  return NaN;
}

function dayInName(name: string): number {
  const [, year, , month, day] = /(?<!\d)(20\d\d)([-_]?)(\d\d)\2(\d\d)/.exec(basename(name)) ?? [];
  return dayOfDate(Number(year), Number(month), Number(day));
}

const compare = new Intl.Collator('en', { numeric: true }).compare;
const byName = (a: Readable, b: Readable): number =>
  compare(basename(a.name), basename(b.name)) || compare(a.name, b.name);

/** Sets `seriesDate` on the logs among `files`. A date in a log's name counts if its times agree with it. */
export async function dateLogSeries(files: Readable[]): Promise<void> {
  const logs = files
    .filter((file) => file.log?.date && file.kind === 'observations' && formatOf(file).isLog)
    .sort(byName);
  if (logs.length < 2) return;
  const givenDay = parseDay(logs[0].log!.date!);
  const lastDays = new Map<string, number>();
  // If the first log starts on the given day, none starts earlier. Otherwise that day is only a rough one.
  const isExact = dayOf((await startGpsS(logs[0], givenDay)) + EARLY_START_S) === givenDay;
  const earliestGpsS = isExact ? givenDay * SECONDS_PER_DAY - EARLY_START_S : -Infinity;
  for (const log of logs) {
    const namedDay = dayInName(log.name);
    let gpsS = namedDay >= givenDay ? await startGpsS(log, namedDay) : NaN;
    if (!(Math.abs(dayOf(gpsS) - namedDay) <= 1)) {
      const nearDay = lastDays.get(markerOf(log)) ?? givenDay;
      gpsS = await startGpsS(log, nearDay);
      if (gpsS < earliestGpsS) gpsS = await startGpsS(log, nearDay + 7);
    }
    if (Number.isNaN(gpsS)) continue;
    lastDays.set(markerOf(log), dayOf(gpsS));
    log.seriesDate = formatDay(dayOf(gpsS));
  }
}
