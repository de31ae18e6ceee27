/** Carries out committed removals. Whoever opens the lake does so before reading anything, and every step may be repeated. */
import { existsSync } from 'node:fs';
import type { WorkOptions } from '../../base/pool.js';
import { Cache } from '../cache.js';
import { codeOf, releaseNames, releaseSite } from '../claims.js';
import { completePending } from '../commit.js';
import { damageError, isSealed } from '../damage.js';
import { isWritable, readText, removeFile } from '../files.js';
import type { Lake } from '../lake.js';
import { deleteProducts } from '../products/records.js';
import { readState } from '../state.js';
import { deleteStationDay, updateStationDay } from '../update.js';
import { followOrbits } from './follow-orbits.js';
import { listRemovals, type Removal } from './plan.js';
import { forgetInputs, forgetSideFiles } from './traces.js';

async function carryOut(lake: Lake, file: string, removal: Removal, options: WorkOptions): Promise<void> {
  const { stationDays, products } = removal;
  for (const { station, day, hashes } of stationDays) {
    // Whoever finished the plan may be ingesting the same data again.
    if (!existsSync(file)) return;
    const id = { station, day };
    completePending(lake, id);
    const others = hashes && readState(lake, id)?.sources.some(({ hash }) => !hashes.includes(hash));
    if (others) await updateStationDay(lake, id, [], { without: hashes });
    else deleteStationDay(lake, id);
  }
  if (!existsSync(file)) return;
  deleteProducts(lake, products);
  new Cache(lake).forget(stationDays);
  if (products.length > 0) await followOrbits(lake, options);

  const stations = new Set([...stationDays.map(({ station }) => station), ...(removal.stations ?? [])]);
  const freed = [...stations].filter((station) => releaseSite(lake, station));
  // `ABCD-2` takes the name `ABCD`, if that is now free, when its files are read again.
  const mayMove = (station: string): boolean =>
    freed.some((name) => codeOf(name) === codeOf(station) && name <= station);
  releaseNames(lake, stationDays, mayMove);
  forgetInputs(lake, removal, mayMove);
  forgetSideFiles(lake, stationDays, freed);
  removeFile(lake.root, file);
}

export async function finishRemovals(lake: Lake, options: WorkOptions = {}): Promise<void> {
  for (const file of listRemovals(lake)) {
    const text = readText(file);
    if (text === undefined) continue;
    if (!isSealed(text)) throw damageError(file, 'its checksum differs');
    if (!isWritable(lake.root)) {
      throw new Error(
        `A removal from ${lake.root} is unfinished. Run \`slipscope status\` with the right to write there.`,
      );
    }
    await carryOut(lake, file, JSON.parse(text) as Removal, options);
  }
}
