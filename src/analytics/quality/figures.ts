/** What `quality` measures, gathered for each station-day. */
import { groupBy } from '../../base/collections.js';
import { sum } from '../../base/statistics/summaries.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { stationDayName, type StationDayId } from '../../lake/lake.js';
import type { StationDayState } from '../../lake/state.js';
import { allOf } from '../engine/selection/filters.js';
import { channelFiltersSql } from '../engine/selection/left-out.js';
import { findMixedSampling } from '../engine/selection/sampling.js';
import { toGpsS } from '../engine/selection/scope.js';
import type { Selection } from '../engine/selection/selection.js';
import { ensureStored } from '../engine/stored.js';
import { outageSpec } from '../slips/outages.js';
import { slipSpec } from '../slips/slips.js';
import type { Combination } from './multipath-job.js';

export interface BandFigures {
  band: string;
  background_percent: number;
  flagged: number;
  jumps: number;
}

export interface Figures {
  state: StationDayState;
  epochsPercent: number;
  /** By system. */
  coverage: { system: string; expected: number; tracked: number }[];
  bands: BandFigures[];
  multipath: { combination: Combination; rms_m: number; wild: string | null }[];
  strays: { system: string; band: string; satellites: number }[];
}

/** `sql` gives `station` and `day` among its columns. */
async function byStationDay<R>({ session }: Selection, sql: string): Promise<(id: StationDayId) => R[]> {
  const rows = await session.rows<R & StationDayId>(
    `SELECT * REPLACE (epoch(day) / ${SECONDS_PER_DAY} AS day) FROM (${sql}) ORDER BY ALL`,
  );
  const groups = groupBy(rows, stationDayName);
  return (id) => groups.get(stationDayName(id)) ?? [];
}

/** Where the sampling changes within a day, epochs are counted at the slowest rate. */
async function epochShares(selection: Selection): Promise<(state: StationDayState) => number> {
  const { session, scope, filters, parameters } = selection;
  const mixed = await findMixedSampling(session, scope.states);
  const stepS = (state: StationDayState): number | null => mixed.get(state)?.at(-1) ?? state.intervalS;
  const steps = scope.states.map((state) => ({
    station: state.station,
    day: formatDay(state.day),
    step_s: stepS(state),
  }));
  await session.define('steps', { station: 'VARCHAR', day: 'DATE', step_s: 'DOUBLE' }, steps);
  const recorded = await byStationDay<{ epochs: number }>(
    selection,
    `SELECT station, day, count(DISTINCT epoch_us(nominal_time) // (step_s * 1e6)::BIGINT) AS epochs
    FROM (SELECT station, day, nominal_time, ${selection.shownTime()} AS time FROM ${session.table('epochs', scope.states)})
    JOIN steps USING (station, day) WHERE ${allOf(filters.filter(({ key }) => key === 'time'))} GROUP BY ALL`,
  );
  return (state) => {
    const step = stepS(state) ?? NaN;
    const epochsBefore = (timeS: number): number => {
      const intoDayS = toGpsS(timeS, parameters) - state.day * SECONDS_PER_DAY;
      return Math.ceil(Math.min(Math.max(intoDayS, 0), SECONDS_PER_DAY) / step);
    };
    const possible = sum(scope.windows.map(({ fromS, toS }) => epochsBefore(toS) - epochsBefore(fromS)));
    return Math.min(100, (100 * (recorded(state).at(0)?.epochs ?? 0)) / possible);
  };
}

function coverageSql(selection: Selection): string {
  return `SELECT station, day, system, sum(expected) AS expected, sum(expected - no_signal) AS tracked
    FROM ${outageSpec(selection, []).facts} WHERE ${selection.where} GROUP BY ALL`;
}

/** The background is that of `--max-background`. Flags on the first epoch are a converter's, and show nothing. */
function bandsSql(selection: Selection): string {
  const { session, scope, thinToS = 0 } = selection;
  const openings = `(SELECT station, day, ${selection.shownTime('min(nominal_time)')} AS opening
    FROM ${session.table('epochs', scope.states)} GROUP BY station, day)`;
  return `
    SELECT station, day, band, median(density) AS background_percent, sum(flagged) AS flagged, sum(jumps) AS jumps
    FROM (SELECT station, day, band, 100 * sum(slips) / sum(observations) AS density, sum(jumps) AS jumps,
        sum(if(epoch(time - opening) > ${thinToS}, flagged, 0)) AS flagged
      FROM ${slipSpec(selection, ['missing', 'flagged']).facts} JOIN ${openings} USING (station, day)
      WHERE ${selection.where} AND NOT is_stray GROUP BY station, day, band, date_trunc('hour', time))
    GROUP BY ALL`;
}

/** A satellite this far over the median one, and over a metre, shows no multipath but a fault, such as a wrong GLONASS channel. */
const WILD_RATIO = 10;

/** Each satellite's RMS, and their mean weighted by samples. SBAS code is noisy by design, so it counts only if named. */
async function multipathSql(selection: Selection): Promise<string> {
  const { session, scope, parameters } = selection;
  const units = scope.states.map((state) => ({ state, others: [] }));
  const request = { job: 'multipath', step: 'Measuring multipath', tables: ['multipath'] } as const;
  const stored = await ensureStored(session, { ...request, variant: 'teqc', settings: null, units });
  return `
    SELECT station, day, combination, weighted_avg(rms_m, if(is_wild, 0, samples)) AS rms_m,
      string_agg(satellite, ' ' ORDER BY satellite) FILTER (is_wild) AS wild
    FROM (SELECT station, day, combination, satellite, sqrt(avg(multipath_m::DOUBLE ** 2)) AS rms_m, count(*) AS samples,
        rms_m > greatest(1, ${WILD_RATIO} * median(rms_m) OVER (PARTITION BY station, day, combination)) AS is_wild
      FROM (SELECT ${selection.shownTime()} AS time, *
        FROM ${stored.table('multipath')} JOIN ${selection.channels} USING (station, day, satellite, signal))
      WHERE ${selection.where} AND NOT is_stray AND ${parameters.system.includes('S') ? 'true' : "system <> 'SBAS'"}
      GROUP BY station, day, combination, satellite)
    GROUP BY ALL`;
}

function straysSql(selection: Selection): string {
  return `SELECT station, day, system, band, count(*) AS satellites
    FROM ${selection.channels} WHERE is_primary AND is_stray AND ${channelFiltersSql(selection.filters)} GROUP BY ALL`;
}

export async function measureFigures(selection: Selection, states: StationDayState[]): Promise<Figures[]> {
  const epochsPercent = await epochShares(selection);
  const coverage = await byStationDay<Figures['coverage'][number]>(selection, coverageSql(selection));
  const bands = await byStationDay<BandFigures>(selection, bandsSql(selection));
  const multipath = await byStationDay<Figures['multipath'][number]>(selection, await multipathSql(selection));
  const strays = await byStationDay<Figures['strays'][number]>(selection, straysSql(selection));
  return states.map((state) => ({
    state,
    epochsPercent: epochsPercent(state),
    coverage: coverage(state),
    bands: bands(state),
    multipath: multipath(state),
    strays: strays(state),
  }));
}
