/** Episodes: stretches of time in which the median depth over a group's satellites is a drop, or flex power is on. */
import { groupBy } from '../../base/collections.js';
import { median, sum } from '../../base/statistics/summaries.js';
import { formatTime } from '../../gnss/time.js';
import type { GroupKey } from '../engine/dimensions.js';
import { column, minor, type Row } from '../engine/results/table.js';
import type { Selection } from '../engine/selection/selection.js';

/** A drop stands this many times the usual scatter under the baseline. */
export const SIGMAS = 3;
/** So that one satellite behind a tree is not the station's episode. */
export const MIN_SATELLITES = 3;
/** An episode lasts through a short recovery, and through a loss of lock with no samples at all. */
const BRIDGED_S = { recovered: 120, silent: 1800 };

export const EPISODE_COLUMNS = {
  kind: column.text('drop, or flex_power for a change in transmitted power'),
  onset: column.time('First epoch of the episode'),
  end: column.time('When it was over'),
  duration_s: column.number('From onset to end', 's'),
  peak: column.time('When it was deepest'),
  satellites: column.integer('The most satellites sampled at one epoch'),
  under_20_s: column.number('Time under 20 dB-Hz, as a mean over the satellites', 's'),
  under_30_s: column.number('Time under 30 dB-Hz, as a mean over the satellites', 's'),
  median_depth_db: minor(column.number('Median depth over the episode', 'dB')),
};

interface Moment {
  group_id: number;
  group_key: string;
  flex: boolean;
  seconds: number;
  step_s: number;
  depth: number;
  snr: number;
  satellites: number;
  under_20: number;
  under_30: number;
  /** Time so far in which the group had samples and no drop. */
  recovered_s: number;
}

/** SQL that names a group, after `selection.keys`. */
export function groupKeySql(by: GroupKey[]): string {
  return `to_json([${[...by.map((key) => `key_${key}`), 'flex'].map((name) => `${name}::VARCHAR`).join(', ')}])::VARCHAR`;
}

function momentsSql(selection: Selection, facts: string, by: GroupKey[], thresholdDb: number): string {
  const keys = [...by.map((key) => `key_${key}`), 'flex'].join(', ');
  const fewest = by.includes('satellite') || by.includes('block') ? 1 : MIN_SATELLITES;
  const chosen = selection.parameters.satellite.length || Infinity;
  return `
    WITH moments AS (
      SELECT ${selection.keys(by, 'S')} flex, epoch(time) AS seconds, max(step_s) AS step_s, median(depth) AS depth,
        median(scatter) / sqrt(count(DISTINCT satellite)) AS noise, min(snr) AS snr, count(DISTINCT satellite) AS satellites,
        avg((snr < 20)::INTEGER) AS under_20, avg((snr < 30)::INTEGER) AS under_30
      FROM ${facts} WHERE ${selection.where} GROUP BY ALL),
    judged AS (SELECT *, flex OR depth >= greatest(${thresholdDb}, ${SIGMAS} * noise) AS is_on,
      flex OR satellites >= ${Math.min(fewest, chosen)} AS is_telling FROM moments)
    SELECT * EXCLUDE (noise), ${by.map((key) => `key_${key} AS ${key}, `).join('')} dense_rank() OVER (ORDER BY ${keys}) AS group_id,
      ${groupKeySql(by)} AS group_key,
      sum(step_s * (NOT is_on)::INTEGER) OVER (PARTITION BY ${keys} ORDER BY seconds) AS recovered_s
    FROM judged QUALIFY is_on ORDER BY group_id, seconds`;
}

function* runsOf<M extends Moment>(moments: M[]): Generator<M[]> {
  let run: M[] = [];
  for (const moment of moments) {
    const last = run.at(-1);
    const silentS = moment.flex ? BRIDGED_S.recovered : BRIDGED_S.silent;
    if (
      last &&
      (moment.recovered_s - last.recovered_s > BRIDGED_S.recovered ||
        moment.seconds - last.seconds > silentS + last.step_s)
    ) {
      yield run;
      run = [];
    }
    run.push(moment);
  }
  if (run.length > 0) yield run;
}

/** The columns, and what tells which samples the episode is made of. Times are as the user sees them. */
export type Episode = Row & {
  group_key: string;
  flex: boolean;
  satellites: number;
  fromS: number;
  toS: number;
  depth_db: number;
};

function episodeOf(run: (Moment & Row)[]): Episode {
  const [first, last] = [run[0], run[run.length - 1]];
  const deepest = run.reduce((best, moment) => (moment.depth > best.depth ? moment : best));
  const medianDb = median(run.map(({ depth }) => depth));
  return {
    ...first,
    fromS: first.seconds,
    toS: last.seconds + last.step_s,
    kind: first.flex ? 'flex_power' : 'drop',
    onset: formatTime(first.seconds),
    end: formatTime(last.seconds + last.step_s),
    duration_s: last.seconds + last.step_s - first.seconds,
    peak: first.flex ? null : formatTime(deepest.seconds),
    depth_db: first.flex ? medianDb : deepest.depth,
    median_depth_db: medianDb,
    min_snr: run.reduce((lowest, { snr }) => Math.min(lowest, snr), Infinity),
    satellites: run.reduce((most, { satellites }) => Math.max(most, satellites), 0),
    under_20_s: sum(run.map((moment) => moment.under_20 * moment.step_s)),
    under_30_s: sum(run.map((moment) => moment.under_30 * moment.step_s)),
  };
}

function noteCutRuns({ session, parameters: { from, to } }: Selection, runs: Moment[][]): void {
  const isCut = (run: Moment[]): boolean =>
    run[0].seconds - run[0].step_s < (from ?? -Infinity) || run.at(-1)!.seconds + run[0].step_s >= (to ?? Infinity);
  if (runs.some(isCut))
    session.note('episode-cut', 'An episode is under way at --from or --to, so its true length is greater.');
}

export async function findEpisodes(
  selection: Selection,
  facts: string,
  { by, threshold, minDuration }: { by: GroupKey[]; threshold: number; minDuration: number },
): Promise<Episode[]> {
  const moments = await selection.session.rows<Moment & Row>(momentsSql(selection, facts, by, threshold));
  const lasts = (run: (Moment & Row)[]): boolean => sum(run.map((m) => (m.is_telling ? m.step_s : 0))) >= minDuration;
  const groups = [...groupBy(moments, (moment) => moment.group_id).values()];
  const runs = groups.flatMap((ofGroup) => [...runsOf(ofGroup)].filter(lasts));
  noteCutRuns(selection, runs);
  return runs.map(episodeOf).sort((a, b) => String(a.onset).localeCompare(String(b.onset), 'en'));
}
