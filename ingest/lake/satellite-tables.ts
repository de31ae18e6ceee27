/** Ingested satellite metadata, which overrides the built-in table. */
import { builtInSatellites, Satellites, type SatelliteFacts } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { shortHash } from './files.js';
import type { Lake } from './lake.js';
import { readRows, writeRows } from './parquet.js';
import { listProductDays, listProductFiles, plainParquet, type Product } from './products.js';
import { PRODUCT_TABLES } from './tables.js';

export function metadataProduct(facts: SatelliteFacts): Product {
  const rows = [
    ...facts.assignments,
    ...facts.channels.map((span) => ({ ...span, glonass_channel: span.channel })),
  ].map((span) => ({
    ...span,
    from_day: formatDay(span.fromDay),
    to_day: Number.isFinite(span.toDay) ? formatDay(span.toDay) : null,
  }));
  const write = (path: string, source: string): Promise<void> =>
    writeRows(
      path,
      PRODUCT_TABLES.satellite_metadata,
      rows.map((row) => ({ ...row, source })),
    );
  const parts = [{ table: 'satellite_metadata' as const, day: facts.issuedDay, write }];
  return { hash: shortHash([JSON.stringify(facts)]), records: rows.length, parts };
}

/** The newest file, by the date it was issued. */
export function metadataFile(lake: Lake): { path: string; issuedDay: number } | undefined {
  // A writer that died may have left its folder empty.
  const issuedDay = listProductDays(lake, 'satellite_metadata').findLast(
    (day) => listProductFiles(lake, 'satellite_metadata', [day]).length > 0,
  );
  const path = issuedDay === undefined ? undefined : listProductFiles(lake, 'satellite_metadata', [issuedDay]).at(-1);
  return path === undefined ? undefined : { path, issuedDay: issuedDay! };
}

type Row = SatelliteFacts['assignments'][number] & SatelliteFacts['channels'][number];

export async function readSatellites(lake: Lake): Promise<Satellites> {
  const file = metadataFile(lake);
  if (!file) return builtInSatellites();
  const rows = await readRows<Row>(
    `SELECT svn, satellite, block, glonass_channel AS channel, epoch(from_day) / 86400 AS "fromDay",
       coalesce(epoch(to_day) / 86400, 'Infinity') AS "toDay"
     FROM ${plainParquet([file.path])}`,
  );
  const [assignments, channels] = [rows.filter((row) => row.satellite), rows.filter((row) => !row.satellite)];
  return new Satellites({ issuedDay: file.issuedDay, assignments, channels }, builtInSatellites());
}
