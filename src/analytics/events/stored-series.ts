/** An index as one series, whatever files it came in. */
import { firstWhere } from '../../base/collections.js';
import {
  GOES_SCALING,
  INDICES,
  PUBLISHERS,
  STATUSES,
  type IndexName,
  type Publisher,
  type SeriesTable,
  type Status,
} from '../../gnss/space-weather/indices.js';
import type { Span } from '../../gnss/space-weather/reports.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { literal } from '../../lake/database.js';
import { scanNumbers } from '../../lake/parquet.js';
import { plainParquet } from '../../lake/products/products.js';
import { listSpans } from '../../lake/products/space-weather.js';
import type { Session } from '../engine/session.js';
import { intersection, sharedS } from './space-event.js';

export interface IndexSeries {
  /** The start of each interval, ascending. Intervals never overlap. */
  utcS: Float64Array;
  stepS: Float64Array;
  value: Float64Array;
  /** See `originOf`. The lower, the better. */
  origin: Float64Array;
}

const COLUMNS = ['utcS', 'stepS', 'value', 'origin'] as const;
const place = (labels: readonly string[], name: string): string =>
  `(list_position([${labels.map(literal).join()}], ${name}) - 1)`;
const ORIGIN = `${place(STATUSES, 'status')} * ${PUBLISHERS.length} + ${place(PUBLISHERS, 'publisher')}`;

export function originOf(origin: number): { publisher: Publisher; status: Status } {
  return {
    publisher: PUBLISHERS[origin % PUBLISHERS.length],
    status: STATUSES[Math.floor(origin / PUBLISHERS.length)],
  };
}

/** `WDC Kyoto (final)` */
export function describeOrigin(origin: number): string {
  const { publisher, status } = originOf(origin);
  return status === 'unstated' ? publisher : `${publisher} (${status})`;
}

/** Simulated values never count in a lake that is not simulated. */
export function realUnlessSimulated({ lake }: Session): string {
  return lake.simulated ? 'true' : 'NOT simulated';
}

export function timeBounds(column: string, fromUtcS: number, toUtcS: number): string {
  const bound = (utcS: number): string =>
    `make_timestamp(${BigInt(Math.round(Math.max(-1e11, Math.min(1e11, utcS)) * 1e6))}::BIGINT)`;
  return `${column} > ${bound(fromUtcS)} AND ${column} < ${bound(toUtcS)}`;
}

/** `rows` come in layers, best first, each in time order. A row is kept if no better one shares any of its time. */
function overlay(rows: IndexSeries): number[] {
  const { utcS, stepS, origin } = rows;
  const endOf = (row: number): number => utcS[row] + stepS[row];
  let kept: number[] = [];
  for (let row = 0; row < utcS.length;) {
    const [first, merged] = [row, [] as number[]];
    let better = 0;
    for (; row < utcS.length && origin[row] === origin[first] && stepS[row] === stepS[first]; row++) {
      while (better < kept.length && utcS[kept[better]] <= utcS[row]) merged.push(kept[better++]);
      const isFree = merged.length === 0 || endOf(merged[merged.length - 1]) <= utcS[row];
      if (isFree && (better === kept.length || endOf(row) <= utcS[kept[better]])) merged.push(row);
    }
    kept = merged.concat(kept.slice(better));
  }
  return kept;
}

async function readLayers(session: Session, name: IndexName, fromUtcS: number, toUtcS: number): Promise<IndexSeries> {
  const { table } = INDICES[name];
  // An interval may have begun earlier, and so may a better one that overlaps it.
  const marginS = table === 'indices' ? SECONDS_PER_DAY : 300;
  const paths = listSpans(session.lake, table, fromUtcS - marginS, toUtcS + marginS).map(({ path }) => path);
  const chunks: Float64Array[][] = [];
  if (paths.length > 0) {
    // An observatory reads low near sunset, so of two the higher counts.
    const tie = table === 'radio_flux' ? 'value DESC' : 'issued_utc DESC, source, value';
    const ordered = `(SELECT epoch(time_utc) AS utc_s, step_s, value, ${ORIGIN} AS origin FROM ${plainParquet(paths)}
      WHERE name = ${literal(name)} AND ${realUnlessSimulated(session)} AND ${timeBounds('time_utc', fromUtcS - marginS, toUtcS + marginS)}
      ORDER BY origin, step_s, time_utc, ${tie})`;
    session.options.abort?.throwIfAborted();
    await scanNumbers(['utc_s', 'step_s', 'value', 'origin'], ordered, (columns) =>
      chunks.push(columns.map((column) => column.slice())),
    );
  }
  const joined = (at: number): Float64Array => {
    const whole = new Float64Array(chunks.reduce((sum, chunk) => sum + chunk[at].length, 0));
    chunks.reduce((offset, chunk) => (whole.set(chunk[at], offset), offset + chunk[at].length), 0);
    return whole;
  };
  return { utcS: joined(0), stepS: joined(1), value: joined(2), origin: joined(3) };
}

