/** Coefficients of the geomagnetic field and of NeQuick G. */
import { groupBy } from '../../base/collections.js';
import { termOf, type FieldModel } from '../../gnss/geomagnetic/field.js';
import type { NeQuickFile } from '../../gnss/nequick/maps.js';
import { dayOfDate } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import type { Lake } from '../lake.js';
import { readRows, writeRows } from '../parquet.js';
import { PRODUCT_TABLES, type ProductTable } from '../tables.js';
import { listProductFiles, plainParquet, type Product } from './products.js';

/** NeQuick's files have no date, so they go under that of its specification. */
const NEQUICK_DAY = dayOfDate(2016, 9, 1);

function productOf(table: ProductTable, day: number, rows: object[]): Product {
  const write = (path: string, source: string): Promise<void> =>
    writeRows(
      path,
      PRODUCT_TABLES[table],
      rows.map((row) => ({ ...row, source })),
    );
  return { hash: shortHash([JSON.stringify(rows)]), records: rows.length, parts: [{ table, day, write }] };
}

/** Filed under the last epoch before its forecast, so that the newest generation sorts last. */
export function fieldProduct({ name: model, epochs }: FieldModel): Product {
  const rows = [];
  for (const { year, g, h } of epochs) {
    for (let n = 1; termOf(n, n) < g.length; n++) {
      for (let m = 0; m <= n; m++) rows.push({ model, year, n, m, g_nt: g[termOf(n, m)], h_nt: h[termOf(n, m)] });
    }
  }
  return productOf('geomagnetic_coefficients', dayOfDate(Math.floor(epochs.at(-2)!.year), 1, 1), rows);
}

export function nequickProduct({ name, month, values }: NeQuickFile): Product {
  const rows = values.map((value, position) => ({ name, month, position, value }));
  return productOf('nequick_coefficients', NEQUICK_DAY, rows);
}

/** The newest generation. */
export async function readFieldModel(lake: Lake): Promise<FieldModel | undefined> {
  const path = listProductFiles(lake, 'geomagnetic_coefficients').sort().at(-1);
  if (!path) return undefined;
  const epochs = await readRows<FieldModel['epochs'][number] & { model: string }>(`
    SELECT model, year, list(g_nt ORDER BY n, m) AS g, list(h_nt ORDER BY n, m) AS h
    FROM ${plainParquet([path])} GROUP BY ALL ORDER BY year`);
  return { name: epochs[0].model, epochs };
}

export interface NeQuickData {
  modip?: number[];
  /** By month, from 1. */
  ccir: Map<number, number[]>;
}

export async function readNeQuickData(lake: Lake): Promise<NeQuickData> {
  const paths = listProductFiles(lake, 'nequick_coefficients');
  if (paths.length === 0) return { ccir: new Map() };
  const files = await readRows<NeQuickFile>(`
    SELECT name, month, list(value ORDER BY position) AS "values" FROM ${plainParquet(paths)}
    GROUP BY name, month, source ORDER BY source`);
  const byName = groupBy(files, ({ name }) => name);
  return {
    modip: byName.get('modip')?.[0].values,
    ccir: new Map(byName.get('ccir')?.map(({ month, values }) => [month!, values])),
  };
}
