/** A DuckDB result as plain rows. */
import type { DuckDBMaterializedResult, DuckDBValue } from '@duckdb/node-api';
import type { ColumnType, Row, Table, Value } from './table.js';

function columnType(name: string): ColumnType {
  if (name === 'BOOLEAN') return 'boolean';
  if (name === 'DATE') return 'day';
  if (/^TIMESTAMP(_S|_MS|_NS)?$/.test(name)) return 'time';
  if (/^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/.test(name)) return 'integer';
  return /^(FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/.test(name) ? 'number' : 'text';
}

function plain(value: DuckDBValue, type: ColumnType): Value {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  // Digits beyond a double's are kept, as text.
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  const text = value.toString();
  return type === 'number' ? Number(text) : type === 'time' ? text.replace(' ', 'T') : text;
}

/** Rows are made a chunk at a time as they are read, so a large result is never held twice. */
export function tableOf(result: DuckDBMaterializedResult): Table {
  const columns = result
    .deduplicatedColumnNames()
    .map((name, index) => ({ name, type: columnType(result.columnType(index).toString()), description: '' }));
  function* rows(): Generator<Row> {
    for (let chunk = 0; chunk < result.chunkCount; chunk++) {
      for (const values of result.getChunk(chunk).getRows()) {
        yield Object.fromEntries(columns.map(({ name, type }, index) => [name, plain(values[index], type)]));
      }
    }
  }
  return { columns, rows: { [Symbol.iterator]: rows } };
}
