/** The shared flags as SQL conditions on a row of facts. */
import { UsageError } from '../../../base/errors.js';
import { SYSTEM_NAMES } from '../../../gnss/systems.js';
import { literal } from '../../../lake/database.js';
import type { geometryFlags, Parsed, signalFlags } from './flags.js';
import type { Window } from './scope.js';

export interface Filter {
  /** How to name it to a user when it leaves nothing. */
  flag: string;
  sql: string;
  advice?: string;
}

export const inList = (name: string, values: readonly string[]): string =>
  `${name} IN (${values.map(literal).join(', ')})`;

export const timestamp = (timeS: number): string => `make_timestamp(${Math.round(timeS * 1e6)})`;

export function allOf(filters: readonly Filter[]): string {
  return filters.map(({ sql }) => `(${sql})`).join(' AND ') || 'true';
}

export function timeFilters(windows: Window[]): Filter[] {
  if (windows.some(({ fromS, toS }) => fromS === -Infinity && toS === Infinity)) return [];
  const within = ({ fromS, toS }: Window): string =>
    [fromS > -Infinity && `time >= ${timestamp(fromS)}`, toS < Infinity && `time < ${timestamp(toS)}`]
      .filter(Boolean)
      .join(' AND ');
  return [{ flag: '--from and --to', sql: windows.map(within).join(' OR ') || 'false' }];
}

/** `IIF` stands for `GPS-IIF`. */
function resolveBlocks(wanted: string[], known: string[]): string[] {
  return wanted.flatMap((name) => {
    const whole = known.filter((block) => block.toUpperCase() === name);
    const found = whole.length > 0 ? whole : known.filter((block) => block.toUpperCase().replace(/^\w+-/, '') === name);
    if (found.length === 0)
      throw new UsageError(`--block: expected one of ${[...known].sort().join(', ')}, found '${name}'`);
    return found;
  });
}

export function signalFilters(parameters: Parsed<typeof signalFlags>, knownBlocks: string[]): Filter[] {
  const { system, satellite, band, signal, block, generation } = parameters;
  const lists = {
    system: system.map((letter) => SYSTEM_NAMES[letter]),
    satellite,
    block: resolveBlocks(block, knownBlocks),
    generation,
    band,
    signal,
  };
  return Object.entries(lists)
    .filter(([, values]) => values.length > 0)
    .map(([name, values]) => ({ flag: `--${name} ${values.join()}`, sql: inList(name, values) }));
}

const NEEDS_ORBITS =
  'These records have no orbit. Ingest a navigation or SP3 file for the day, or pass --min-elevation none.';

export function geometryFilters({
  minElevation,
  minSolarZenith,
  maxSolarZenith,
}: Parsed<typeof geometryFlags>): Filter[] {
  const filters: Filter[] = [];
  if (minElevation !== 'none') {
    filters.push({ flag: 'the elevation mask', sql: 'elevation IS NOT NULL', advice: NEEDS_ORBITS });
    filters.push({ flag: `--min-elevation ${minElevation}`, sql: `elevation >= ${minElevation}` });
  }
  if (minSolarZenith !== undefined) {
    filters.push({ flag: `--min-solar-zenith ${minSolarZenith}`, sql: `solar_zenith >= ${minSolarZenith}` });
  }
  if (maxSolarZenith !== undefined) {
    filters.push({ flag: `--max-solar-zenith ${maxSolarZenith}`, sql: `solar_zenith < ${maxSolarZenith}` });
  }
  return filters;
}
