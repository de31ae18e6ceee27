/** Whether an episode was one station's own or the network's. docs/snr.md gives the rule. */
import jStat from 'jstat';
import { groupBy } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { GroupKey } from '../engine/dimensions.js';
import { column, minor, type RowOf } from '../engine/results/table.js';
import type { Selection } from '../engine/selection/selection.js';
import { MIN_SATELLITES, type Episode } from './episodes.js';
import { findWitnesses, type Witnesses } from './witnesses.js';

export const EXTENT_COLUMNS = {
  extent: column.text('local, network-wide, or too few stations to tell'),
  stations_affected: minor(column.integer("Stations that saw it, its own included, whatever the question's filters")),
  stations_watching: minor(column.integer('Stations that could have seen it')),
};

/** On a large network some stations always have trouble of their own at the same time. */
const MIN_SHARE = 1 / 3;
const MAX_P_VALUE = 0.01;

type Counts = Pick<Witnesses, 'stations' | 'affected' | 'own' | 'chance'>;
const NOBODY: Counts = { stations: 0, affected: 0, own: 0, chance: 1 };

/** One affected station is always left out, as the episode was chosen for being there. */
function isWidelySeen({ stations, affected }: Counts): boolean {
  return affected > 1 && affected - 1 >= MIN_SHARE * (stations - 1);
}

/** The binomial tail at the stations' mean chance, which bounds that of unequal chances (Hoeffding 1956). */
function isBeyondChance({ stations, affected, chance }: Counts): boolean {
  return jStat.beta.cdf(chance, affected - 1, stations - affected + 1) <= MAX_P_VALUE;
}

export function judgeExtent(
  { flex, satellites }: Pick<Episode, 'flex' | 'satellites'>,
  tests: Partial<Record<Witnesses['test'], Counts>>,
): RowOf<typeof EXTENT_COLUMNS> {
  const { sunlit = NOBODY, high_sun = NOBODY, others = NOBODY, satellites: sameSatellites = NOBODY } = tests;
  const mayBeBurst = sunlit.own > 0;
  const causes = mayBeBurst ? [sunlit, high_sun, sameSatellites] : [sameSatellites];
  // Flex power can last most of a day, and is known by its signature rather than by its rarity.
  const shared = causes.find(
    (counts) => counts.affected >= MIN_STATIONS && isWidelySeen(counts) && (flex || isBeyondChance(counts)),
  );

  // Whoever could have seen the likeliest cause must be there to deny it.
  const mayBeSatellite = flex || satellites < MIN_SATELLITES;
  const judges = shared ?? (mayBeBurst ? high_sun : mayBeSatellite ? sameSatellites : others);
  // A station whose sky as a whole did not fade still saw its own episode.
  const affected = judges.affected + (judges.own > 0 ? 0 : 1);
  const stations = Math.max(judges.stations, affected);
  const isDenied = stations >= MIN_STATIONS && !isWidelySeen({ ...judges, stations, affected });
  return {
    extent: shared ? 'network-wide' : isDenied ? 'local' : 'too few stations',
    stations_affected: affected,
    stations_watching: stations,
  };
}

export async function withExtents(
  selection: Selection,
  facts: string,
  episodes: Episode[],
  parameters: { by: GroupKey[]; threshold: number },
): Promise<object[]> {
  const witnesses = groupBy(await findWitnesses(selection, facts, episodes, parameters), ({ episode }) => episode);
  const rows = episodes.map((episode, at) => {
    const tests = Object.fromEntries((witnesses.get(at) ?? []).map((each) => [each.test, each]));
    return { ...episode, ...judgeExtent(episode, tests) };
  });
  const undecided = rows.filter(({ extent }) => extent === 'too few stations').length;
  if (undecided > 0) {
    selection.session.note(
      'coverage',
      `For ${undecided} of ${rows.length} episodes too few stations were placed to tell local from network-wide. ` +
        'It takes two others with SNR in a known unit: under as high a Sun for a burst, or tracking the same satellite.',
    );
  }
  return rows;
}
