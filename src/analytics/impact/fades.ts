/** How deep SNR fell, and for how long a radio burst went on lowering it. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { timeBinSql } from '../engine/dimension.js';
import type { Window } from '../engine/selection/scope.js';
import type { Selection } from '../engine/selection/selection.js';
import { ALL, groupName, SOLAR_ZONES, type Group, type SolarZone } from './groups.js';
import { withinSql } from './tallies.js';

/** As `drops` counts it. */
const FADE_DB = 3;
/** A fade that starts within this of the last one, or of the listed end, is the same burst's. */
const MAX_PAUSE_S = 1800;
const MAX_EXTENSION_S = 3 * 3600;
const MIN_SATELLITES = 3;

/** SQL for the SNR samples that speak of the event: of the primary signals, and not under flex power. */
export function fadeFacts({ parameters }: Selection, depths: string): string {
  return `(FROM ${depths} WHERE NOT flex AND ${parameters.signal.length > 0 ? 'true' : 'is_primary'})`;
}

/**
 * The window, extended over the minutes in which most sunlit stations have a band faded. Radio bursts outlast the
 * X-rays by which flares are listed. It looks at SNR alone, so the slips that are then tested have no say in it.
 */
export async function followFades(selection: Selection, facts: string, window: Window): Promise<Window> {
  const { session, scope } = selection;
  const lastS = (Math.max(...scope.states.map(({ day }) => day)) + 1) * SECONDS_PER_DAY;
  const reach = { fromS: window.toS - 60, toS: Math.min(lastS, window.toS + MAX_EXTENSION_S) };
  const minutes = await session.rows<{ minute: number }>(`
    SELECT minute FROM (SELECT minute, station, max(db) AS db
      FROM (SELECT epoch(date_trunc('minute', time)) AS minute, station, system, band, median(depth) AS db FROM ${facts}
        WHERE ${selection.where} AND ${withinSql(reach)} AND ${SOLAR_ZONES.sunlit}
        GROUP BY ALL HAVING count(DISTINCT satellite) >= ${MIN_SATELLITES})
      GROUP BY ALL)
    GROUP BY minute HAVING 2 * count(*) FILTER (db >= ${FADE_DB}) > count(*) ORDER BY minute`);
  // One faded minute alone is an obstacle or a passing aircraft.
  const lasting = minutes.filter(({ minute }, at) => minutes[at - 1]?.minute === minute - 60);
  const toS = lasting.reduce((endS, { minute }) => (minute - endS <= MAX_PAUSE_S ? minute + 60 : endS), window.toS);
  return { ...window, toS: Math.max(toS, window.toS) };
}

export interface Fade {
  deepest_drop_db: number | null;
  deepest_drop_station: string | null;
  network_drop_db: number | null;
}

/** By group: the deepest minute at any station, as a median over two or more satellites, and the deepest five minutes of the median station. */
export async function deepestFades(
  selection: Selection,
  facts: string,
  window: Window,
  zone: SolarZone,
): Promise<Map<string, Fade>> {
  const keys = 'system, band, generation';
  const rows = await selection.session.rows<Fade & Group>(`
    WITH samples AS MATERIALIZED (
      SELECT system, band, unnest([generation, '${ALL}']) AS generation, station, satellite, time, depth FROM ${facts}
      WHERE ${selection.where} AND ${withinSql(window)} AND ${SOLAR_ZONES[zone]}),
    minutes AS (SELECT ${keys}, station, date_trunc('minute', time), median(depth) AS db FROM samples GROUP BY ALL HAVING count(DISTINCT satellite) > 1),
    stations AS (SELECT ${keys}, station, ${timeBinSql('time', 300, 0)} AS bin, median(depth) AS db, count(DISTINCT satellite) AS rays FROM samples GROUP BY ALL),
    network AS (SELECT ${keys}, bin, median(db) AS db FROM stations GROUP BY ALL HAVING sum(rays) >= 4)
    FROM (SELECT ${keys}, max(db) AS deepest_drop_db, first(station ORDER BY db DESC, station) AS deepest_drop_station FROM minutes GROUP BY ALL)
    FULL JOIN (SELECT ${keys}, max(db) AS network_drop_db FROM network GROUP BY ALL) USING (${keys})`);
  return new Map(rows.map((row) => [groupName(row), row]));
}
