/** Parquet files: out through `parquet/`, and back in through `parquet/read/` or, for queries, DuckDB. */
import { withConnection, type Schema } from './database.js';
import { writeParquet, type ColumnarTable } from './parquet/file.js';
import { toColumns } from './parquet/rows.js';

export type { Batch } from './parquet/column.js';
export type { ColumnarTable } from './parquet/file.js';

/** For large tables. */
export function writeColumns(path: string, table: ColumnarTable): Promise<void> {
  return new Promise((resolve) => resolve(writeParquet(path, table)));
}

/** For small tables. */
export async function writeRows(
  path: string,
  schema: Schema,
  rows: readonly object[],
  metadata?: Record<string, string>,
): Promise<void> {
  await writeColumns(path, { ...toColumns(schema, rows), metadata });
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
