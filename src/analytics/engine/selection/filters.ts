/** The shared flags as SQL conditions on a row of facts. */
import type { Filter } from '../dimension.js';
import { DIMENSIONS, GROUP_KEYS, type GroupKey } from '../dimensions.js';
import type { SelectionParameters } from './flags.js';
import type { Window } from './scope.js';

export type KeyedFilter = Filter & { key: GroupKey };

export const timestamp = (timeS: number): string => `make_timestamp(${Math.round(timeS * 1e6)})`;

export function allOf(filters: readonly Pick<Filter, 'sql'>[]): string {
  return filters.map(({ sql }) => `(${sql})`).join(' AND ') || 'true';
}

function timeFilters(windows: Window[]): KeyedFilter[] {
  if (windows.some(({ fromS, toS }) => fromS === -Infinity && toS === Infinity)) return [];
  const within = ({ fromS, toS }: Window): string =>
    [fromS > -Infinity && `time >= ${timestamp(fromS)}`, toS < Infinity && `time < ${timestamp(toS)}`]
      .filter(Boolean)
      .join(' AND ');
  const edges = windows.flatMap(({ fromS, toS }) => [fromS, toS]).filter(Number.isFinite);
  const sql = windows.map(within).join(' OR ') || 'false';
  return [{ key: 'time', grain: 'time', flag: '--from and --to', sql, edges }];
}

export function filtersOf(windows: Window[], parameters: SelectionParameters, knownBlocks: string[]): KeyedFilter[] {
  const declared = GROUP_KEYS.flatMap((key) => {
    const conditions = DIMENSIONS[key].conditions?.(parameters, knownBlocks) ?? [];
    return conditions.map((condition) => ({ ...condition, key, grain: DIMENSIONS[key].grain }));
  });
  return [...timeFilters(windows), ...declared];
}
