/** Broadcast and precise orbits, into the lake and out of it. */
import { groupBy } from '../../base/collections.js';
import type { Ephemeris, PreciseTrack } from '../../gnss/orbits/ephemeris.js';
import { Orbits } from '../../gnss/orbits/orbits.js';
import { dayOf } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import type { Lake } from '../lake.js';
import { writeColumns, type Batch } from '../parquet.js';
import { readGroups } from '../parquet/read/file.js';
import { readRuns, textAt } from '../parquet/read/runs.js';
import { PRODUCT_TABLES } from '../tables.js';
import { listProductFiles, type Product } from './products.js';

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

function* readEphemerides(path: string): Generator<Ephemeris> {
  for (const group of readGroups(path, 'broadcast_orbits')) {
    const columnsOf = (kind: Ephemeris['kind']): { field: string; values: Float64Array }[] =>
      Object.entries(FIELDS[kind]).map(([name, field]) => ({ field, values: group.column(name) }));
    const columns = { kepler: columnsOf('kepler'), state: columnsOf('state') };
    for (let row = 0; row < group.length; row++) {
      const kind = Number.isNaN(group.column('sqrt_a')[row]) ? 'state' : 'kepler';
      const [satellite, message] = [textAt(group, 'satellite', row), textAt(group, 'message', row)];
      const [toeGpsS, tocGpsS] = [group.column('toe')[row] / 1e6, group.column('toc')[row] / 1e6];
      const head = Object.entries({ kind, satellite, message, toeGpsS, tocGpsS });
      const fields = columns[kind].map(({ field, values }) => [field, values[row]]);
      yield Object.fromEntries([...head, ...fields]) as Ephemeris;
    }
  }
}

/** The paths are in day order, and each file is in time order within a satellite. */
function readPreciseTracks(paths: string[]): PreciseTrack[] {
  const parts: { satellite: string; source: string; columns: number[][] }[] = [];
  for (const path of paths) {
    for (const part of readRuns(path, 'precise_orbits', ['satellite'])) {
      const slice = (name: string): number[] => Array.from(part.group.column(name).subarray(part.start, part.end));
      const columns = ['time', 'x_m', 'y_m', 'z_m', 'clock_s'].map(slice);
      parts.push({ satellite: part.text('satellite'), source: part.text('source'), columns });
    }
  }
  return [...groupBy(parts, ({ satellite, source }) => satellite + source).values()].map((own) => {
    const joined = (at: number): Float64Array => new Float64Array(own.flatMap(({ columns }) => columns[at]));
    const [timeUs, xM, yM, zM, clockS] = [0, 1, 2, 3, 4].map(joined);
    return { satellite: own[0].satellite, gpsS: timeUs.map((us) => us / 1e6), xM, yM, zM, clockS };
  });
}

export function readOrbits({ broadcast, precise }: OrbitFiles): Orbits {
  const ephemerides = broadcast.flatMap((path) => [...readEphemerides(path)]);
  return new Orbits(ephemerides, readPreciseTracks(precise));
}
