/** After orbits or metadata have left the lake, so must what was computed from them. */
import type { WorkOptions } from '../../base/pool.js';
import { Cache } from '../cache.js';
import { skyInputs } from '../derive/sky.js';
import { rebuild } from '../derive/stale.js';
import type { Lake } from '../lake.js';
import { listDays, listStationDays, readState } from '../state.js';

export async function followOrbits(lake: Lake, options: WorkOptions): Promise<void> {
  const stale = listDays(lake).flatMap((day) => {
    const inputs = skyInputs(lake, day);
    return listStationDays(lake, [day])
      .flatMap((id) => readState(lake, id) ?? [])
      .filter(({ derivedFrom }) => derivedFrom.inputs !== inputs);
  });
  new Cache(lake).forget(stale);
  // A damaged station-day must not hold up the others. It stays out of date, and the query that uses it says why.
  await rebuild(lake, stale, options).catch(() => undefined);
}
