/** Global TEC maps and published biases, into the lake. */
import { groupBy } from '../../base/collections.js';
import type { Bias } from '../../gnss/bias.js';
import type { Ionex, IonexMap } from '../../gnss/tec/ionex.js';
import { dayOf, formatTime } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import { writeColumns, writeRows, type Batch } from '../parquet.js';
import { PRODUCT_TABLES } from '../tables.js';
import type { Product, ProductPart } from './products.js';

function* mapBatches(maps: IonexMap[]): Generator<Batch> {
  for (const { utcS, heightKm, latitudesDeg, longitudesDeg, vtecTecu, rmsTecu } of maps) {
    const latitude = vtecTecu.map((_, cell) => latitudesDeg[Math.floor(cell / longitudesDeg.length)]);
    const longitude = vtecTecu.map((_, cell) => longitudesDeg[cell % longitudesDeg.length]);
    const place = { time_utc: utcS * 1e6, height_km: heightKm, latitude, longitude };
    yield {
      length: vtecTecu.length,
      columns: { ...place, vtec: vtecTecu, vtec_rms: rmsTecu ?? NaN, agency: 0, source: 0 },
    };
  }
}

const timeOrNull = (gpsS: number): string | null => (Number.isFinite(gpsS) ? formatTime(gpsS) : null);

/** A file's biases stay together, under the day on which the first starts (1970-01-01 if it gives no date). */
function biasParts(biases: Bias[]): ProductPart[] {
  if (biases.length === 0) return [];
  const firstGpsS = biases.reduce((first, { startGpsS }) => (startGpsS < first ? startGpsS : first), Infinity);
  const write = (path: string, source: string): Promise<void> =>
    writeRows(
      path,
      PRODUCT_TABLES.bias_products,
      biases.map((b) => ({ ...b, start_time: timeOrNull(b.startGpsS), end_time: timeOrNull(b.endGpsS), source })),
    );
  return [{ table: 'bias_products', day: Number.isFinite(firstGpsS) ? dayOf(firstGpsS) : 0, write }];
}

export function biasProduct(biases: Bias[]): Product {
  return { hash: shortHash([JSON.stringify(biases)]), records: biases.length, parts: biasParts(biases) };
}

export function ionexProduct({ agency, maps, biases }: Ionex): Product {
  const parts = [...groupBy(maps, ({ utcS }) => dayOf(utcS))].map(([day, ofDay]) => ({
    table: 'tec_maps' as const,
    day,
    write: (path: string, hash: string) =>
      writeColumns(path, {
        schema: PRODUCT_TABLES.tec_maps,
        labels: { agency: [agency], source: [hash] },
        batches: mapBatches(ofDay),
      }),
  }));
  const grids = maps.flatMap((map) => [String(map.utcS), map.vtecTecu, map.rmsTecu ?? '']);
  const hash = shortHash([agency, JSON.stringify(biases), ...grids]);
  return { hash, records: maps.length, parts: [...parts, ...biasParts(biases)] };
}
