/** Finds and rebuilds derived tables whose orbits, metadata or method have changed. */
import { join } from 'node:path';
import { Pool, type WorkOptions } from '../../base/pool.js';
import { formatDay } from '../../gnss/time.js';
import { privateFolder, type Cache } from '../cache.js';
import { readJson } from '../files.js';
import type { Lake } from '../lake.js';
import { methodHash } from '../methods.js';
import type { StationDayState } from '../state.js';
import type * as jobs from '../worker.js';
import { DERIVED_TABLES, isCurrent } from './derive.js';
import { skyInputs } from './sky.js';

const STEP = 'Updating derived tables';

export function findStale(lake: Lake, states: StationDayState[]): StationDayState[] {
  const inputs = new Map([...new Set(states.map(({ day }) => day))].map((day) => [day, skyInputs(lake, day)]));
  return states.filter((state) => !isCurrent(state, inputs.get(state.day)!));
}

async function withPool(options: WorkOptions, work: (pool: Pool<typeof jobs>) => Promise<void>): Promise<void> {
  const pool = new Pool<typeof jobs>(options, 'dist/lake/worker.js');
  await work(pool).finally(() => pool.close());
}

export function rebuild(lake: Lake, stale: StationDayState[], options: WorkOptions): Promise<void> {
  return withPool(options, (pool) =>
    pool.each(STEP, stale, ({ station, day }) => pool.run('refresh', { lake: lake.root, id: { station, day } })),
  );
}

/** For a lake that cannot be written: states like `stale`, whose derived tables are in the cache. */
export async function rebuildInCache(
  lake: Lake,
  cache: Cache,
  stale: StationDayState[],
  options: WorkOptions,
): Promise<StationDayState[]> {
  const names = [...DERIVED_TABLES, 'state'];
  const named = (paths: string[]): Record<string, string> => Object.fromEntries(names.map((n, at) => [n, paths[at]]));
  const units = stale.map((state) => {
    const key = { method: methodHash('deriveApart'), inputs: [state, skyInputs(lake, state.day)] };
    const place = join(`day=${formatDay(state.day)}`, `station=${state.station}`);
    const files = names.map((name) =>
      cache.locate({ ...key, folder: privateFolder(name, place), extension: name === 'state' ? 'json' : 'parquet' }),
    );
    return { state, paths: files.map(({ path }) => path), isAbsent: files.some(({ exists }) => !exists) };
  });
  const absent = units.filter(({ isAbsent }) => isAbsent);
  await withPool(options, (pool) =>
    pool.each(STEP, absent, ({ state, paths }) =>
      cache.fill(paths, (drafts) => pool.run('deriveApart', { lake: lake.root, state, paths: named(drafts) })),
    ),
  );
  return units.map(({ state, paths }) => ({
    ...readJson<StationDayState>(named(paths).state)!,
    apart: { revision: state.revision, paths: named(paths) },
  }));
}
