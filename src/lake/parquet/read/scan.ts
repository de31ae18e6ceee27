/** Any Parquet file through DuckDB, as the batches that the writer takes. */
import { fileList, identifier, literal, type Schema } from '../../database.js';
import { readRows, scanNumbers } from '../../parquet.js';
import { LIST_SEPARATOR, ValuesDigest } from '../digest.js';
import type { Batch } from '../column.js';
import { TEXT_LIST } from '../types.js';

/** A column as the writer takes it: see `Values`. */
function numberSql(column: string, type: string, labels: string[]): string {
  if (type === 'VARCHAR') return `list_position([${labels.map(literal).join()}]::VARCHAR[], ${column}::VARCHAR) - 1`;
  if (type === 'DATE') return `${column}::DATE - DATE '1970-01-01'`;
  return type.startsWith('TIMESTAMP') ? `epoch_us(${column})` : column;
}

export async function readLabels(from: string, schema: Schema): Promise<Record<string, string[]>> {
  const lists = Object.keys(schema)
    .filter((name) => schema[name] === 'VARCHAR')
    .map(identifier)
    .map((name) => `list_distinct(coalesce(list(DISTINCT ${name}::VARCHAR), [])) AS ${name}`);
  if (lists.length === 0) return {};
  return (await readRows<Record<string, string[]>>(`SELECT ${lists.join()} FROM ${from}`))[0];
}

export function scanBatches(
  from: string,
  schema: Schema,
  labels: Record<string, string[]>,
  take: (batch: Batch) => void,
): Promise<void> {
  const names = Object.keys(schema);
  const numbers = names.map((name) => numberSql(identifier(name), schema[name], labels[name]));
  return scanNumbers(numbers, from, (arrays, length) =>
    take({ length, columns: Object.fromEntries(names.map((name, at) => [name, arrays[at]])) }),
  );
}

/** Reads every value. `ignored` are columns that a rewriter may have added from the folders' names. */
export async function digestValues(path: string, ignored: string[]): Promise<ValuesDigest> {
  const file = `read_parquet(${fileList([path])}, hive_partitioning = false)`;
  const described = await readRows<{ column_name: string; column_type: string }>(`DESCRIBE FROM ${file}`);
  const columns = described.filter(({ column_name }) => !ignored.includes(column_name));
  const selected = columns.map(({ column_name, column_type }) => {
    const name = identifier(column_name);
    const joined = `coalesce(array_to_string(${name}, ${literal(LIST_SEPARATOR)}), '') AS ${name}`;
    return column_type === TEXT_LIST ? joined : name;
  });
  const from = `(SELECT ${selected.join()} FROM ${file})`;
  const schemaOf = (typeOf: (type: string) => string): Schema =>
    Object.fromEntries(columns.map(({ column_name, column_type }) => [column_name, typeOf(column_type)]));
  const read = schemaOf((type) => (type === TEXT_LIST ? 'VARCHAR' : type));
  const labels = await readLabels(from, read);
  const digest = new ValuesDigest(
    schemaOf((type) => (type.startsWith('VARCHAR') ? 'VARCHAR' : 'DOUBLE')),
    labels,
  );
  await scanBatches(from, read, labels, (batch) => digest.add(batch));
  return digest;
}
