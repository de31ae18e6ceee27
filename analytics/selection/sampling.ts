/** Densities at different sampling rates are not comparable, so faster stations are thinned to a common rate. */
import type { StationDayState } from '../../ingest/lake/state.js';
import type { Session } from '../session.js';
import type { SelectionParameters } from './flags.js';
import { listSome } from './scope.js';

/** The archives' standard. One sparse file must not thin a whole network further. */
const COARSEST_AUTO_S = 30;

const divides = (partS: number, wholeS: number): boolean =>
  Math.abs(wholeS / partS - Math.round(wholeS / partS)) < 1e-6;

/** The interval to thin to; undefined where nothing is thinned. */
export function commonIntervalS(
  session: Session,
  states: StationDayState[],
  wanted: SelectionParameters['interval'],
): number | undefined {
  const intervalsS = [...new Set(states.flatMap(({ intervalS }) => intervalS ?? []))].sort((a, b) => a - b);
  const listed = intervalsS.map((seconds) => `${seconds} s`).join(', ');
  if (wanted === 'native') {
    if (intervalsS.length > 1) session.note(`Sampling differs (${listed}), so these densities are not comparable.`);
    return undefined;
  }
  const usual = intervalsS.filter((seconds) => seconds <= COARSEST_AUTO_S);
  const coarsestS = usual.at(-1) ?? intervalsS[0];
  const commonS = usual.every((seconds) => divides(seconds, coarsestS)) ? coarsestS : COARSEST_AUTO_S;
  const targetS = wanted === 'auto' ? commonS : wanted;

  const slower = states.filter(({ intervalS }) => intervalS !== null && intervalS > targetS);
  if (slower.length > 0) {
    const names = listSome([...new Set(slower.map(({ station, intervalS }) => `${station} (${intervalS} s)`))]);
    session.note(`Sampled more slowly than ${targetS} s, and so not comparable: ${names}. See --interval.`);
  }
  if (!intervalsS.some((seconds) => seconds < targetS)) return undefined;
  session.note(
    `Sampling of ${listed} is thinned to ${targetS} s, with flags carried forward; --interval native keeps it.`,
  );
  return targetS;
}
