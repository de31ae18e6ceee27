/** What all the lake's stations saw during each episode, whichever of them the question selects. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { listStationDays } from '../../lake/state.js';
import type { GroupKey } from '../engine/dimensions.js';
import type { Selection } from '../engine/selection/selection.js';
import { depthFacts } from './depth-facts.js';
import { groupKeySql, SIGMAS, type Episode } from './episodes.js';

/** Lower down, obstacles hide what happens to the signal. */
const MIN_ELEVATION_DEG = 10;
/** A burst is shallower under a lower Sun, so less is asked of a witness than of an episode. */
const FADE_DB = 1.5;
const MINUTE = 'epoch_us(time) // 60000000';

/** The stations that could have seen an episode in one of the ways below. Its own are among them. */
export interface Witnesses {
  episode: number;
  /**
   * `sunlit`: the whole sky fades on the system and band, in daylight. `high_sun`: the same, where the Sun is high enough for a
   * burst of this depth to show. `others`: the same, day or night, where no burst can be the cause. `satellites`: the same satellites fade.
   */
  test: 'sunlit' | 'high_sun' | 'others' | 'satellites';
  stations: number;
  affected: number;
  /** Of the affected, those that the episode itself was measured at. */
  own: number;
  /** The mean chance that a station is affected in a stretch of its day taken at random. */
  chance: number;
}

/** Defines `members`: each episode's stations, satellites and bands, minute by minute. */
async function defineMembers(selection: Selection, facts: string, episodes: Episode[], by: GroupKey[]): Promise<void> {
  const { session } = selection;
  const schema = {
    episode: 'INTEGER',
    group_key: 'VARCHAR',
    from_s: 'DOUBLE',
    to_s: 'DOUBLE',
    depth_db: 'DOUBLE',
  };
  const spans = episodes.map(({ group_key, fromS, toS, depth_db }, episode) => ({
    episode,
    group_key,
    from_s: fromS,
    to_s: toS,
    depth_db,
  }));
  await session.define('episodes', schema, spans);
  await session.run(`
    CREATE OR REPLACE TEMP TABLE members AS
    SELECT episode, depth_db, flex, station, day, system, satellite, band, ${MINUTE} AS minute, min(solar_zenith) AS zenith
    FROM (SELECT *, ${groupKeySql(by)} AS group_key
      FROM (SELECT ${selection.keys(by, 'S')} * FROM ${facts} WHERE ${selection.where})) AS samples
    JOIN episodes ON samples.group_key = episodes.group_key AND epoch(time) >= from_s AND epoch(time) < to_s
    GROUP BY ALL`);
}

/** The depths of every station on the days that have an episode. */
async function networkFacts(selection: Selection): Promise<string> {
  const { session } = selection;
  const rows = await session.rows<{ day: number }>(
    `SELECT DISTINCT epoch(day) / ${SECONDS_PER_DAY} AS day FROM members`,
  );
  const states = await session.use(
    listStationDays(
      session.lake,
      rows.map(({ day }) => day),
    ),
  );
  const facts = await depthFacts(await selection.ofStationDays(states, true));
  return `(SELECT *, ${MINUTE} AS minute FROM ${facts} WHERE elevation >= ${MIN_ELEVATION_DEG})`;
}

/**
 * A station is affected if half of its minutes, or samples, in the episode are. By Markov's inequality the chance of
 * that is at most twice their share of its day. A fade of the episode's own length adds its share only once.
 */
function witnessesSql(network: string, thresholdDb: number): string {
  const fadeDb = Math.min(FADE_DB, thresholdDb / 2);
  const isDrop = `(NOT flex AND depth >= greatest(${thresholdDb}, ${SIGMAS} * scatter))`;
  return `
    WITH skies AS (
      SELECT station, day, system, band, minute, min(solar_zenith) AS zenith, (median(depth) >= ${fadeDb})::INTEGER AS faded
      FROM ${network} WHERE NOT flex GROUP BY ALL HAVING min(satellite) <> max(satellite)),
    usual_skies AS (SELECT station, day, system, band, avg(faded) AS usual, count(*) AS minutes FROM skies GROUP BY ALL),
    usual_drops AS (
      SELECT station, day, band, avg(${isDrop}::INTEGER) AS usual, bool_or(flex) AS sees_flex FROM ${network} GROUP BY ALL),
    owners AS (SELECT DISTINCT episode, station, true AS is_own FROM members),
    suns AS (SELECT episode, depth_db, median(zenith) AS own_zenith FROM members GROUP BY ALL),
    by_band AS (
      SELECT episode, station, system, band, avg(zenith) AS zenith, avg(faded) AS share,
        2 * max(usual) - sum(faded) / max(minutes) AS chance
      FROM (SELECT DISTINCT episode, system, band, minute FROM members WHERE NOT flex)
      JOIN skies USING (system, band, minute) JOIN usual_skies USING (station, day, system, band) GROUP BY ALL),
    by_sky AS (
      SELECT episode, station, min(zenith) AS zenith, max(share) AS share, sum(chance) AS chance FROM by_band GROUP BY ALL),
    by_satellite AS (
      SELECT episode, station, avg(if(of_flex, sees_flex, ${isDrop})::INTEGER) AS share, 2 * max(usual) AS chance
      FROM (SELECT DISTINCT episode, flex AS of_flex, satellite, if(flex, 'L2', band) AS band, minute FROM members)
      JOIN ${network} USING (satellite, band, minute) JOIN usual_drops USING (station, day, band)
      -- Flex power is found in L2 P(Y), as a change from the setting that is usual at the station. Another station
      -- may mark the opposite hours, so it bears witness by marking any that day.
      WHERE NOT of_flex OR signal IN ('2W', '2P', '2Y') GROUP BY ALL),
    tests AS (
      SELECT 'others' AS test, episode, station, share, chance FROM by_sky WHERE zenith >= 90 OR share < 0.5
      UNION ALL SELECT 'sunlit', episode, station, share, chance FROM by_sky WHERE zenith < 90
      -- The depth of a burst is taken to fall as the antenna's gain towards the Sun, cos² of the zenith angle.
      UNION ALL SELECT 'high_sun', episode, station, share, chance FROM by_sky JOIN suns USING (episode)
        WHERE zenith < 90 AND depth_db * cos(radians(zenith)) ** 2 >= ${fadeDb} * cos(radians(least(own_zenith, 90))) ** 2
      -- Where a sunlit station's whole sky fades, one satellite's fading there says nothing of that satellite.
      UNION ALL SELECT 'satellites', episode, station, share, chance FROM by_satellite
        ANTI JOIN (FROM by_sky ANTI JOIN owners USING (episode, station) WHERE zenith < 90 AND share >= 0.5) USING (episode, station))
    SELECT episode, test, count(*) AS stations, count(*) FILTER (share >= 0.5) AS affected,
      count(is_own) FILTER (share >= 0.5) AS own, avg(least(chance, 1)) AS chance
    FROM tests LEFT JOIN owners USING (episode, station) GROUP BY ALL`;
}

export async function findWitnesses(
  selection: Selection,
  facts: string,
  episodes: Episode[],
  { by, threshold }: { by: GroupKey[]; threshold: number },
): Promise<Witnesses[]> {
  await defineMembers(selection, facts, episodes, by);
  const network = await networkFacts(selection);
  return selection.session.rows<Witnesses>(witnessesSql(network, threshold));
}
