/**
 * Rollups: an analysis's facts added up ahead of time, for a batch of stations to a file. Rolled facts have the same
 * columns as raw ones, with time and angles at the lower edge of their bins, so the same SQL gives the same answer.
 */
import { groupBy } from '../../base/collections.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { privateFolder } from '../../lake/cache.js';
import { literal } from '../../lake/database.js';
import { shortHash } from '../../lake/files.js';
import { methodHash } from '../../lake/methods.js';
import { plainParquet } from '../../lake/products/products.js';
import { listStationDays, type StationDayState } from '../../lake/state.js';
import { timeBinSql } from './dimension.js';
import type { GroupKey } from './dimensions.js';
import { CELL, grainFor, type RollupGrain } from './grain.js';
import type { Selection } from './selection/selection.js';

export interface RollupSpec {
  /** Only for the folder. What keeps one rollup from another is its SQL. */
  name: string;
  /** The raw facts of a selection. */
  facts(selection: Selection): string | Promise<string>;
  /** Each stored column, as an aggregate over raw facts. Aggregating them again in the same way must be exact. */
  measures: Record<string, string>;
  /** For facts that count a satellite once, whatever its signals. */
  ignoresSignals?: boolean;
  /** Whether the facts of a station-day depend on its control day, which then has none of its own. */
  againstControl?: boolean;
}

export function sums(...names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, `sum(${name})::INTEGER`]));
}

/** Fewer station-days are answered from the raw tables as fast. */
const MIN_STATION_DAYS = 40;
/** A station's batch follows from its name alone, so adding a station invalidates one batch of its day. */
const BATCHES = 16;

const batchOf = ({ station }: { station: string }): number => parseInt(shortHash([station]).slice(0, 4), 16) % BATCHES;

function rollupSql(raw: string, { measures, ignoresSignals }: RollupSpec, { keeps, mask }: RollupGrain): string {
  const angles = (['elevation', 'solar_zenith'] as const).filter((axis) => keeps.has(axis));
  const columns = [
    ignoresSignals ? `'' AS band, '' AS signal` : 'band, signal',
    `${timeBinSql('time', keeps.has('time') ? CELL.time : SECONDS_PER_DAY, 0)} AS nominal_time`,
    ...angles.map((axis) => `(floor(${axis} / ${CELL[axis]}) * ${CELL[axis]})::SMALLINT AS ${axis}`),
    ...(['block', 'satellite'] as const).filter((grain) => keeps.has(grain)),
    ...Object.entries(measures).map(([name, sql]) => `${sql} AS ${name}`),
  ];
  return `SELECT station, day, system, generation, health, ${columns.join(', ')}
    FROM ${raw} WHERE NOT is_control AND ${mask === 'none' ? 'true' : `elevation >= ${mask}`}
    GROUP BY ALL ORDER BY system, 6, 7, nominal_time, station`;
}

interface Batch {
  states: StationDayState[];
  path: string;
  exists: boolean;
}

/** `sql` is the rollup's query over no station-days. */
async function planBatches(selection: Selection, spec: RollupSpec, sql: string): Promise<Batch[]> {
  const { session, scope, control } = selection;
  const wanted = spec.againstControl ? scope.states : selection.states;
  const variant = `${spec.name}-${shortHash([sql, String(spec.againstControl && control?.day)])}`;
  const batches: Batch[] = [];
  for (const [day, ofDay] of groupBy(wanted, (state) => state.day)) {
    const known = new Set(ofDay.map(({ station }) => station));
    const needed = new Set(ofDay.map(batchOf));
    const others = listStationDays(session.lake, [day]).filter(
      (id) => !known.has(id.station) && needed.has(batchOf(id)),
    );
    const all = [...ofDay, ...(await session.use(others))].sort((a, b) => (a.station < b.station ? -1 : 1));
    for (const [batch, states] of groupBy(all, batchOf)) {
      const twins = spec.againstControl ? await selection.controlStatesOf(states) : [];
      const inputs = [sql, [...states, ...twins].map(({ station, revision }) => station + revision)];
      const folder = privateFolder('rollups', variant, formatDay(day), String(batch));
      batches.push({ states, ...session.cache.locate({ folder, method: methodHash(), inputs }) });
    }
  }
  return batches;
}

/** The rolled facts for a query that groups by `by`, built on first use; undefined if it must read the raw ones. */
export async function rolledFacts(
  selection: Selection,
  spec: RollupSpec,
  by: readonly GroupKey[],
): Promise<string | undefined> {
  const { session } = selection;
  const wish = session.options.rollups ?? 'auto';
  const grain = grainFor(selection, by);
  if (!grain || wish === 'never' || selection.scope.states.length === 0) return undefined;
  if (wish === 'auto' && selection.states.length < MIN_STATION_DAYS) return undefined;
  if (spec.ignoresSignals && grain.keeps.has('signal')) return undefined;

  const sqlFor = async (states: StationDayState[]): Promise<string> =>
    rollupSql(await spec.facts(await selection.ofStationDays(states, spec.againstControl)), spec, grain);
  const batches = await planBatches(selection, spec, await sqlFor([]));
  const absent = batches.filter(({ exists }) => !exists);
  for (const [done, { states, path }] of absent.entries()) {
    await session.cache.fill([path], async ([draft]) => {
      await session.run(`COPY (${await sqlFor(states)}) TO ${literal(draft)} (FORMAT parquet, COMPRESSION lz4)`);
      session.checkIntact(states);
    });
    session.options.onProgress?.({ step: 'Building rollups', done: done + 1, total: absent.length });
  }

  const files = batches.map(({ path }) => path);
  session.dependOn(files);
  // Where elevation is not kept, the mask itself stands for it and passes its own filter.
  const elevation = grain.keeps.has('elevation') ? '' : `, ${grain.mask === 'none' ? 'NULL' : grain.mask} AS elevation`;
  const zenith = grain.keeps.has('solar_zenith') ? '' : ', NULL AS solar_zenith';
  return `(SELECT ${selection.shownTime()} AS time, * ${elevation} ${zenith}
    FROM ${plainParquet(files)} JOIN ${selection.selected} USING (station, day) ${spec.againstControl ? 'WHERE NOT is_control' : ''})`;
}
