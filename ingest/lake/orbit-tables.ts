/** Broadcast and precise orbits, into the lake and out of it. */
import type { Ephemeris, PreciseTrack } from '../../gnss/orbits/ephemeris.js';
import { Orbits } from '../../gnss/orbits/orbits.js';
import { dayOf } from '../../gnss/time.js';
import { literal } from './database.js';
import { shortHash } from './files.js';
import type { Lake } from './lake.js';
import { readRows, scanNumbers, writeColumns, type Batch } from './parquet.js';
import { groupBy, listProductFiles, plainParquet, type Product } from './products.js';
import { PRODUCT_TABLES } from './tables.js';

const same = (names: string): Record<string, string> => Object.fromEntries(names.split(' ').map((n) => [n, n]));

/** Column name to field name. */
const COMMON = { clock_bias_s: 'clockBiasS', clock_drift: 'clockDrift', clock_drift_rate: 'clockDriftRate' };
const FIELDS: Record<Ephemeris['kind'], Record<string, string>> = {
  kepler: {
    ...COMMON,
    ...{ sqrt_a: 'sqrtA', a_dot: 'aDotMS', i_dot: 'iDot', omega_dot: 'omegaDot' },
    ...{ delta_n: 'deltaN', delta_n_dot: 'deltaNDot' },
    ...same('health eccentricity i0 omega0 omega m0 cuc cus crc crs cic cis'),
  },
  state: { ...COMMON, ...same('health x y z vx vy vz ax ay az channel') },
};

function writeEphemerides(path: string, hash: string, ephemerides: Ephemeris[]): Promise<void> {
  const column = (pick: (ephemeris: Ephemeris) => number | undefined): Float64Array =>
    Float64Array.from(ephemerides, (ephemeris) => pick(ephemeris) ?? NaN);
  const distinct = (name: 'satellite' | 'message'): string[] => [...new Set(ephemerides.map((e) => e[name]))].sort();
  const labels = { satellite: distinct('satellite'), message: distinct('message'), source: [hash] };
  const columns: Batch['columns'] = {
    satellite: column(({ satellite }) => labels.satellite.indexOf(satellite)),
    message: column(({ message }) => labels.message.indexOf(message)),
    toe: column(({ toeGpsS }) => toeGpsS * 1e6),
    toc: column(({ tocGpsS }) => tocGpsS * 1e6),
    source: 0,
  };
  for (const [name, field] of Object.entries({ ...FIELDS.kepler, ...FIELDS.state })) {
    columns[name] = column((ephemeris) => (ephemeris as unknown as Record<string, number>)[field]);
  }
  const batches = [{ length: ephemerides.length, columns }];
  return writeColumns(path, { schema: PRODUCT_TABLES.broadcast_orbits, labels, batches });
}

export function broadcastProduct(ephemerides: Ephemeris[]): Product {
  const parts = [...groupBy(ephemerides, ({ toeGpsS }) => dayOf(toeGpsS))].map(([day, ofDay]) => ({
    table: 'broadcast_orbits' as const,
    day,
    write: (path: string, hash: string) => writeEphemerides(path, hash, ofDay),
  }));
  const values = ephemerides.flatMap((e) => Object.values(e).filter((value) => typeof value === 'number'));
  const hash = shortHash([ephemerides.map((e) => e.satellite + e.message).join(), Float64Array.from(values)]);
  return { hash, records: ephemerides.length, parts };
}

function* preciseBatches(tracks: PreciseTrack[], day: number): Generator<Batch> {
  for (const [satellite, track] of tracks.entries()) {
    const start = track.gpsS.findIndex((gpsS) => dayOf(gpsS) === day);
    if (start < 0) continue;
    const end = track.gpsS.findLastIndex((gpsS) => dayOf(gpsS) === day) + 1;
    const [gpsS, x_m, y_m, z_m, clock_s] = [track.gpsS, track.xM, track.yM, track.zM, track.clockS].map((values) =>
      values.subarray(start, end),
    );
    const time = gpsS.map((seconds) => seconds * 1e6);
    yield { length: end - start, columns: { time, satellite, x_m, y_m, z_m, clock_s, source: 0 } };
  }
}

