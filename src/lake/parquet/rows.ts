/** A small table of plain objects, as columns. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Schema } from '../database.js';
import type { Batch } from './column.js';
import type { ColumnarTable } from './file.js';
import { TEXT_LIST } from './types.js';

function microsecondsOf(text: string): number {
  const [, day, clock = '00:00', fraction = ''] = /^([\d-]+)(?:[T ]([\d:]+)(?:\.(\d+))?Z?)?$/.exec(text) ?? [];
  const wholeMs = Date.parse(`${day}T${clock}Z`);
  if (Number.isNaN(wholeMs)) throw new Error(`expected a date or a time, found '${text}'`);
  return wholeMs * 1000 + Number(fraction.padEnd(6, '0').slice(0, 6));
}

function numberOf(cell: unknown, type: string): number {
  if (type === 'TIMESTAMP') return microsecondsOf(cell as string);
  if (type === 'DATE') return Math.floor(microsecondsOf(cell as string) / (SECONDS_PER_DAY * 1e6));
  return Number.isFinite(Number(cell)) ? Number(cell) : NaN;
}

/** Times and dates are ISO text. Undefined and numbers that are not finite become null. */
export function toColumns(schema: Schema, rows: readonly object[]): ColumnarTable {
  const labels: ColumnarTable['labels'] = {};
  const columns: Batch['columns'] = {};
  for (const [name, type] of Object.entries(schema)) {
    const cells = rows.map((row) => (row as Record<string, unknown>)[name] ?? null);
    const places = new Map<unknown, number>();
    const placeOf = (text: unknown): number => places.get(text) ?? places.set(text, places.size).size - 1;
    const valueOf = (cell: unknown): number => (type === 'VARCHAR' ? placeOf(cell) : numberOf(cell, type));
    columns[name] =
      type === TEXT_LIST
        ? cells.map((list) => ((list ?? []) as string[]).map(placeOf))
        : new Float64Array(cells.map((cell) => (cell === null ? NaN : valueOf(cell))));
    labels[name] = [...places.keys()].map(String);
  }
  return { schema, labels, batches: [{ length: rows.length, columns }] };
}
