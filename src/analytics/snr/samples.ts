/** SNR samples in dB-Hz, as facts, and what a reader must be told about their units. */
import { groupBy, listSome } from '../../base/collections.js';
import { AMPLITUDE_OFFSETS_DB } from '../../gnss/snr-units.js';
import { siteOf } from '../../lake/state.js';
import type { GroupKey } from '../engine/dimensions.js';
import { rolledFacts, sums, type RollupSpec } from '../engine/rollup.js';
import type { Selection } from '../engine/selection/selection.js';

const OFFSETS = Object.entries(AMPLITUDE_OFFSETS_DB).map(([unit, offsetDb]) => `WHEN '${unit}' THEN ${offsetDb}`);
const VALUE = '(o.snr::DOUBLE + coalesce(o.snr_rest, 0))';
const DB_HZ = `CASE snr_unit WHEN 'dB-Hz' THEN ${VALUE}
  ELSE 20 * log10(greatest(${VALUE}, 1e-6)) + CASE snr_unit ${OFFSETS.join(' ')} END END`;

export function snrFacts(selection: Selection): string {
  return `(
    SELECT ${selection.shownTime()} AS time, channels.*, elevation, solar_zenith, ${DB_HZ} AS snr,
      1 AS samples, ${DB_HZ} AS snr_total, ${DB_HZ} AS snr_min, snr_unit <> 'dB-Hz' AS converted
    FROM ${selection.session.table('observations', selection.states)} AS o
    JOIN ${selection.channels} AS channels USING (station, day, satellite, signal)
    JOIN ${selection.records} AS records USING (station, day, satellite, time)
    WHERE o.snr > 0 AND snr_unit <> 'unknown')`;
}

const ROLLUP: RollupSpec = {
  name: 'snr',
  facts: snrFacts,
  measures: {
    ...sums('samples'),
    snr_total: 'fsum(snr_total)',
    snr_min: 'min(snr_min)',
    inferred: 'bool_or(inferred)',
    converted: 'bool_or(converted)',
  },
};

/** From a rollup where one fits, and then without the single values in `snr`. */
export async function snrTotals(selection: Selection, by: readonly GroupKey[]): Promise<string> {
  return (await rolledFacts(selection, ROLLUP, by)) ?? snrFacts(selection);
}

export function noteSnrUnits({ session, states }: Selection): void {
  for (const [unit, ofUnit] of groupBy(states, (state) => state.snr?.unit)) {
    const names = (detail: (state: (typeof states)[number]) => string): string =>
      listSome([...new Map(ofUnit.map((state) => [state.station, state.station + detail(state)])).values()]);
    if (unit === undefined) session.note('no-snr', `No SNR is recorded by ${names(() => '')}.`);
    else if (unit === 'unknown') {
      const stations = names(
        (state) => ` (${siteOf(state).receiver || 'unnamed receiver'}, median ${state.snr!.median})`,
      );
      session.note(
        'snr-unit-unknown',
        `Left out because their SNR is not in dB-Hz and no conversion is documented: ${stations}.`,
      );
    } else if (unit !== 'dB-Hz') {
      const formula = `20 log10(value) ${AMPLITUDE_OFFSETS_DB[unit] > 0 ? '+' : '-'} ${Math.abs(AMPLITUDE_OFFSETS_DB[unit]).toFixed(0)}`;
      session.note(
        'snr-converted',
        `SNR of ${names(() => '')} is converted from ${unit} as ${formula}: changes are sound, the level approximate.`,
      );
    }
  }
}
