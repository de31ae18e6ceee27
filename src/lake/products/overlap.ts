/** How a product compares with its earlier version. */
import { groupBy } from '../../base/collections.js';
import type { Lake } from '../lake.js';
import { readRows } from '../parquet.js';
import { PRODUCT_TABLES, type ProductTable } from '../tables.js';
import { plainParquet } from './products.js';
import { nameInLake } from './records.js';

const SERIES_KEY = 'name, time_utc';

/** What a row is about, apart from what it says. */
const ROW_KEYS: Record<ProductTable, string> = {
  broadcast_orbits: 'satellite, message, toe',
  precise_orbits: 'satellite, time',
  tec_maps: 'time_utc, height_km, latitude, longitude',
  bias_products: 'kind, system, satellite, station, observable1, observable2, start_time',
  satellite_metadata: 'svn, from_day',
  geomagnetic_coefficients: 'year, n, m',
  nequick_coefficients: 'name, month, position',
  indices: SERIES_KEY,
  xray_flux: SERIES_KEY,
  radio_flux: SERIES_KEY,
  event_reports: 'coalesce(start_utc, peak_utc, end_utc)::DATE',
  leap_seconds: 'time_utc',
};

const PROVENANCE = ['source', 'issued_utc'];

/** The earlier product's rows that the later has with other values, and those that it does not have. */
export async function compareProducts(
  lake: Lake,
  earlier: string[],
  later: string[],
): Promise<{ changed: number; lacking: number }> {
  const byTable = (paths: string[]): Map<string, string[]> =>
    groupBy(paths, (path) => nameInLake(lake, path).split('/')[0]);
  const [before, after] = [byTable(earlier), byTable(later)];
  const total = { changed: 0, lacking: 0 };
  for (const table of Object.keys(PRODUCT_TABLES) as ProductTable[]) {
    if (!before.has(table)) continue;
    const values = Object.keys(PRODUCT_TABLES[table]).filter((name) => !PROVENANCE.includes(name));
    const rows = (paths: string[]): string =>
      `SELECT hash(${ROW_KEYS[table]}) AS key, hash(${values.join()}) AS said FROM ${plainParquet(paths)}`;
    const [{ changed, lacking }] = await readRows<typeof total>(`
      WITH old AS (${rows(before.get(table)!)}),
        new AS (${after.has(table) ? rows(after.get(table)!) : 'FROM old LIMIT 0'})
      SELECT count(*) FILTER (key IN (SELECT key FROM new))::INTEGER AS changed,
        count(*) FILTER (key NOT IN (SELECT key FROM new))::INTEGER AS lacking
      FROM old WHERE said NOT IN (SELECT said FROM new)`);
    total.changed += changed;
    total.lacking += lacking;
  }
  return total;
}
