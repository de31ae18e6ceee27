/** Notes on the satellites and signals that a selection leaves out. */
import { listSome } from '../../../base/collections.js';
import { STRAY_SHARE } from '../../../lake/derive/satellite-day.js';
import { changesByEpoch } from '../dimension.js';
import type { Session } from '../session.js';
import { allOf, type KeyedFilter } from './filters.js';

/** The filters that apply to channels alone. */
export function channelFiltersSql(filters: readonly KeyedFilter[]): string {
  return allOf(filters.filter(({ grain }) => !changesByEpoch(grain)));
}

const MAX_NAMED = 30;

export async function noteHealth(session: Session, channels: string, filters: KeyedFilter[]): Promise<void> {
  const asked = `(FROM ${channels} WHERE ${channelFiltersSql(filters.filter(({ key }) => key !== 'health'))})`;
  const rows = await session.rows<{ health: string; name: string }>(`
    WITH found AS MATERIALIZED (SELECT DISTINCT day, system, satellite, health FROM ${asked})
    SELECT 'unhealthy' AS health, satellite || CASE
        WHEN count(*) = (SELECT count(DISTINCT day) FROM found) THEN ''
        WHEN count(*) = 1 THEN ' (' || min(day) || ')' ELSE ' (' || count(*) || ' days)' END AS name
      FROM found WHERE health = 'unhealthy' GROUP BY satellite
    UNION ALL
    SELECT 'unknown', system || ' on ' || day || ' (' || count(DISTINCT satellite) FILTER (health = 'unknown')
        || ' of ' || count(DISTINCT satellite) || ')'
      FROM found GROUP BY day, system HAVING bool_or(health = 'unknown')
    ORDER BY ALL`);
  const named = (health: string): string[] => rows.filter((row) => row.health === health).map(({ name }) => name);
  const [unhealthy, unknown] = [named('unhealthy'), named('unknown')];
  if (unhealthy.length > 0) {
    session.note(
      'unhealthy-satellites',
      `Unhealthy satellites are left out for the whole day: ${listSome(unhealthy, MAX_NAMED)}. --health all keeps them.`,
    );
  }
  if (unknown.length > 0) {
    session.note(
      'health-unknown',
      `Health is unknown, so unhealthy satellites may remain, for ${listSome(unknown)}. ` +
        'It needs a navigation file that covers the whole day; SP3 does not tell it, and SBAS messages seldom do.',
    );
  }
}

export async function noteStrayLeftOut(session: Session, channels: string, filters: KeyedFilter[]): Promise<void> {
  const rows = await session.rows<{ name: string }>(`
    SELECT concat_ws(' ', system, band, '(' || signal || ')', 'of',
      if(count(DISTINCT satellite) = 1, min(satellite), count(DISTINCT satellite) || ' satellites'), 'at',
      if(count(DISTINCT station) = 1, min(station), count(DISTINCT station) || ' stations')) AS name
    FROM ${channels} WHERE is_stray AND ${channelFiltersSql(filters)}
    GROUP BY system, band, signal ORDER BY count(*) DESC, name`);
  if (rows.length === 0) return;
  const names = listSome(rows.map(({ name }) => name));
  session.note(
    'stray-signals-left-out',
    `Barely tracked signals, with under ${100 * STRAY_SHARE}% of their satellite's phases that day, are left out: ${names}.`,
  );
}
