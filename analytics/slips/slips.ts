/** Phase-slip density. docs/methods.md gives the counting rules. */
import { z } from 'zod';
import { UsageError } from '../../ingest/usage-error.js';
import { defineAnalysis } from '../analysis.js';
import { listOf, oneOf } from '../parameters.js';
import { column } from '../results/table.js';
import { byFlag, selectionFlags } from '../selection/flags.js';
import { KEY_COLUMNS } from '../selection/groups.js';
import { select, type Selection } from '../selection/selection.js';
import { computeDensity, controlColumns, DENSITY_COLUMNS, densityFlags, RATIO_COLUMNS } from './density.js';
import type { DensitySpec } from './density.js';

/** Each observation is at most one of these. */
const KINDS = {
  missing: 'phase_bits & mask = 0',
  flagged: 'phase_bits & flag_bits & mask > 0',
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
  slips: column.integer('The sum of the kinds in --count'),
};

export function slipSpec(selection: Selection, count: SlipKind[]): DensitySpec {
  if (count.length === 0) throw new UsageError(`--count: expected any of ${Object.keys(KINDS).join(', ')}`);
  const measures = [
    '1 AS observations',
    ...Object.entries(KINDS).map(([name, condition]) => `(${condition})::INTEGER AS ${name}`),
    `${count.join(' + ')} AS slips`,
  ];
  const signals = selection.parameters.signal.length > 0 ? 'phases > 0' : 'is_primary';
  return {
    facts: selection.facts(measures.join(', '), `tracked AND ${signals}`),
    counts: Object.keys(COUNTS),
    numerator: 'slips',
    denominator: 'observations',
    subject: 'phase observations',
  };
}

export const slips = defineAnalysis({
  name: 'slips',
  summary: 'Phase-slip density by system, band, block, time and more',
  parameters: z.strictObject({ ...selectionFlags, by: byFlag('system,band'), count: countFlag, ...densityFlags }),
  columns: { ...KEY_COLUMNS, ...COUNTS, ...DENSITY_COLUMNS, ...controlColumns(COUNTS), ...RATIO_COLUMNS },
  async compute(session, parameters) {
    const selection = await select(session, parameters);
    return computeDensity(selection, slipSpec(selection, parameters.count), parameters);
  },
});
