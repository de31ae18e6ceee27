/** Densities at different sampling rates are not comparable, so faster stations are thinned to a common rate. */
import { groupBy, listSome } from '../../../base/collections.js';
import { SECONDS_PER_DAY } from '../../../gnss/time.js';
import { stationDayName } from '../../../lake/lake.js';
import type { StationDayState } from '../../../lake/state.js';
import type { Session } from '../session.js';
import type { SelectionParameters } from './flags.js';

/** The archives' standard. One sparse file must not thin a whole network further. */
const COARSEST_AUTO_S = 30;

const divides = (partS: number, wholeS: number): boolean =>
  Math.abs(wholeS / partS - Math.round(wholeS / partS)) < 1e-6;

/** Steps that repeat less than this are gaps, not a rate. */
const MIN_RUN = { steps: 10, lengthS: 600 };

/** The intervals, finest first, of each station-day that has several, as when 1 Hz pieces join a 30 s day. */
export type MixedSampling = Map<StationDayState, number[]>;

/** From the state alone, so that most station-days need no file opened. */
function mayBeMixed({ intervalS, epochs, firstGpsS, lastGpsS, sources }: StationDayState): boolean {
  if (intervalS === null) return false;
  const surplus = epochs - 1 - Math.round((lastGpsS - firstGpsS) / intervalS);
  return surplus > 0 || (surplus < 0 && (sources.length > 1 || intervalS < COARSEST_AUTO_S));
}

export async function findMixedSampling(session: Session, states: StationDayState[]): Promise<MixedSampling> {
  const suspects = [...new Set(states.filter(mayBeMixed))];
  if (suspects.length === 0) return new Map();
  const runs = await session.rows<{ station: string; day: number; step_s: number }>(`
    SELECT station, epoch(day) / ${SECONDS_PER_DAY} AS day, step_s
    FROM (SELECT station, day, round(epoch(nominal_time - lag(nominal_time) OVER in_order), 3) AS step_s,
        round(epoch(lead(nominal_time) OVER in_order - nominal_time), 3) AS next_s
      FROM ${session.table('epochs', suspects)} WINDOW in_order AS (PARTITION BY station, day ORDER BY nominal_time))
    WHERE step_s = next_s GROUP BY ALL HAVING count(*) >= ${MIN_RUN.steps} AND sum(step_s) >= ${MIN_RUN.lengthS}`);
  const runsOf = groupBy(runs, stationDayName);
  const mixed: MixedSampling = new Map();
  for (const state of suspects) {
    const others = (runsOf.get(stationDayName(state)) ?? [])
      .map(({ step_s }) => step_s)
      .filter((stepS) => Math.abs(stepS / state.intervalS! - 1) > 0.1);
    if (others.length > 0)
      mixed.set(
        state,
        [state.intervalS!, ...others].sort((a, b) => a - b),
      );
  }
  return mixed;
}

const listSeconds = (intervalsS: number[]): string => intervalsS.map((seconds) => `${seconds} s`).join(', ');

/** The interval to thin to; undefined where nothing is thinned. */
export function commonIntervalS(
  session: Session,
  states: StationDayState[],
  mixed: MixedSampling,
  wanted: SelectionParameters['interval'],
): number | undefined {
  if (mixed.size > 0) {
    const names = [...mixed].map(([{ station }, intervalsS]) => `${station} (${listSeconds(intervalsS)})`);
    session.note('sampling', `Sampling changes within a day at ${listSome([...new Set(names)])}.`);
  }
  const rates = states.flatMap((state) =>
    (mixed.get(state) ?? [state.intervalS]).flatMap((intervalS) =>
      intervalS === null ? [] : { station: state.station, intervalS },
    ),
  );
  const intervalsS = [...new Set(rates.map(({ intervalS }) => intervalS))].sort((a, b) => a - b);
  const listed = listSeconds(intervalsS);
  if (wanted === 'native') {
    if (intervalsS.length > 1)
      session.note('sampling', `Sampling differs (${listed}), so these densities are not comparable.`);
    return undefined;
  }
  const usual = intervalsS.filter((seconds) => seconds <= COARSEST_AUTO_S);
  const coarsestS = usual.at(-1) ?? intervalsS[0];
  const commonS = usual.every((seconds) => divides(seconds, coarsestS)) ? coarsestS : COARSEST_AUTO_S;
  const targetS = wanted === 'auto' ? commonS : wanted;

  const slower = rates.filter(({ intervalS }) => intervalS > targetS);
  if (slower.length > 0) {
    const names = listSome([...new Set(slower.map(({ station, intervalS }) => `${station} (${intervalS} s)`))]);
    session.note('sampling', `Sampled more slowly than ${targetS} s, and so not comparable: ${names}. See --interval.`);
  }
  if (!intervalsS.some((seconds) => seconds < targetS)) return undefined;
  session.note(
    'thinned',
    `Sampling of ${listed} is thinned to ${targetS} s, with flags carried forward; --interval native keeps it.`,
  );
  return targetS;
}
