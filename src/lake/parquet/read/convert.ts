/** The program `convert PATH TABLE COPY`: any Parquet file of a table, into the lake's own encoding and order. */
import { openSync } from 'node:fs';
import { messageOf } from '../../../base/errors.js';
import { identifier, literal, type Schema } from '../../database.js';
import { readRows, scanNumbers } from '../../parquet.js';
import { plainParquet } from '../../products/products.js';
import { PRODUCT_TABLES, STATION_DAY_TABLES } from '../../tables.js';
import { ParquetFile } from '../file.js';
import { EXIT_DAMAGED, ROW_ORDER, type OrderedTable } from './foreign.js';

/** A column as the writer takes it: see `Values`. */
function numberSql(column: string, type: string, labels: string[]): string {
  if (type === 'VARCHAR') return `list_position([${labels.map(literal).join()}]::VARCHAR[], ${column}::VARCHAR) - 1`;
  if (type === 'DATE') return `${column}::DATE - DATE '1970-01-01'`;
  return type === 'TIMESTAMP' ? `epoch_us(${column})` : column;
}

async function convert(path: string, table: OrderedTable, copy: string): Promise<void> {
  const schema: Schema = { ...STATION_DAY_TABLES, ...PRODUCT_TABLES }[table];
  const [names, from] = [Object.keys(schema), plainParquet([path])];
  const texts = names.filter((name) => schema[name] === 'VARCHAR');
  const lists = texts.map((name) => `list_distinct(coalesce(list(DISTINCT ${name}::VARCHAR), [])) AS ${name}`);
  const [labels] = await readRows<Record<string, string[]>>(`SELECT ${lists.join()} FROM ${from}`);
  const file = new ParquetFile(openSync(copy, 'w'), { schema, labels });
  const numbers = names.map((name) => numberSql(identifier(name), schema[name], labels[name]));
  await scanNumbers(numbers, `(FROM ${from} ORDER BY ${ROW_ORDER[table]})`, (arrays, length) =>
    file.add({ length, columns: Object.fromEntries(names.map((name, at) => [name, arrays[at]])) }),
  );
  file.finish();
}

try {
  await convert(...(process.argv.slice(2) as Parameters<typeof convert>));
} catch (error) {
  const [reason] = messageOf(error).split('\n');
  process.stderr.write(reason);
  process.exitCode = /Out of Memory|No space left|^E[A-Z]+:/i.test(reason) ? 1 : EXIT_DAMAGED;
}
