/** Outages: a healthy satellite in view, at an epoch the station recorded, with no observable at all. */
import { z } from 'zod';
import { sum } from '../../base/statistics/summaries.js';
import { defineAnalysis } from '../engine/analysis.js';
import {
  computeDensity,
  controlColumns,
  DENSITY_COLUMNS,
  densityFlags,
  RATIO_COLUMNS,
  type DensitySpec,
} from '../engine/density.js';
import { inList } from '../engine/dimension.js';
import { DIMENSIONS, KEY_COLUMNS, type GroupKey } from '../engine/dimensions.js';
import { column } from '../engine/results/table.js';
import { rolledFacts, sums } from '../engine/rollup.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { withEvents } from '../events/annotate.js';
import { gapEpochs } from '../holdings/status.js';

const COUNTS = {
  expected: column.integer('Recorded epochs with a healthy satellite above the mask that the station tracks that day'),
  no_signal: column.integer('Those at which it has no observable'),
};

/** An outage takes every signal with it, so a satellite counts once unless the result is split by band or signal. */
function channelsOf(selection: Selection, by: readonly GroupKey[]): string {
  const { band, signal } = selection.parameters;
  const split = by.filter((key) => DIMENSIONS[key].grain === 'signal');
  const wanted = [
    signal.length > 0 ? inList('signal', signal) : split.length > 0 || band.length > 0 ? 'is_primary' : 'true',
    band.length > 0 ? inList('band', band) : 'true',
  ];
  const once = ['station', 'day', 'shift_days', 'is_control', 'satellite', ...split];
  return `(SELECT DISTINCT ON (${once.join(', ')}) * FROM ${selection.channels} WHERE ${wanted.join(' AND ')})`;
}

export function outageSpec(selection: Selection, by: readonly GroupKey[]): DensitySpec {
  const measures = '1 AS expected, (NOT tracked)::INTEGER AS no_signal';
  // Below the horizon only tracked records are stored, which would dilute the density.
  const facts = (some: Selection): string =>
    some.facts(measures, 'records.expected AND elevation >= 0', channelsOf(some, by));
  const rollup = { name: 'outages', facts, measures: sums(...Object.keys(COUNTS)), ignoresSignals: true };
  return {
    facts: facts(selection),
    rolled: (keys) => rolledFacts(selection, rollup, keys),
    counts: Object.keys(COUNTS),
    numerator: 'no_signal',
    denominator: 'expected',
    subject: 'healthy satellites with an orbit',
  };
}

export const outages = withEvents(
  defineAnalysis({
    name: 'outages',
    isCostly: true,
    summary: 'How often a satellite in view gave no signal at all',
    parameters: z.strictObject({ ...selectionFlags, by: byFlag('system'), ...densityFlags }),
    columns: { ...KEY_COLUMNS, ...COUNTS, ...DENSITY_COLUMNS, ...controlColumns(COUNTS), ...RATIO_COLUMNS },
    async compute(session, parameters) {
      const selection = await select(session, parameters);
      if (parameters.minElevation === 'none') {
        session.note(
          'definition',
          'An outage needs an orbit, so --min-elevation none counts from the horizon and adds no other data.',
        );
      }
      const gaps = sum(selection.scope.states.map(gapEpochs));
      if (gaps > 0) {
        const count = gaps.toLocaleString('en');
        session.note(
          'gaps',
          `${count} epochs of these days were not recorded at all. They are gaps, not outages; see \`slipscope status\`.`,
        );
      }
      return computeDensity(selection, outageSpec(selection, parameters.by), parameters);
    },
  }),
);
