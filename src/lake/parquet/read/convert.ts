/** The program `convert PATH TABLE COPY`: any Parquet file of a table, into the lake's own encoding and order. */
import { openSync } from 'node:fs';
import { messageOf } from '../../../base/errors.js';
import type { Schema } from '../../database.js';
import { plainParquet } from '../../products/products.js';
import { PRODUCT_TABLES, STATION_DAY_TABLES } from '../../tables.js';
import { ParquetFile } from '../file.js';
import { EXIT_DAMAGED, isMachineFault, ROW_ORDER, type OrderedTable } from './foreign.js';
import { readLabels, scanBatches } from './scan.js';

async function convert(path: string, table: OrderedTable, copy: string): Promise<void> {
  const schema: Schema = { ...STATION_DAY_TABLES, ...PRODUCT_TABLES }[table];
  const from = plainParquet([path]);
  const labels = await readLabels(from, schema);
  const file = new ParquetFile(openSync(copy, 'w'), { schema, labels });
  await scanBatches(`(FROM ${from} ORDER BY ${ROW_ORDER[table]})`, schema, labels, (batch) => file.add(batch));
  file.finish();
}

try {
  await convert(...(process.argv.slice(2) as Parameters<typeof convert>));
} catch (error) {
  const [reason] = messageOf(error).split('\n');
  process.stderr.write(reason);
  process.exitCode = isMachineFault(reason) ? 1 : EXIT_DAMAGED;
}
