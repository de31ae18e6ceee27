/**
 * Indices, event lists and leap seconds, into the lake. A source is one file under its first day, however long it
 * runs. The first four hex digits of its name count the days after that, so a folder listing gives every span.
 */
import { basename } from 'node:path';
import { FormatError } from '../../base/problems.js';
import type { LeapList } from '../../gnss/leap-list.js';
import { INDICES, PUBLISHERS, STATUSES, type Series } from '../../gnss/space-weather/indices.js';
import type { EventList, Span } from '../../gnss/space-weather/reports.js';
import { dayOf, formatTime, SECONDS_PER_DAY } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import type { Lake } from '../lake.js';
import { writeColumns, writeRows } from '../parquet.js';
import { PRODUCT_TABLES, type ProductTable } from '../tables.js';
import { listProductDays, listProductFiles, type Product, type ProductPart } from './products.js';

const SPAN_DIGITS = 4;

interface Content extends Pick<ProductPart, 'table' | 'write'> {
  records: number;
  timesUtcS: number[];
  hashed: Parameters<typeof shortHash>[0];
}

export function productOf({ table, write, records, timesUtcS, hashed }: Content): Product {
  const days = timesUtcS
    .filter(Number.isFinite)
    .map(dayOf)
    .sort((a, b) => a - b);
  const span = (days.at(-1)! - days[0]).toString(16).padStart(SPAN_DIGITS, '0');
  if (span.length > SPAN_DIGITS) {
    const [first, last] = [days[0], days.at(-1)!].map((day) => formatTime(day * SECONDS_PER_DAY).slice(0, 10));
    throw new FormatError(`its dates run from ${first} to ${last}, more than the limit of 179 years`);
  }
  return { hash: span + shortHash(hashed).slice(SPAN_DIGITS), records, parts: [{ table, day: days[0], write }] };
}

const timeOrNull = (utcS = NaN): string | null => (Number.isFinite(utcS) ? formatTime(utcS) : null);

export function seriesContent(all: Series[], simulated: boolean): Content {
  const { table } = INDICES[all[0].name];
  const names = Object.keys(INDICES);
  const firsts = all.map(({ utcS }) => utcS.reduce((a, b) => Math.min(a, b)));
  const lastUtcS = Math.max(...all.map(({ utcS }) => utcS.reduce((a, b) => Math.max(a, b))));
  const batches = all.map(({ name, publisher, status, stepS, utcS, values }) => ({
    length: utcS.length,
    columns: {
      ...{ name: names.indexOf(name), time_utc: new Float64Array(utcS).map((timeS) => timeS * 1e6), step_s: stepS },
      ...{
        value: new Float64Array(values),
        status: STATUSES.indexOf(status),
        publisher: PUBLISHERS.indexOf(publisher),
      },
      ...{ issued_utc: lastUtcS * 1e6, simulated: Number(simulated), source: 0 },
    },
  }));
  const labels = { name: names, status: [...STATUSES], publisher: [...PUBLISHERS] };
  return {
    table,
    records: batches.reduce((sum, { length }) => sum + length, 0),
    timesUtcS: [...firsts, lastUtcS],
    hashed: all.flatMap(({ name, publisher, status, stepS }, at) => {
      const { time_utc: times, value } = batches[at].columns;
      return [[name, publisher, status, stepS, simulated].join(), times, value];
    }),
    write: (path, hash) =>
      writeColumns(path, { schema: PRODUCT_TABLES[table], labels: { ...labels, source: [hash] }, batches }),
  };
}

export function listContent({ list, reports, coverage, issuedUtcS }: EventList, simulated: boolean): Content {
  const entries = [
    ...reports,
    ...coverage.map((span) => ({ ...span, kind: 'coverage', peakUtcS: NaN, peakValue: NaN })),
  ];
  const rows = entries.map((entry) => ({
    ...entry,
    ...{
      start_utc: timeOrNull(entry.startUtcS),
      peak_utc: timeOrNull(entry.peakUtcS),
      end_utc: timeOrNull(entry.endUtcS),
    },
    ...{ peak_value: entry.peakValue, list, issued_utc: timeOrNull(issuedUtcS), simulated },
  }));
  return {
    table: 'event_reports',
    records: reports.length,
    timesUtcS: entries.flatMap(({ startUtcS, peakUtcS, endUtcS }) => [startUtcS, peakUtcS, endUtcS]),
    hashed: rows.map((row) => JSON.stringify(row)).sort(),
    write: (path, source) =>
      writeRows(
        path,
        PRODUCT_TABLES.event_reports,
        rows.map((row) => ({ ...row, source })),
      ),
  };
}

export function leapContent({ leaps, expiresUtcS }: LeapList): Content {
  const rows = leaps.map(({ utcS, taiMinusUtcS }) => ({
    time_utc: formatTime(utcS),
    tai_minus_utc_s: taiMinusUtcS,
    expires_utc: timeOrNull(expiresUtcS),
  }));
  return {
    table: 'leap_seconds',
    records: rows.length,
    timesUtcS: leaps.map(({ utcS }) => utcS),
    hashed: [JSON.stringify(rows)],
    write: (path, source) =>
      writeRows(
        path,
        PRODUCT_TABLES.leap_seconds,
        rows.map((row) => ({ ...row, source })),
      ),
  };
}

/** A table's files that may hold something of the range, each with its whole days. */
export function listSpans(
  lake: Lake,
  table: ProductTable,
  fromUtcS: number,
  toUtcS: number,
): (Span & { path: string })[] {
  return listProductDays(lake, table)
    .filter((day) => day * SECONDS_PER_DAY < toUtcS)
    .flatMap((day) =>
      listProductFiles(lake, table, [day]).map((path) => {
        const lastDay = day + parseInt(basename(path).slice(0, SPAN_DIGITS), 16);
        return { path, startUtcS: day * SECONDS_PER_DAY, endUtcS: (lastDay + 1) * SECONDS_PER_DAY };
      }),
    )
    .filter(({ endUtcS }) => endUtcS > fromUtcS);
}
