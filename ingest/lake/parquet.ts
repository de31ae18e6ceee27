/** Parquet files in and out, through DuckDB. */
import type { DuckDBDataChunk, DuckDBType } from '@duckdb/node-api';
import { connect, identifier, literal, rowsSql, withConnection, type Connection, type Schema } from './database.js';
import { flushToDisk } from './files.js';
import { CHUNK_ROWS, VectorBuffer, type Values } from './vectors.js';

/** A run of rows. Every batch of a file has the same columns; those it leaves out are null throughout. */
export interface Batch {
  length: number;
  columns: Record<string, Values>;
}

export interface ColumnarTable {
  schema: Schema;
  /** The texts that each VARCHAR column's numbers stand for. */
  labels: Record<string, string[]>;
  batches: Iterable<Batch>;
  /** Kept in the file's footer. */
  metadata?: Record<string, string>;
}

/** Version 2 without dictionaries stores integers as differences, which suits ranges and phases. */
const FORMAT = 'FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL 1';

async function copyTo(connection: Connection, query: string, path: string, options: string[]): Promise<void> {
  await connection.run(`COPY (${query}) TO ${literal(path)} (${[FORMAT, ...options].join(', ')})`);
  flushToDisk(path);
}

function metadataOption(metadata: Record<string, string> = {}): string[] {
  const pairs = Object.entries(metadata).map(([key, value]) => `${identifier(key)}: ${literal(value)}`);
  return pairs.length > 0 ? [`KV_METADATA {${pairs.join(', ')}}`] : [];
}

/** For small tables. */
export async function writeRows(
  path: string,
  schema: Schema,
  rows: readonly object[],
  metadata?: Record<string, string>,
): Promise<void> {
  await withConnection((connection) => copyTo(connection, rowsSql(schema, rows), path, metadataOption(metadata)));
}

interface Feed {
  columns: [name: string, type: DuckDBType][];
  fill: (chunk: DuckDBDataChunk) => void;
}

const feeds = new Map<number, Feed>();
let feedCount = 0;
let registration: Promise<void> | undefined;

/** `batches(id)` lets COPY pull rows straight from typed arrays, so no table is ever held in DuckDB. */
async function registerFeedFunction(): Promise<void> {
  const { DuckDBTableFunction, INTEGER } = await import('@duckdb/node-api');
  const connection = await connect();
  connection.registerTableFunction(
    DuckDBTableFunction.create({
      name: 'batches',
      parameterTypes: [INTEGER],
      bindFunction: (info) => {
        const id = Number(info.getParameter(0));
        for (const [name, type] of feeds.get(id)!.columns) info.addResultColumn(name, type);
        info.setBindData({ id });
      },
      initFunction: (info) => info.setMaxThreads(1),
      mainFunction: (info, chunk) => feeds.get((info.getBindData() as { id: number }).id)!.fill(chunk),
    }),
  );
  connection.closeSync();
}

async function openFeed({ schema, labels, batches }: ColumnarTable): Promise<Feed> {
  const [api, { default: bindings }] = await Promise.all([import('@duckdb/node-api'), import('@duckdb/node-bindings')]);
  const iterator = batches[Symbol.iterator]();
  let batch = iterator.next().value as Batch | undefined;
  let offset = 0;
  const names = Object.keys(batch?.columns ?? {});
  const buffers = names.map((name) => new VectorBuffer(schema[name], labels[name]?.length ?? 0));
  const typeOf = (name: string): DuckDBType => {
    const [width, scale] = schema[name].match(/\d+/g)?.map(Number) ?? [];
    if (width) return api.DECIMAL(width, scale);
    return schema[name] === 'VARCHAR' ? api.ENUM(labels[name]) : api[schema[name] as 'DOUBLE'];
  };

  const fill = (chunk: DuckDBDataChunk): void => {
    let rows = 0;
    for (const buffer of buffers) buffer.clear();
    while (batch && rows < CHUNK_ROWS) {
      const { length, columns } = batch;
      const count = Math.min(length - offset, CHUNK_ROWS - rows);
      buffers.forEach((buffer, index) => buffer.put(columns[names[index]], offset, rows, count));
      rows += count;
      offset += count;
      if (offset === length) [batch, offset] = [iterator.next().value as Batch | undefined, 0];
    }
    buffers.forEach(({ data, bytesPerRow, hasNulls, validity }, index) => {
      const vector = bindings.data_chunk_get_vector(chunk.chunk, index);
      bindings.copy_data_to_vector(vector, 0, data, 0, rows * bytesPerRow);
      if (!hasNulls) return;
      bindings.vector_ensure_validity_writable(vector);
      bindings.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.byteLength);
    });
    chunk.rowCount = rows;
  };
  return { columns: names.map((name) => [name, typeOf(name)]), fill };
}

/** For large tables. Batches are pulled as the file is written, so memory stays flat. */
export async function writeColumns(path: string, table: ColumnarTable): Promise<void> {
  await (registration ??= registerFeedFunction());
  const feed = await openFeed(table);
  if (feed.columns.length === 0) return writeRows(path, table.schema, [], table.metadata);
  const id = feedCount++;
  feeds.set(id, feed);
  const fed = new Set(feed.columns.map(([name]) => name));
  const columns = Object.entries(table.schema).map(([name, type]) =>
    fed.has(name) ? identifier(name) : `NULL::${type} AS ${identifier(name)}`,
  );
  const options = ['DICTIONARY_SIZE_LIMIT 0', ...metadataOption(table.metadata)];
  try {
    await withConnection((connection) =>
      copyTo(connection, `SELECT ${columns.join(', ')} FROM batches(${id})`, path, options),
    );
  } finally {
    feeds.delete(id);
  }
}

/** Streams numeric expressions as doubles, null as NaN. The arrays passed to `take` last only for that call. */
export async function scanNumbers(
  expressions: string[],
  from: string,
  take: (columns: Float64Array[], rows: number) => void,
): Promise<void> {
  const { default: bindings } = await import('@duckdb/node-bindings');
  const columns = expressions.map((expression) => `coalesce((${expression})::DOUBLE, 'NaN')`);
  await withConnection(async (connection) => {
    // A streamed result ends quietly when a later chunk fails, so the caller's rows are counted as well.
    const [[expectedRows]] = (await connection.runAndReadAll(`SELECT count(*) FROM ${from}`)).getRows();
    const result = await connection.stream(`SELECT ${columns.join(', ')} FROM ${from}`);
    let seen = 0;
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
      const { rowCount, chunk: handle } = chunk;
      const arrays = columns.map((_, index) => {
        const bytes = bindings.vector_get_data(bindings.data_chunk_get_vector(handle, index), rowCount * 8);
        return new Float64Array(bytes.buffer, bytes.byteOffset, rowCount);
      });
      take(arrays, rowCount);
      seen += rowCount;
    }
    if (seen !== Number(expectedRows)) throw new Error(`Read ${seen} of ${Number(expectedRows)} rows from ${from}.`);
  });
}

/** Rows as plain objects, for small results. */
export async function readRows<Row>(query: string): Promise<Row[]> {
  return withConnection(async (connection) => (await connection.runAndReadAll(query)).getRowObjectsJS() as Row[]);
}
