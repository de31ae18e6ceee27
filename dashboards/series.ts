/** Time series for drawing. */
import type { Row } from '../analytics/results/table.js';

/** Times carry no zone. Reading them as UTC, on UTC scales, keeps the reader's own zone out of the chart. */
export const timeMs = (time: unknown): number => Date.parse(`${String(time)}Z`);

/** Adds `ms`, and an empty row wherever a series skips a bin, so that a line breaks there instead of bridging. */
export function withGaps(rows: Row[], series: string[], binMs: number): Row[] {
  const lastMs = new Map<string, number>();
  return rows.flatMap((row) => {
    const keys = Object.fromEntries(series.map((name) => [name, row[name]]));
    const [ms, before] = [timeMs(row.time), lastMs.get(JSON.stringify(keys))];
    lastMs.set(JSON.stringify(keys), ms);
    const gap = before !== undefined && ms - before > binMs ? [{ ...keys, ms: before + binMs }] : [];
    return [...gap, { ...row, ms }];
  });
}
