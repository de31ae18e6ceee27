/** Whether a rollup can answer a question exactly, and which one. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { changesByEpoch, type Axis, type Grain, type Need } from './dimension.js';
import { DIMENSIONS, type GroupKey } from './dimensions.js';
import type { Selection } from './selection/selection.js';

/** A rollup's cell along each axis, in seconds and degrees. */
export const CELL: Record<Axis, number> = { time: 300, elevation: 5, solar_zenith: 10 };

export interface RollupGrain {
  /** What it tells apart besides station, day, system, generation and health. */
  keeps: Set<Grain>;
  /** The elevation mask, applied before adding up. */
  mask: number | 'none';
}

const areMultiples = (edges: number[] | undefined, step: number | undefined): boolean =>
  edges?.every((edge) => edge % step! === 0) ?? false;

/** Undefined where only the raw tables give the exact answer. `by` is every key that the query groups by. */
export function grainFor(selection: Selection, by: readonly GroupKey[]): RollupGrain | undefined {
  const { parameters, filters, thinToS } = selection;
  const { minElevation: mask, timeScale } = parameters;
  const groupings = by.map((key): Need => {
    const step = DIMENSIONS[key].step?.(parameters);
    return { grain: DIMENSIONS[key].grain, edges: step === undefined ? undefined : [step] };
  });
  const needs = [...groupings, ...filters.filter((filter) => !filter.mask)].filter(
    ({ grain, edges }) => grain !== 'time' || !areMultiples(edges, SECONDS_PER_DAY),
  );
  const keeps = new Set(needs.map(({ grain }) => grain));
  const fits = [
    timeScale === 'gps' && thinToS === undefined,
    needs.every(({ grain, edges }) => !changesByEpoch(grain) || areMultiples(edges, CELL[grain as Axis])),
    // Each mask has rollups of its own, so only round ones get any.
    mask === 'none' || mask % CELL.elevation === 0,
    // Split that finely, a rollup would be nearly as large as the table.
    !(keeps.has('time') && (keeps.has('elevation') || keeps.has('satellite'))),
  ];
  // These follow from what is kept already, and so cost almost nothing.
  if (keeps.has('time')) keeps.add('solar_zenith');
  if (keeps.has('satellite')) keeps.add('block');
  return fits.every(Boolean) ? { keeps, mask } : undefined;
}