export function preciseProduct(tracks: PreciseTrack[]): Product {
  const days = new Set(tracks.flatMap(({ gpsS }) => [...new Set(gpsS.map(dayOf))]));
  const parts = [...days].map((day) => ({
    table: 'precise_orbits' as const,
    day,
    write: (path: string, hash: string) =>
      writeColumns(path, {
        schema: PRODUCT_TABLES.precise_orbits,
        labels: { satellite: tracks.map(({ satellite }) => satellite), source: [hash] },
        batches: preciseBatches(tracks, day),
      }),
  }));
  const hash = shortHash(tracks.flatMap((t) => [t.satellite, t.gpsS, t.xM, t.yM, t.zM, t.clockS]));
  return { hash, records: tracks.reduce((sum, { gpsS }) => sum + gpsS.length, 0), parts };
}

export interface OrbitFiles {
  broadcast: string[];
  precise: string[];
}

/** The neighbouring days serve the day's edges. */
export function orbitFilesFor(lake: Lake, day: number): OrbitFiles {
  const days = [day - 1, day, day + 1];
  return {
    broadcast: listProductFiles(lake, 'broadcast_orbits', days),
    precise: listProductFiles(lake, 'precise_orbits', days),
  };
}

/** The distinct values of a text expression, and SQL for each row's place among them. */
async function numbered(expression: string, from: string): Promise<{ names: string[]; sql: string }> {
  const rows = await readRows<{ name: string }>(`SELECT DISTINCT ${expression} AS name FROM ${from} ORDER BY 1`);
  const names = rows.map(({ name }) => name);
  return { names, sql: `enum_code((${expression})::ENUM(${names.map(literal).join(', ')}))` };
}

async function readEphemerides(paths: string[]): Promise<Ephemeris[]> {
  const ephemerides: Ephemeris[] = [];
  if (paths.length === 0) return ephemerides;
  const { names, sql } = await numbered(`satellite || message`, plainParquet(paths));
  for (const kind of ['kepler', 'state'] as const) {
    const fields = Object.values(FIELDS[kind]);
    const columns = [sql, 'epoch(toe)', 'epoch(toc)', ...Object.keys(FIELDS[kind])];
    const from = `${plainParquet(paths)} WHERE sqrt_a IS ${kind === 'kepler' ? 'NOT' : ''} NULL`;
    await scanNumbers(columns, from, ([name, toe, toc, ...values], rows) => {
      for (let row = 0; row < rows; row++) {
        const [satellite, message] = [names[name[row]].slice(0, 3), names[name[row]].slice(3)];
        const head = Object.entries({ kind, satellite, message, toeGpsS: toe[row], tocGpsS: toc[row] });
        const entries = [...head, ...fields.map((field, index) => [field, values[index][row]])];
        ephemerides.push(Object.fromEntries(entries) as Ephemeris);
      }
    });
  }
  return ephemerides;
}

async function readPreciseTracks(paths: string[]): Promise<PreciseTrack[]> {
  if (paths.length === 0) return [];
  const { names, sql } = await numbered(`satellite || source`, plainParquet(paths));
  const series = names.map(() => [[], [], [], [], []] as number[][]);
  // The paths are in day order, and each file is in time order within a satellite.
  await scanNumbers([sql, 'epoch(time)', 'x_m', 'y_m', 'z_m', 'clock_s'], plainParquet(paths), (columns, rows) => {
    for (let row = 0; row < rows; row++) {
      series[columns[0][row]].forEach((values, index) => values.push(columns[index + 1][row]));
    }
  });
  return series.map((columns, index) => {
    const [gpsS, xM, yM, zM, clockS] = columns.map((values) => Float64Array.from(values));
    return { satellite: names[index].slice(0, 3), gpsS, xM, yM, zM, clockS };
  });
}

export async function readOrbits({ broadcast, precise }: OrbitFiles): Promise<Orbits> {
  return new Orbits(await readEphemerides(broadcast), await readPreciseTracks(precise));
}
