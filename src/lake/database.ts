/** DuckDB in memory. It is loaded on first use, so that commands that need none start quickly. */
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

export type Connection = DuckDBConnection;

let instance: Promise<DuckDBInstance> | undefined;

async function createInstance(): Promise<DuckDBInstance> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  return DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    // Files are replaced in place, faster than modification times can tell.
    enable_external_file_cache: 'false',
    temp_directory: join(tmpdir(), `slipscope-spill-${randomUUID()}`),
  });
}

export async function connect(): Promise<Connection> {
  return (await (instance ??= createInstance())).connect();
}

export async function withConnection<T>(action: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await connect();
  try {
    return await action(connection);
  } finally {
    connection.closeSync();
  }
}

/** Text as an SQL string. */
export function literal(text: string): string {
  return `'${text.replaceAll("'", "''").replaceAll('\0', '')}'`;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A list of files for `read_parquet`, which would otherwise take brackets and stars in a path for a pattern. */
export function fileList(paths: readonly string[]): string {
  return `[${paths.map((path) => literal(path.replace(/[[*?]/g, '[$&]'))).join(', ')}]`;
}

/** Column names with their DuckDB types. */
export type Schema = Readonly<Record<string, string>>;

/** A query that yields `rows` with the given types. NaN and undefined become null. */
export function rowsSql(schema: Schema, rows: readonly object[]): string {
  const shape = literal(JSON.stringify([schema]));
  return `SELECT unnest(item) FROM (SELECT unnest(from_json_strict(${literal(toJson(schema, rows))}, ${shape})) AS item)`;
}

function toJson(schema: Schema, rows: readonly object[]): string {
  const names = Object.keys(schema);
  const cell = (row: object, name: string): unknown => (row as Record<string, unknown>)[name] ?? null;
  const complete = rows.map((row) => Object.fromEntries(names.map((name) => [name, cell(row, name)])));
  return JSON.stringify(complete);
}
