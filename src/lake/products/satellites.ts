/** Ingested satellite metadata, which overrides the built-in table. */
import { builtInSatellites, Satellites, type SatelliteFacts } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import type { Lake } from '../lake.js';
import { writeRows } from '../parquet.js';
import { readGroups } from '../parquet/read/file.js';
import { textAt } from '../parquet/read/runs.js';
import { PRODUCT_TABLES } from '../tables.js';
import { listProductDays, listProductFiles, type Product } from './products.js';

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

function* readSpans(path: string): Generator<Row> {
  for (const group of readGroups(path, 'satellite_metadata')) {
    for (let row = 0; row < group.length; row++) {
      const [svn, satellite, block] = ['svn', 'satellite', 'block'].map((name) => textAt(group, name, row));
      const [channel, fromDay, toDay] = ['glonass_channel', 'from_day', 'to_day'].map(
        (name) => group.column(name)[row],
      );
      yield { svn, satellite, block, channel, fromDay, toDay: Number.isNaN(toDay) ? Infinity : toDay };
    }
  }
}

export function readSatellites(lake: Lake): Satellites {
  const file = metadataFile(lake);
  if (!file) return builtInSatellites();
  const rows = [...readSpans(file.path)];
  const [assignments, channels] = [rows.filter((row) => row.satellite), rows.filter((row) => !row.satellite)];
  return new Satellites({ issuedDay: file.issuedDay, assignments, channels }, builtInSatellites());
}