function pickRows(series: IndexSeries, rows: number[]): IndexSeries {
  const pick = (column: Float64Array): Float64Array => new Float64Array(rows).map((row) => column[row]);
  return Object.fromEntries(COLUMNS.map((name) => [name, pick(series[name])])) as unknown as IndexSeries;
}

/** The intervals that overlap the range, from the best source for each. X-ray flux is on the true scale. */
export async function readIndex(
  session: Session,
  name: IndexName,
  fromUtcS: number,
  toUtcS: number,
): Promise<IndexSeries> {
  const layers = await readLayers(session, name, fromUtcS, toUtcS);
  const { utcS, stepS } = layers;
  const series = pickRows(
    layers,
    overlay(layers).filter((row) => utcS[row] < toUtcS && utcS[row] + stepS[row] > fromUtcS),
  );
  if (name !== 'xray_long' && name !== 'xray_short') return series;
  const isScaled = (row: number): boolean => originOf(series.origin[row]).publisher === 'GOES 8-15';
  return { ...series, value: series.value.map((value, row) => (isScaled(row) ? value / GOES_SCALING[name] : value)) };
}

/** The rows from `first` up to `end` are those that overlap the span. */
export function rowsIn({ utcS, stepS }: IndexSeries, span: Span): { first: number; end: number } {
  return {
    first: firstWhere(utcS.length, (row) => utcS[row] + stepS[row] > span.startUtcS),
    end: firstWhere(utcS.length, (row) => utcS[row] >= span.endUtcS),
  };
}

/** The first row in the span with the highest value, or with `sign` −1 the lowest. −1 if there is none. */
export function extremeRow(series: IndexSeries, span: Span, sign: 1 | -1): number {
  const { first, end } = rowsIn(series, span);
  let best = first < end ? first : -1;
  for (let row = first; row < end; row++) if (sign * series.value[row] > sign * series.value[best]) best = row;
  return best;
}

/** The share of the span that has values. */
export function coveredShare(series: IndexSeries, span: Span): number {
  const { first, end } = rowsIn(series, span);
  let coveredS = 0;
  for (let row = first; row < end; row++) {
    coveredS += sharedS({ startUtcS: series.utcS[row], endUtcS: series.utcS[row] + series.stepS[row] }, span);
  }
  return coveredS / (span.endUtcS - span.startUtcS);
}

const PIECE_DAYS = { indices: 2000, xray_flux: 400, radio_flux: 20 };

/** The parts of the range that a table has files for, in pieces that fit in memory. */
export function piecesOf(session: Session, table: SeriesTable, range: Span): Span[] {
  const pieceS = PIECE_DAYS[table] * SECONDS_PER_DAY;
  const starts = new Set<number>();
  for (const file of listSpans(session.lake, table, range.startUtcS, range.endUtcS)) {
    const { startUtcS, endUtcS } = intersection(file, range);
    for (let startS = Math.floor(startUtcS / pieceS) * pieceS; startS < endUtcS; startS += pieceS) starts.add(startS);
  }
  return [...starts]
    .sort((a, b) => a - b)
    .map((startUtcS) => intersection({ startUtcS, endUtcS: startUtcS + pieceS }, range));
}

export function widen({ startUtcS, endUtcS }: Span, marginS: number): Span {
  return { startUtcS: startUtcS - marginS, endUtcS: endUtcS + marginS };
}
