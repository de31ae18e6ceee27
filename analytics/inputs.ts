/** The files behind the results for some days, and who published them. */
import { basename } from 'node:path';
import { parseDay } from '../gnss/time.js';
import { listProductDays, listProductFiles, plainParquet } from '../ingest/lake/products.js';
import { listStationDays } from '../ingest/lake/state.js';
import { PRODUCT_TABLES } from '../ingest/lake/tables.js';
import { withSession, type SessionOptions } from './session.js';

export interface Inputs {
  files: { name: string; kind: string; sha256: string }[];
  publishers: string[];
}

/** Orbits and maps serve across midnight; indices and events also choose the control day. */
const REACH_DAYS: Record<string, number> = {
  ...{ indices: 60, xray_flux: 60, radio_flux: 60, event_reports: 60 },
  ...{ satellite_metadata: Infinity, leap_seconds: Infinity, bias_products: 31 },
};

export function inputsOf(dayNames: string[], options: SessionOptions): Promise<Inputs> {
  const days = dayNames.map(parseDay);
  return withSession(options, async (session) => {
    const { lake } = session;
    const [products, publishers] = [new Set<string>(), new Set<string>()];
    for (const [table, schema] of Object.entries(PRODUCT_TABLES)) {
      const isNear = (held: number): boolean => days.some((day) => Math.abs(day - held) <= (REACH_DAYS[table] ?? 1));
      const paths = listProductFiles(lake, table, listProductDays(lake, table).filter(isNear));
      for (const path of paths) products.add(basename(path));
      const column = ['publisher', 'agency', 'list'].find((name) => name in schema);
      if (!column || paths.length === 0) continue;
      const rows = await session.rows(`SELECT DISTINCT ${column} AS name FROM ${plainParquet(paths)}`);
      for (const { name } of rows) if (name) publishers.add(String(name));
    }
    const listings = [
      ...session.peek(listStationDays(lake, days)).map((state) => lake.stationDayFile('sources', state)),
      ...listProductFiles(lake, 'sources').filter((path) => products.has(basename(path))),
    ];
    const files = await session.rows<Inputs['files'][number]>(`
      SELECT DISTINCT name, kind, file_sha256 AS sha256 FROM ${plainParquet(listings)} ORDER BY kind DESC, name, sha256`);
    return { files, publishers: [...publishers].sort() };
  });
}
