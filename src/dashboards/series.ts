/** Time series for drawing. */
import { groupBy } from '../base/collections.js';
import { total, type Numbers } from './captions.js';
import { timeMs, type Span } from './span.js';

export interface Point {
  ms: number;
  series: string;
  value: number | null;
  /** A band around the value. */
  low?: number | null;
  high?: number | null;
  /** How long the value holds; 0 for an instant. */
  widthMs: number;
  /** Shown in the tooltip, after the value. */
  detail?: string;
}

export interface Vertex {
  ms: number;
  series: string;
  /** Vertices are joined only within a run. */
  run: number;
  value: number;
  low?: number | null;
  high?: number | null;
}

const short = <T>(value: T): T => (typeof value === 'number' ? (Number(value.toPrecision(5)) as T) : value);

/**
 * Splits each series wherever a bin is missing, so that no line bridges a gap, and closes each run's last bin, so
 * that a lone bin is seen. Instants are joined up to `stepMs` apart.
 */
export function runsOf(points: Point[], span: Span, stepMs = 0): Vertex[] {
  const ordered = points
    .filter(({ value }) => value !== null)
    .sort((a, b) => (a.series === b.series ? a.ms - b.ms : a.series < b.series ? -1 : 1));
  let run = 0;
  return ordered.flatMap(({ ms, series, value, low, high, widthMs }, index) => {
    const next = ordered.at(index + 1);
    const band = low === undefined ? {} : { low: short(low), high: short(high) };
    const vertex = { ms: widthMs > 0 ? Math.max(ms, span.fromMs) : ms, series, run, value: short(value!), ...band };
    if (next?.series === series && next.ms - ms <= Math.max(widthMs, stepMs)) return [vertex];
    run++;
    return [vertex, { ...vertex, ms: Math.min(ms + widthMs, span.toMs) }];
  });
}

/** Each series' highest point in every `widthMs`, widened to fill it, so that a long series keeps its spikes. */
export function highestOf(points: Point[], widthMs: number): Point[] {
  const kept = new Map<string, Point>();
  for (const point of points) {
    const ms = point.widthMs < widthMs ? Math.floor(point.ms / widthMs) * widthMs : point.ms;
    const key = `${point.series} ${ms}`;
    if (!kept.has(key) || (point.value ?? -Infinity) > (kept.get(key)!.value ?? -Infinity)) {
      kept.set(key, { ...point, ms, widthMs });
    }
  }
  return [...kept.values()];
}

export type Timed<Name extends string = never> = Numbers<Name> & { time: string | null };

/** A column as instants. */
export function instants<Name extends string>(rows: Timed<Name>[], name: Name, series: string): Point[] {
  return rows.map((row) => ({ ms: timeMs(row.time), widthMs: 0, series, value: row[name] }));
}

export const groupRows = <R>(rows: R[], name: keyof R): Map<string, R[]> => groupBy(rows, (row) => String(row[name]));

/** The values of a column, those with the largest sum of `weight` first. */
export function commonest<R extends Numbers<Weight>, Weight extends string>(
  rows: R[],
  name: keyof R,
  weight: Weight,
): string[] {
  const sums = [...groupRows(rows, name)].map(([key, some]) => ({ key, sum: total(some, weight) }));
  return sums.sort((a, b) => b.sum - a.sum).map(({ key }) => key);
}
