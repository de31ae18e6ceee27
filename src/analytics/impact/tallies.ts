/** The SQL behind `impact`: counts by station for the event and its control, and a time series. */
import { groupBy } from '../../base/collections.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import type { DensitySpec } from '../engine/density.js';
import { inList, timeBinSql } from '../engine/dimension.js';
import { timestamp } from '../engine/selection/filters.js';
import type { Window } from '../engine/selection/scope.js';
import type { Selection } from '../engine/selection/selection.js';
import type { Design } from './design.js';
import { ALL, groupName, SOLAR_ZONES, type Group, type SolarZone } from './groups.js';
import type { StationPair, Tally } from './rates.js';
import { MARGIN_S } from './tiles.js';

/** Slips this far apart are taken as independent. */
const BLOCK_S = 1800;

export const withinSql = ({ fromS, toS }: Window, marginS = 0): string =>
  `time >= ${timestamp(fromS - marginS)} AND time < ${timestamp(toS + marginS)}`;

/** The control is the same hours of the control days, or for a station with none the other hours of the event's. */
function sideSql({ window, stations, controlDays, ofEvent }: Design): string {
  const eventDays = inList('day', [...new Set(ofEvent.scope.states.map(({ day }) => formatDay(day)))]);
  const lacking = [...stations.keys()].filter((station) => !controlDays.has(station));
  const sinceStartS = `((epoch(time) - ${window.fromS}) % ${SECONDS_PER_DAY} + ${SECONDS_PER_DAY}) % ${SECONDS_PER_DAY}`;
  return `CASE WHEN NOT ${eventDays} THEN if(${sinceStartS} < ${window.toS - window.fromS}, 'control', NULL)
    WHEN ${withinSql(window)} THEN 'event'
    WHEN ${lacking.length > 0 ? inList('station', lacking) : 'false'} AND NOT (${withinSql(window, MARGIN_S)}) THEN 'control' END`;
}

export interface Tallies {
  of(zone: SolarZone, group: string): StationPair[];
  /** Those with observations there during the window. */
  stationsIn(zone: SolarZone): Set<string>;
  groupsIn(zone: SolarZone): Group[];
}

interface TallyRow extends Tally, Group {
  zone: SolarZone;
  station: string;
  side: 'event' | 'control';
}

/** The variance of a station's count is the larger of two scatters: of single satellites' half hours, and of whole half hours. */
export async function tally(design: Design, { facts, numerator, denominator }: DensitySpec): Promise<Tallies> {
  const { selection } = design;
  const zones = Object.entries(SOLAR_ZONES).map(([zone, test]) => `if(${test}, '${zone}', NULL)`);
  const keys = 'zone, system, band, generation, station, side';
  const scatter = (unit: string): string => `
    SELECT ${keys}, sum(n) AS count, sum(t) AS total,
      sum(n * n) - 2 * sum(n * t) * sum(n) / sum(t) + sum(t * t) * (sum(n) / sum(t)) ** 2 AS squares, count(*) AS units
    FROM (SELECT ${keys}, sum(n)::DOUBLE AS n, sum(t)::DOUBLE AS t FROM spread GROUP BY ${keys}, ${unit}) GROUP BY ALL`;
  const rows = await selection.session.allRows<TallyRow>(`
    WITH cells AS MATERIALIZED (
      SELECT system, band, generation, station, satellite, ${sideSql(design)} AS side,
        epoch(time)::BIGINT // ${BLOCK_S} AS block,
        floor(solar_zenith / 30) * 30 AS zenith, sum(${numerator}) AS n, sum(${denominator}) AS t
      FROM (SELECT * EXCLUDE (block) FROM ${facts} WHERE ${selection.where} AND ${design.comparableSql}) WHERE side IS NOT NULL GROUP BY ALL),
    spread AS MATERIALIZED (
      FROM (SELECT * REPLACE (unnest([generation, '${ALL}']) AS generation)
        FROM (SELECT *, unnest([${zones.join(', ')}]) AS zone FROM (SELECT *, zenith AS solar_zenith FROM cells)))
      WHERE zone IS NOT NULL)
    SELECT ${keys}, count, total, max(greatest(count, if(units > 1, squares * units / (units - 1), 0))) AS variance
    FROM (${scatter('block, satellite')} UNION ALL ${scatter('block')}) GROUP BY ALL ORDER BY ALL`);

  const groups = groupBy(rows, (row) => `${row.zone} ${groupName(row)}`);
  const of: Tallies['of'] = (zone, group) =>
    [...groupBy(groups.get(`${zone} ${group}`) ?? [], ({ station }) => station)].flatMap(([station, sides]) => {
      const [event, control] = ['event', 'control'].map((name) => sides.find(({ side }) => side === name));
      return event ? { station, event, control } : [];
    });
  const groupsIn = (zone: SolarZone): TallyRow[] => rows.filter((row) => row.side === 'event' && row.zone === zone);
  return { of, groupsIn, stationsIn: (zone) => new Set(groupsIn(zone).map(({ station }) => station)) };
}

export interface DensityPoint {
  gpsS: number;
  percent: number;
}

/** By group: the pooled density in each bin of `span`. */
export async function densitySeries(
  selection: Selection,
  { facts, numerator, denominator }: DensitySpec,
  zone: SolarZone,
  { span, binS }: { span: Window; binS: number },
): Promise<Map<string, DensityPoint[]>> {
  const rows = await selection.session.allRows<DensityPoint & TallyRow>(`
    SELECT system, band, coalesce(generation, '${ALL}') AS generation, bin AS "gpsS", 100 * sum(${numerator}) / sum(${denominator}) AS percent
    FROM (SELECT *, epoch(${timeBinSql('time', binS, 0)}) AS bin FROM ${facts}
      WHERE ${selection.where} AND ${withinSql(span)} AND ${SOLAR_ZONES[zone]}) AS f
    GROUP BY GROUPING SETS ((system, band, f.generation, bin), (system, band, bin))`);
  return groupBy(rows, groupName);
}
