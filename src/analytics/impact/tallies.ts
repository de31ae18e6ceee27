/** The SQL behind `impact`: counts by station for the event and its control, the deepest fades, and a time series. */
import { groupBy } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { DensitySpec } from '../engine/density.js';
import { inList, timeBinSql } from '../engine/dimension.js';
import { timestamp } from '../engine/selection/filters.js';
import type { Window } from '../engine/selection/scope.js';
import type { Selection } from '../engine/selection/selection.js';
import type { StationPair, Tally } from './rates.js';

/** The generation of rows that pool them. */
export const ALL = 'all';
const ZONES = {
  sunlit: 'solar_zenith < 60',
  daylight: 'solar_zenith < 90',
  night: 'solar_zenith >= 90',
  all: 'true',
};
export type Zone = keyof typeof ZONES;

export interface Design {
  selection: Selection;
  window: Window;
  /** Stations that have no control day; the event day's other hours serve them. */
  withoutControlDay: string[];
}

/** An event's effects outlast its listed end, so the hours beside it are no control. */
const MARGIN_S = 3600;
/** Slips this far apart are taken as independent. */
const BLOCK_S = 1800;

export const groupName = (row: { system: string; band: string; generation: string }): string =>
  `${row.system} ${row.band} ${row.generation}`;

const within = ({ fromS, toS }: Window, marginS = 0): string =>
  `time >= ${timestamp(fromS - marginS)} AND time < ${timestamp(toS + marginS)}`;

function sideSql({ window, withoutControlDay }: Design): string {
  const isOwn = withoutControlDay.length > 0 ? inList('station', withoutControlDay) : 'false';
  return `CASE WHEN ${within(window)} THEN if(is_control, 'control', 'event')
    WHEN ${isOwn} AND NOT (${within(window, MARGIN_S)}) THEN 'control' END`;
}

export type Tallies = (zone: Zone, group: string) => StationPair[];

interface TallyRow extends Tally {
  zone: Zone;
  system: string;
  band: string;
  generation: string;
  station: string;
  side: 'event' | 'control';
}

/** The variance of a station's count is the larger of two scatters: of single satellites' half hours, and of whole half hours. */
export async function tally(
  design: Design,
  { facts, numerator, denominator }: DensitySpec,
): Promise<{ groups: TallyRow[]; of: Tallies }> {
  const { selection } = design;
  const zones = Object.entries(ZONES).map(([zone, test]) => `if(${test}, '${zone}', NULL)`);
  const keys = 'zone, system, band, generation, station, side';
  const scatter = (unit: string): string => `
    SELECT ${keys}, sum(n) AS count, sum(t) AS total,
      sum(n * n) - 2 * sum(n * t) * sum(n) / sum(t) + sum(t * t) * (sum(n) / sum(t)) ** 2 AS squares, count(*) AS units
    FROM (SELECT ${keys}, sum(n)::DOUBLE AS n, sum(t)::DOUBLE AS t FROM spread GROUP BY ${keys}, ${unit}) GROUP BY ALL`;
  // A control day that stands beside several event days repeats its half hours, which must not count as new ones.
  const rows = await selection.session.rows<TallyRow>(`
    WITH cells AS MATERIALIZED (
      SELECT system, band, generation, station, satellite, ${sideSql(design)} AS side,
        epoch(time)::BIGINT // ${BLOCK_S} % if(is_control, ${86_400 / BLOCK_S}, 1000000000) AS block,
        floor(solar_zenith / 30) * 30 AS zenith, sum(${numerator}) AS n, sum(${denominator}) AS t
      FROM (SELECT * EXCLUDE (block) FROM ${facts} WHERE ${selection.where}) WHERE side IS NOT NULL GROUP BY ALL),
    spread AS MATERIALIZED (
      FROM (SELECT * REPLACE (unnest([generation, '${ALL}']) AS generation)
        FROM (SELECT *, unnest([${zones.join(', ')}]) AS zone FROM (SELECT *, zenith AS solar_zenith FROM cells)))
      WHERE zone IS NOT NULL)
    SELECT ${keys}, count, total, max(greatest(count, if(units > 1, squares * units / (units - 1), 0))) AS variance
    FROM (${scatter('block, satellite')} UNION ALL ${scatter('block')}) GROUP BY ALL ORDER BY ALL`);

  const groups = groupBy(rows, (row) => `${row.zone} ${groupName(row)}`);
  const of: Tallies = (zone, group) =>
    [...groupBy(groups.get(`${zone} ${group}`) ?? [], ({ station }) => station)].flatMap(([station, sides]) => {
      const [event, control] = ['event', 'control'].map((name) => sides.find(({ side }) => side === name));
      return event ? { station, event, control } : [];
    });
  return { groups: rows.filter(({ side }) => side === 'event'), of };
}

export interface Fade {
  deepestDb: number | null;
  deepestStation: string | null;
  networkDb: number | null;
  /** The same, of the five minutes in which enough stations have SNR to speak for a network. */
  sharedDb: number | null;
}

/** By group: the deepest minute at any station, as a median over two or more satellites, and the deepest five minutes of the median station. */
export async function deepestFades(
  { selection, window }: Design,
  depths: string,
  zone: Zone,
): Promise<Map<string, Fade>> {
  const keys = 'system, band, generation';
  const rows = await selection.session.rows<Fade & TallyRow>(`
    WITH samples AS MATERIALIZED (
      SELECT system, band, unnest([generation, '${ALL}']) AS generation, station, satellite, time, depth FROM ${depths}
      WHERE ${selection.where} AND ${within(window)} AND ${ZONES[zone]} AND NOT flex
        AND ${selection.parameters.signal.length > 0 ? 'true' : 'is_primary'}),
    minutes AS (SELECT ${keys}, station, date_trunc('minute', time), median(depth) AS db FROM samples GROUP BY ALL HAVING count(DISTINCT satellite) > 1),
    stations AS (SELECT ${keys}, station, ${timeBinSql('time', 300, 0)} AS bin, median(depth) AS db, count(DISTINCT satellite) AS rays FROM samples GROUP BY ALL),
    network AS (SELECT ${keys}, bin, median(db) AS db, count(*) AS sites FROM stations GROUP BY ALL HAVING sum(rays) >= 4)
    FROM (SELECT ${keys}, max(db) AS "deepestDb", first(station ORDER BY db DESC, station) AS "deepestStation" FROM minutes GROUP BY ALL)
    FULL JOIN (SELECT ${keys}, max(db) AS "networkDb", max(db) FILTER (sites >= ${MIN_STATIONS}) AS "sharedDb"
      FROM network GROUP BY ALL) USING (${keys})`);
  return new Map(rows.map((row) => [groupName(row), row]));
}

export interface DensityPoint {
  gpsS: number;
  percent: number;
}

/** By group: the pooled density in each bin of `span`. */
export async function densitySeries(
  { selection }: Design,
  { facts, numerator, denominator }: DensitySpec,
  zone: Zone,
  span: Window,
  binS: number,
): Promise<Map<string, DensityPoint[]>> {
  const rows = await selection.session.rows<DensityPoint & TallyRow>(`
    SELECT system, band, coalesce(generation, '${ALL}') AS generation, bin AS "gpsS", 100 * sum(${numerator}) / sum(${denominator}) AS percent
    FROM (SELECT *, epoch(${timeBinSql('time', binS, 0)}) AS bin FROM ${facts}
      WHERE ${selection.where} AND NOT is_control AND ${within(span)} AND ${ZONES[zone]}) AS f
    GROUP BY GROUPING SETS ((system, band, f.generation, bin), (system, band, bin))`);
  return groupBy(rows, groupName);
}
