/** SNR samples against their baseline, as facts. */
import { listSome } from '../../base/collections.js';
import { formatDay } from '../../gnss/time.js';
import { siteOf } from '../../lake/state.js';
import type { Selection } from '../engine/selection/selection.js';
import { ensureStored } from '../engine/stored.js';

/** A fit needs the event to be a small part of what it is fitted to. */
const MIN_FIT_S = 6 * 3600;

export function noteShortFits({ session, scope }: Selection): void {
  const brief = scope.states.filter((state) => state.epochs * (state.intervalS ?? 0) < MIN_FIT_S);
  if (brief.length === 0) return;
  const names = listSome([...new Set(brief.map(({ station }) => station))]);
  session.note(
    'short-data',
    `Under 6 hours of data at ${names}: a long fade may have lowered its own fitted baseline.`,
  );
}

/** Columns beyond the usual: `snr`, `depth`, `scatter`, `from_control`, `flex` and `step_s`, the time a sample stands for. */
export async function depthFacts(selection: Selection): Promise<string> {
  const { session, scope, control, thinToS } = selection;
  const units = scope.states.map((state) => {
    const twin = control?.states.get(state.station);
    const isAlike = twin && twin.day !== state.day && siteOf(twin).receiver === siteOf(state).receiver;
    return { state, others: isAlike && twin.snr?.unit === state.snr?.unit ? [twin] : [] };
  });
  const variant = control ? `control-${formatDay(control.day)}` : 'fit';
  const request = { job: 'depths', step: 'Fitting SNR baselines', tables: ['snr_depths'] } as const;
  const stored = await ensureStored(session, { ...request, variant, settings: null, units });
  return `(
    SELECT ${selection.shownTime()} AS time, channels.*, elevation, solar_zenith, snr::DOUBLE AS snr, depth::DOUBLE AS depth,
      scatter::DOUBLE AS scatter, from_control, flex, greatest(interval_s, ${thinToS ?? 0}) AS step_s
    FROM ${stored.table('snr_depths')} JOIN ${selection.channels} AS channels USING (station, day, satellite, signal)
    WHERE NOT is_control AND depth IS NOT NULL AND ${selection.isKept})`;
}
