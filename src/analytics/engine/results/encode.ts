/** Results as CSV, JSON, Arrow and Parquet. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeRows } from '../../../lake/parquet.js';
import type { ColumnType, Table, Value } from './table.js';

/** Spreadsheets run a cell that starts like a formula, so such text gets a leading apostrophe. */
function csvCell(value: Value): string {
  if (typeof value !== 'string') return value === null ? '' : String(value);
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function* csvLines({ columns, rows }: Table): Generator<string> {
  yield `${columns.map(({ name }) => csvCell(name)).join()}\n`;
  for (const row of rows) yield `${columns.map(({ name }) => csvCell(row[name] ?? null)).join()}\n`;
}

export function* jsonLines({ rows }: Table): Generator<string> {
  let separator = '[\n';
  for (const row of rows) {
    yield separator + JSON.stringify(row);
    separator = ',\n';
  }
  yield separator === '[\n' ? '[]\n' : '\n]\n';
}

/** Nanoseconds from 1970 to a time or a day, as written. */
function nanoseconds(text: string): bigint {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(Date.parse(`${whole}Z`)) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

/** The Arrow IPC file format, which pandas, Polars and R read as Feather. */
export async function arrowBytes({ columns, rows }: Table): Promise<Uint8Array> {
  const arrow = await import('apache-arrow');
  const all = [...rows];
  const vectors = columns.map(({ name, type }) => {
    const values = <T>(convert: (value: NonNullable<Value>) => T): (T | null)[] =>
      all.map((row) => (row[name] === null ? null : convert(row[name])));
    const build = {
      text: () => arrow.vectorFromArray(values(String), new arrow.Utf8()),
      integer: () => arrow.vectorFromArray(values(BigInt), new arrow.Int64()),
      number: () => arrow.vectorFromArray(values(Number), new arrow.Float64()),
      boolean: () => arrow.vectorFromArray(values(Boolean), new arrow.Bool()),
      day: () =>
        arrow.vectorFromArray(
          values((day) => new Date(String(day))),
          new arrow.DateDay(),
        ),
      // Arrow's own builder goes through milliseconds.
      time: () => {
        const whole = values((time) => nanoseconds(String(time)));
        const { data } = arrow.vectorFromArray(whole, new arrow.Int64());
        return new arrow.Vector(data.map((part) => part.clone(new arrow.TimestampNanosecond())));
      },
    };
    return [name, build[type]()] as const;
  });
  return arrow.tableToIPC(new arrow.Table(Object.fromEntries(vectors)), 'file');
}

const SQL_TYPES: Record<ColumnType, string> = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  time: 'TIMESTAMP',
  day: 'DATE',
};

/** The bytes of the file that `write` makes. */
export async function viaFile(write: (path: string) => Promise<void>): Promise<Uint8Array> {
  const folder = mkdtempSync(join(tmpdir(), 'slipscope-'));
  try {
    await write(join(folder, 'result'));
    return readFileSync(join(folder, 'result'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function parquetBytes({ columns, rows }: Table): Promise<Uint8Array> {
  const schema = Object.fromEntries(columns.map(({ name, type }) => [name, SQL_TYPES[type]]));
  return viaFile((path) => writeRows(path, schema, [...rows]));
}
