/** The figures of `impact` in plain words. */
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { RateChange } from './rates.js';
import type { Fade } from './tallies.js';

/** From the strongest claim to the weakest. */
export const EFFECTS = [
  'increase',
  'local increase',
  'decrease',
  'no detectable effect',
  'too few stations',
  'no control',
] as const;
export type Effect = (typeof EFFECTS)[number];

export interface Verdict {
  effect: Effect;
  verdict: string;
}

const CHANCE = 0.05;
/** As `drops` counts it. */
const FADE_DB = 3;

function rose(what: string, { ratio, percent }: RateChange): string {
  return Number.isNaN(ratio)
    ? `${what} rose from none to ${percent.toPrecision(2)}%`
    : `${what} rose ${ratio.toFixed(ratio < 10 ? 1 : 0)}×`;
}

/** `tests` is how many densities the event is judged on: among that many, one in twenty would pass by chance alone. */
export function judge(slips: RateChange, outages: RateChange, fade: Fade | undefined, tests: number): Verdict {
  const changes = Object.entries({ slips, outages }).filter(([, change]) => change.pWithinStations < CHANCE / tests);
  const rises = changes.filter(([, { percent, controlPercent }]) => percent > controlPercent);
  const isWide = (change: RateChange): boolean => change.pBetweenStations < CHANCE;
  const hasFaded = (fade?.networkDb ?? 0) >= FADE_DB;
  const hasFadedWidely = (fade?.sharedDb ?? 0) >= FADE_DB;
  const few = slips.stations < MIN_STATIONS;

  const findings = rises.map(
    ([what, change]) =>
      rose(what, change) + (isWide(change) || few ? '' : ` (mostly at ${change.topStation}; the stations disagree)`),
  );
  if (hasFaded) {
    const where = hasFadedWidely || few ? '' : ' (under three stations have SNR then)';
    findings.push(`SNR fell by up to ${(fade!.deepestDb ?? fade!.networkDb!).toFixed(0)} dB${where}`);
  }
  if (findings.length > 0) {
    const isGeneral = !few && (hasFadedWidely || rises.some(([, change]) => isWide(change)));
    const caveat = few
      ? `, at ${slips.stations} station${slips.stations === 1 ? '' : 's'}: too few to speak for others`
      : '';
    return { effect: isGeneral ? 'increase' : 'local increase', verdict: findings.join(' and ') + caveat };
  }
  const falls = changes.filter(([, change]) => isWide(change)).map(([what]) => what);
  if (falls.length > 0) return { effect: 'decrease', verdict: `fewer ${falls.join(' and ')} than in the control` };
  const effect = Number.isNaN(slips.controlPercent) ? 'no control' : few ? 'too few stations' : 'no detectable effect';
  return { effect, verdict: effect };
}
