/**
 * Rollups: an analysis's facts added up ahead of time, for a batch of stations to a file. Rolled facts have the same
 * columns as raw ones, with time and angles at the lower edge of their bins, so the same SQL gives the same answer.
 */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { SATELLITE_TABLE_ISSUED } from '../../gnss/satellite-table.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { literal } from '../../lake/database.js';
import { listFolder, moveInto, shortHash } from '../../lake/files.js';
import { plainParquet } from '../../lake/products/products.js';
import { listStationDays, type StationDayState } from '../../lake/state.js';
import { timeBinSql, type GroupKey } from './dimensions.js';
import { grainFor, grainName, ROLLUP_BIN_S, ROLLUP_ELEVATION_DEG, ROLLUP_ZENITH_DEG, type Grain } from './grain.js';
import type { Selection } from './selection/selection.js';
import { isWritable } from './stored.js';

export interface RollupSpec {
  /** With `version`, all that makes these facts differ from another analysis's or another call's. */
  name: string;
  version: number;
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
/** A station's batch follows from its name alone, so a new station spoils one batch of its day. */
const BATCHES = 16;

const batchOf = ({ station }: { station: string }): number => parseInt(shortHash([station]).slice(0, 4), 16) % BATCHES;

function rollupSql(raw: string, { measures, ignoresSignals }: RollupSpec, grain: Grain): string {
  const floorTo = (name: string, step: number): string => `(floor(${name} / ${step}) * ${step})::SMALLINT`;
  const mask = grain.mask === 'none' ? 'true' : `elevation >= ${grain.mask}`;
  const keys = {
    nominal_time: timeBinSql('time', grain.time ? ROLLUP_BIN_S : SECONDS_PER_DAY, 0),
    ...(grain.elevation && { elevation: floorTo('elevation', ROLLUP_ELEVATION_DEG) }),
    ...(grain.zenith && { solar_zenith: floorTo('solar_zenith', ROLLUP_ZENITH_DEG) }),
    ...(grain.satellites !== 'generation' && { block: 'block' }),
    ...(grain.satellites === 'satellite' && { satellite: 'satellite' }),
  };
  const columns = Object.entries({ ...keys, ...measures }).map(([name, sql]) => `${sql} AS ${name}`);
  return `SELECT station, day, system, generation, ${ignoresSignals ? `'' AS band, '' AS signal` : 'band, signal'}, ${columns.join(', ')}
    FROM ${raw} WHERE NOT is_control AND ${mask} GROUP BY ALL ORDER BY system, 5, 6, nominal_time, station`;
}

interface Batch {
  states: StationDayState[];
  folder: string;
  file: string;
  prefix: string;
}

async function planBatches(selection: Selection, spec: RollupSpec, grain: Grain): Promise<Batch[]> {
  const { session, scope, control } = selection;
  const wanted = spec.againstControl ? scope.states : selection.states;
  const variant = `${spec.name}${spec.againstControl && control ? `-control-${formatDay(control.day)}` : ''}-${grainName(grain)}`;
  const batches: Batch[] = [];
  for (const [day, ofDay] of groupBy(wanted, (state) => state.day)) {
    const known = new Map(ofDay.map((state) => [state.station, state]));
    const needed = new Set(ofDay.map(batchOf));
    const others = listStationDays(session.lake, [day]).filter(
      (id) => !known.has(id.station) && needed.has(batchOf(id)),
    );
    const all = [...ofDay, ...(await session.use(others))].sort((a, b) => (a.station < b.station ? -1 : 1));
    for (const [batch, states] of groupBy(all, batchOf)) {
      const twins = spec.againstControl ? await selection.controlStatesOf(states) : [];
      const key = shortHash([
        JSON.stringify([spec.version, spec.measures, [...states, ...twins].map((s) => s.station + s.revision)]),
        // A revision covers ingested metadata, but not the built-in table.
        SATELLITE_TABLE_ISSUED,
      ]);
      const folder = session.lake.statePath('rollups', variant, formatDay(day));
      batches.push({ states, folder, prefix: `${batch}-`, file: join(folder, `${batch}-${key}.parquet`) });
    }
  }
  return batches;
}

async function build(selection: Selection, spec: RollupSpec, grain: Grain, batches: Batch[]): Promise<void> {
  const { session } = selection;
  const scratch = session.lake.makeScratch();
  try {
    for (const [done, { states, folder, file, prefix }] of batches.entries()) {
      const raw = await spec.facts(await selection.ofStationDays(states, spec.againstControl));
      const draft = join(scratch, 'draft');
      await session.run(`COPY (${rollupSql(raw, spec, grain)}) TO ${literal(draft)} (FORMAT parquet, COMPRESSION lz4)`);
      if (!session.isIntact(states)) throw new Error('The lake changed while it was being read.');
      for (const old of listFolder(folder)) if (old.startsWith(prefix)) rmSync(join(folder, old), { force: true });
      moveInto(draft, file);
      session.options.onProgress?.({ step: 'Building rollups', done: done + 1, total: batches.length });
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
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
  const batches = await planBatches(selection, spec, grain);
  const absent = batches.filter(({ file }) => !existsSync(file));
  if (absent.length > 0 && !isWritable(session.lake)) return undefined;
  if (absent.length > 0) await build(selection, spec, grain, absent);

  const files = batches.map(({ file }) => file);
  session.dependOn(files);
  // Where elevation is not kept, the mask itself stands for it and passes its own filter.
  const passing = grain.mask === 'none' ? 'NULL' : grain.mask;
  const zenith = grain.zenith ? '' : ', NULL AS solar_zenith';
  return `(SELECT ${selection.shownTime()} AS time, * ${grain.elevation ? '' : `, ${passing} AS elevation`} ${zenith}
    FROM ${plainParquet(files)} JOIN ${selection.selected} USING (station, day) ${spec.againstControl ? 'WHERE NOT is_control' : ''})`;
}
