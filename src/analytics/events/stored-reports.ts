/** The event lists in the lake, and the built-in one. */
import { groupBy } from '../../base/collections.js';
import { leapDisagreements, type Leap } from '../../gnss/leap-list.js';
import { LISTS, type EventKind, type ListName, type Report, type Span } from '../../gnss/space-weather/reports.js';
import { readRows } from '../../lake/parquet.js';
import { listProductFiles, plainParquet } from '../../lake/products/products.js';
import { listSpans } from '../../lake/products/space-weather.js';
import type { Session } from '../engine/session.js';
import { BUILT_IN } from './built-in.js';
import type { Sighting } from './sightings.js';
import { overlaps } from './space-event.js';
import { realUnlessSimulated, timeBounds } from './stored-series.js';

interface Stored extends Omit<Report, 'kind'> {
  kind: EventKind | 'coverage';
  list: ListName;
  source: string;
}

export type Listed = Record<EventKind, Sighting[]> & { coverage: (Span & { list: ListName })[] };

const number = (expression: string, name: string): string => `coalesce(${expression}, 'NaN') AS "${name}"`;

async function readStored(session: Session, { startUtcS, endUtcS }: Span): Promise<Stored[]> {
  const paths = listSpans(session.lake, 'event_reports', startUtcS, endUtcS).map(({ path }) => path);
  if (paths.length === 0) return [];
  const times = ['start', 'peak', 'end'].map((time) => number(`epoch(${time}_utc)`, `${time}UtcS`));
  return readRows<Stored>(
    `SELECT kind, ${times.join()}, class, ${number('peak_value', 'peakValue')}, scale, name, list, source
     FROM ${plainParquet(paths)}
     WHERE ${realUnlessSimulated(session)} AND ${timeBounds('start_utc', -Infinity, endUtcS)}
       AND ${timeBounds('coalesce(end_utc, start_utc)', startUtcS, Infinity)}
     ORDER BY issued_utc DESC, source, start_utc`,
  );
}

/** SWPC rewrites a day's file for three days, and may withdraw an event: only the last issue counts. */
function dropSuperseded(rows: Stored[]): Stored[] {
  const days = rows.filter(({ kind, list }) => kind === 'coverage' && list === 'SWPC daily events');
  const issues = [...groupBy(days, ({ startUtcS }) => startUtcS).values()];
  const current = new Set(issues.map(([last]) => last.source));
  const superseded = new Set(days.map(({ source }) => source).filter((source) => !current.has(source)));
  return rows.filter(({ source }) => !superseded.has(source));
}

export async function readListed(session: Session, range: Span): Promise<Listed> {
  const listed: Listed = { storm: [], flare: [], burst: [], coverage: [] };
  for (const row of dropSuperseded(await readStored(session, range))) {
    const { kind, list } = row;
    const given = { class: row.class ?? undefined, name: row.name ?? undefined, scale: row.scale ?? undefined };
    if (kind === 'coverage') listed.coverage.push(row);
    else listed[kind].push({ ...row, ...given, kind, source: list, rank: LISTS.indexOf(list) });
  }
  for (const event of session.lake.simulated ? [] : BUILT_IN) {
    if (overlaps(event, range.startUtcS, range.endUtcS)) listed[event.kind].push(event);
  }
  return listed;
}

/** Events are joined to GPS time with the built-in leap seconds, so a list that knows better is worth a note. */
export async function noteUnknownLeapSeconds(session: Session): Promise<void> {
  const paths = listProductFiles(session.lake, 'leap_seconds');
  if (paths.length === 0) return;
  const leaps = await readRows<Leap>(
    `SELECT DISTINCT epoch(time_utc) AS "utcS", tai_minus_utc_s AS "taiMinusUtcS" FROM ${plainParquet(paths)}`,
  );
  for (const message of leapDisagreements(leaps))
    session.note('leap-seconds', `Times may be a second off: ${message}.`);
}
