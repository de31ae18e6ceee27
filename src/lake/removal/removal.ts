/**
 * Takes data out of the lake as one step. Writing the plan to `_state/removals/` is the commit. Whoever opens the lake
 * then carries it out before reading anything, and every step may be repeated.
 */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { groupBy } from '../../base/collections.js';
import type { WorkOptions } from '../../base/pool.js';
import { Cache } from '../cache.js';
import { codeOf, releaseNames, releaseSite } from '../claims.js';
import { completePending } from '../commit.js';
import { damageError, isSealed, sealed } from '../damage.js';
import { isWritable, readText, removeFile, replaceJson } from '../files.js';
import { stationDayName, type Lake, type StationDayId } from '../lake.js';
import type { Share } from '../ledger.js';
import { deleteProducts } from '../products/records.js';
import { readState } from '../state.js';
import { deleteStationDay, updateStationDay } from '../update.js';
import { followOrbits } from './follow-orbits.js';
import { forgetInputs, forgetSideFiles } from './traces.js';

export interface Removal {
  /** With `hashes`, only those sources go. */
  stationDays: (StationDayId & { hashes?: string[] })[];
  /** Hashes. */
  products: string[];
  /** Stations whose names are given up if they have no data, besides those above. */
  stations?: string[];
}

export function removalOf(shares: Pick<Share, 'id' | 'hash'>[]): Removal {
  const observed = groupBy(
    shares.filter(({ id }) => id),
    ({ id }) => stationDayName(id!),
  );
  return {
    stationDays: [...observed.values()].map((own) => ({ ...own[0].id!, hashes: own.map(({ hash }) => hash) })),
    products: shares.filter(({ id }) => !id).map(({ hash }) => hash),
  };
}

export const listRemovals = (lake: Lake): string[] =>
  lake.reads.list(lake.statePath('removals')).map((name) => lake.statePath('removals', name));

export function commitRemoval(lake: Lake, removal: Removal): void {
  replaceJson(lake.statePath('removals', `${randomUUID()}.json`), sealed(removal));
}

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
