/** Phase-slip density. docs/slips.md gives the counting rules. */
import { z } from 'zod';
import { listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { defineAnalysis } from '../engine/analysis.js';
import {
  computeDensity,
  controlColumns,
  DENSITY_COLUMNS,
  densityFlags,
  RATIO_COLUMNS,
  type DensitySpec,
} from '../engine/density.js';
import { KEY_COLUMNS } from '../engine/dimensions.js';
import { listOf, oneOf } from '../engine/parameters.js';
import { column } from '../engine/results/table.js';
import { rolledFacts, sums, type RollupSpec } from '../engine/rollup.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { channelFiltersSql } from '../engine/selection/left-out.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { withEvents } from '../events/annotate.js';

/** Each observation is at most one of these. */
const KINDS = {
  missing: 'phase_bits & mask = 0',
  flagged: 'phase_bits & flag_bits & mask > 0',
  jumps: 'phase_bits & jump_bits & mask > 0 AND flag_bits & mask = 0',
};

export type SlipKind = keyof typeof KINDS;

export const countFlag = listOf(
  oneOf(Object.keys(KINDS) as SlipKind[], 'kinds'),
  `the kinds that make up slips: ${Object.keys(KINDS).join(', ')}`,
  'missing,flagged',
);

const COUNTS = {
  observations: column.integer('Epochs at which the satellite has any observable, for each band it is tracked on'),
  missing: column.integer('The signal has no phase'),
  flagged: column.integer('It has phase, and the receiver flagged a loss of lock'),
  jumps: column.integer('It has phase and no flag, but the phase steps; needs two frequencies'),
  slips: column.integer('The sum of the kinds in --count'),
};

/** Counts the primary signals, unless --signal or `everySignal` says otherwise. */
export function slipSpec(selection: Selection, count: SlipKind[], everySignal = false): DensitySpec {
  if (count.length === 0) throw new UsageError(`--count: expected any of ${Object.keys(KINDS).join(', ')}`);
  const signals = everySignal || selection.parameters.signal.length > 0 ? 'phases > 0' : 'is_primary';
  const measures = Object.entries({ observations: 'true', ...KINDS }).map(
    ([name, test]) => `(${test})::INTEGER AS ${name}`,
  );
  const rollup: RollupSpec = {
    name: 'slips',
    facts: (some) => some.facts(measures.join(', '), `tracked AND ${signals}`),
    measures: sums('observations', ...Object.keys(KINDS)),
  };
  const withSlips = (facts: string): string => `(SELECT *, ${count.join(' + ')} AS slips FROM ${facts})`;
  return {
    facts: withSlips(rollup.facts(selection) as string),
    rolled: (by) => rolledFacts(selection, rollup, by).then((facts) => facts && withSlips(facts)),
    counts: Object.keys(COUNTS),
    numerator: 'slips',
    denominator: 'observations',
    subject: 'phase observations',
  };
}

/** Naming the stations means opening a file for each station-day. */
const MAX_CHECKED = 100;

/** A jump shows only against a second carrier, so without one 0 is no measurement. */
async function noteSingleFrequency(selection: Selection): Promise<void> {
  if (selection.states.length > MAX_CHECKED) {
    return selection.session.note(
      'single-frequency',
      'Jumps cannot be seen on satellites with phase on a single frequency, which add 0 to `jumps`.',
    );
  }
  const rows = await selection.session.rows<{ station: string; system: string; alone: number; total: number }>(`
    SELECT station, system, count(DISTINCT satellite) FILTER (is_alone) AS alone, count(DISTINCT satellite) AS total
    FROM (SELECT *, count(DISTINCT frequency_hz) OVER (PARTITION BY station, day, satellite) < 2 AS is_alone
      FROM ${selection.channels} WHERE phases > 0)
    WHERE ${channelFiltersSql(selection.filters)} GROUP BY ALL HAVING alone > 0 ORDER BY ALL`);
  if (rows.length === 0) return;
  const names = rows.map(({ station, system, alone, total }) => `${station} ${system} (${alone} of ${total})`);
  selection.session.note(
    'single-frequency',
    `Jumps cannot be seen on satellites with phase on a single frequency, which add 0 to \`jumps\`: ${listSome(names)}.`,
  );
}

/** A few stray phases, as receivers write for GLONASS L3, make the rest of the day count as missing. */
async function noteStraySignals(selection: Selection): Promise<void> {
  if (selection.states.length > MAX_CHECKED) return;
  const rows = await selection.session.rows<{ name: string }>(`
    SELECT DISTINCT concat_ws(' ', station, satellite, band) AS name
    FROM ${selection.channels}
    WHERE ${channelFiltersSql(selection.filters)} AND is_primary AND is_stray ORDER BY name`);
  if (rows.length === 0) return;
  const names = listSome(rows.map(({ name }) => name));
  selection.session.note(
    'stray-signals',
    `These have phase for under a tenth of the time, and count as missing for the rest: ${names}.`,
  );
}

export const slips = withEvents(
  defineAnalysis({
    name: 'slips',
    isCostly: true,
    summary: 'Phase-slip density by system, band, block, time and more',
    parameters: z.strictObject({ ...selectionFlags, by: byFlag('system,band'), count: countFlag, ...densityFlags }),
    columns: { ...KEY_COLUMNS, ...COUNTS, ...DENSITY_COLUMNS, ...controlColumns(COUNTS), ...RATIO_COLUMNS },
    async compute(session, parameters) {
      const selection = await select(session, parameters);
      const answer = await computeDensity(selection, slipSpec(selection, parameters.count), parameters);
      if (answer.rows.length === 0) return answer;
      await noteSingleFrequency(selection);
      await noteStraySignals(selection);
      return answer;
    },
  }),
);
