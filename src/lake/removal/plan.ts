/** What is to be taken out of the lake. Writing it to `_state/removals/` is the commit. */
import { randomUUID } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { sealed } from '../damage.js';
import { replaceJson } from '../files.js';
import { stationDayName, type Lake, type StationDayId } from '../lake.js';
import type { Share } from '../ledger.js';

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
