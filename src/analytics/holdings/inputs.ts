/** The files behind the results for some days, and who published them. */
import { basename } from 'node:path';
import { formatDay, parseDay } from '../../gnss/time.js';
import { listProductDays, listProductFiles, plainParquet } from '../../lake/products/products.js';
import { listStationDays } from '../../lake/state.js';
import { PRODUCT_TABLES } from '../../lake/tables.js';
import { withSession, type Session, type SessionOptions } from '../engine/session.js';

export interface Inputs {
  files: { name: string; kind: string; sha256: string }[];
  publishers: string[];
}

/** A day by default, since orbits and maps serve across midnight. */
const REACH_DAYS: Record<string, number> = { satellite_metadata: Infinity, leap_seconds: Infinity, bias_products: 31 };

/** One file of these spans many days, so its folder does not tell which. */
const TIME_COLUMNS: Record<string, string> = {
  indices: 'time_utc',
  xray_flux: 'time_utc',
  radio_flux: 'time_utc',
  event_reports: 'coalesce(start_utc, peak_utc)',
};
/** As far as `--control auto` looks. */
const SPACE_WEATHER_REACH_DAYS = 60;

async function filesNear(session: Session, table: string, days: number[]): Promise<string[]> {
  const { lake } = session;
  if (!TIME_COLUMNS[table]) {
    const isNear = (held: number): boolean => days.some((day) => Math.abs(day - held) <= (REACH_DAYS[table] ?? 1));
    return listProductFiles(lake, table, listProductDays(lake, table).filter(isNear));
  }
  const paths = listProductFiles(lake, table);
  if (paths.length === 0) return [];
  const near = days.map(
    (day) => `abs(${TIME_COLUMNS[table]}::DATE - DATE '${formatDay(day)}') <= ${SPACE_WEATHER_REACH_DAYS}`,
  );
  const rows = await session.rows<{ filename: string }>(
    `SELECT DISTINCT filename FROM ${plainParquet(paths)} WHERE ${near.join(' OR ')}`,
  );
  return rows.map(({ filename }) => filename);
}

export function inputsOf(dayNames: string[], options: SessionOptions): Promise<Inputs> {
  const days = dayNames.map(parseDay);
  return withSession(options, async (session) => {
    const { lake } = session;
    const [products, publishers] = [new Set<string>(), new Set<string>()];
    for (const [table, schema] of Object.entries(PRODUCT_TABLES)) {
      const paths = await filesNear(session, table, days);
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
