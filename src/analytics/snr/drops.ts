/** SNR drops: depth under the baseline, as a time series or as episodes. */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { defineAnalysis, type Answer } from '../engine/analysis.js';
import { computeDensity, DENSITY_COLUMNS, densityFlags, type DensitySpec } from '../engine/density.js';
import { GROUP_KEYS, KEY_COLUMNS, type GroupKey } from '../engine/dimensions.js';
import { between, DURATION, flag, listOf, oneOf, withDefault, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { rolledFacts, sums, type RollupSpec } from '../engine/rollup.js';
import { selectionFlags } from '../engine/selection/flags.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { withEvents } from '../events/annotate.js';
import { depthFacts, noteShortFits } from './depth-facts.js';
import { EPISODE_COLUMNS, findEpisodes, SIGMAS } from './episodes.js';
import { EXTENT_COLUMNS, withExtents } from './extent.js';
import { noteSnrUnits } from './samples.js';

const SERIES_COLUMNS = {
  samples: column.integer('SNR values with a baseline, those under flex power left out'),
  drops: column.integer('Those at least --threshold, and three times the usual scatter, under the baseline'),
  depth_db: column.number(
    'Mean depth under the baseline; for an episode, the median over satellites at its deepest',
    'dB',
  ),
  max_depth_db: column.number('The deepest sample', 'dB'),
  mean_snr: minor(column.number('Mean SNR', 'dB-Hz')),
  min_snr: minor(column.number('The lowest SNR', 'dB-Hz')),
  under_20: minor(column.integer('Samples under 20 dB-Hz')),
  under_30: minor(column.integer('Samples under 30 dB-Hz')),
  flex_samples: column.integer('Samples left out because flex power had changed the signal'),
};

const CONTROL_COLUMNS = {
  control_samples: column.integer(
    "Samples whose baseline is the control day's; the rest use the fit against elevation",
  ),
  control_mean_snr: column.number("The control day's mean SNR for those samples", 'dB-Hz'),
};

const FLAGS = {
  ...selectionFlags,
  by: listOf(
    oneOf([...GROUP_KEYS, 'auto'], 'keys'),
    `group by any of ${GROUP_KEYS.join(', ')}; auto is time,signal,block, or for episodes station,system,signal`,
    'auto',
  ),
  threshold: withDefault(between(0, 60, 'dB'), '3', 'the least depth that counts as a drop'),
  episodes: flag('list episodes instead of a time series'),
  minDuration: withDefault(DURATION, '1m', 'the shortest episode'),
  extent: withDefault(
    oneOf(['on', 'off']),
    'on',
    "label each episode local or network-wide, from all the day's stations",
  ),
  ...densityFlags,
};

const MEANS = {
  depth_db: { value: 'depth', count: 'samples' },
  mean_snr: { value: 'snr', count: 'samples' },
  matched_snr: { value: 'snr + depth', count: 'matched' },
};

async function dropSpec(selection: Selection, { threshold, by, maxBackground }: Parameters): Promise<DensitySpec> {
  const counted = {
    samples: 'NOT flex',
    drops: `NOT flex AND depth >= greatest(${threshold}, ${SIGMAS} * scatter)`,
    under_20: 'NOT flex AND snr < 20',
    under_30: 'NOT flex AND snr < 30',
    flex_samples: 'flex',
    matched: 'NOT flex AND from_control',
  };
  const measures = [
    ...Object.entries(counted).map(([name, condition]) => `(${condition})::INTEGER AS ${name}`),
    ...Object.entries(MEANS).map(([name, { value, count }]) => `(${value}) * ${count} AS ${name}`),
    'if(flex, NULL, depth) AS max_depth_db, if(flex, NULL, snr) AS min_snr',
  ];
  const extras = {
    ...Object.fromEntries(
      Object.entries(MEANS).map(([name, { count }]) => [
        name,
        { ofFacts: `fsum(${name})`, ofStations: `sum(#${name}) / sum(#${count})` },
      ]),
    ),
    max_depth_db: { ofFacts: 'max(max_depth_db)', ofStations: 'max(#max_depth_db)' },
    min_snr: { ofFacts: 'min(min_snr)', ofStations: 'min(#min_snr)' },
  };
  const rollup: RollupSpec = {
    name: 'drops',
    facts: async (some) => `(SELECT *, ${measures.join(', ')} FROM ${await depthFacts(some)})`,
    measures: {
      ...sums(...Object.keys(counted)),
      ...Object.fromEntries(Object.entries(extras).map(([name, { ofFacts }]) => [name, ofFacts])),
    },
    againstControl: true,
  };
  const rolled = maxBackground === undefined ? await rolledFacts(selection, rollup, by) : undefined;
  return {
    // The raw facts cost a fit for each station-day, so they are not even named where a rollup answers.
    facts: rolled ?? (await rollup.facts(selection)),
    counts: Object.keys(counted),
    numerator: 'drops',
    denominator: 'samples',
    extras,
    present: 'samples + s.flex_samples',
    subject: 'SNR values in dB-Hz with an orbit',
    observable: 'S',
  };
}

type Parameters = Omit<Parsed<typeof FLAGS>, 'by'> & { by: GroupKey[] };

async function timeSeries(selection: Selection, parameters: Parameters): Promise<Answer> {
  const shown = { ...SERIES_COLUMNS, ...DENSITY_COLUMNS, ...(parameters.control !== undefined && CONTROL_COLUMNS) };
  const names = [...parameters.by, ...Object.keys(shown)];
  if (selection.scope.states.length === 0) return { names, rows: [] };
  const { rows } = await computeDensity(selection, await dropSpec(selection, parameters), parameters);
  const renamed = (row: Record<string, unknown>): object => ({
    ...row,
    control_samples: row.matched,
    control_mean_snr: row.matched_snr,
  });
  return { names, rows: (rows as Record<string, unknown>[]).map(renamed) };
}

async function episodes(selection: Selection, parameters: Parameters): Promise<Answer> {
  const { by, threshold, maxBackground, extent } = parameters;
  if (by.includes('time')) throw new UsageError('--by time does not go with --episodes, which finds its own times.');
  if (maxBackground !== undefined)
    throw new UsageError('--max-background applies to the time series, not to --episodes.');
  const { kind, onset, end, duration_s, ...rest } = EPISODE_COLUMNS;
  const names = [...by, ...Object.keys({ kind, onset, end, duration_s }), 'depth_db', 'min_snr', ...Object.keys(rest)];
  if (extent === 'on') names.push(...Object.keys(EXTENT_COLUMNS));
  if (selection.scope.states.length === 0) return { names, rows: [] };
  const facts = await depthFacts(selection);
  const rows = await findEpisodes(selection, facts, parameters);
  if (rows.length === 0 && !(await selection.explainEmpty(facts, 'SNR values in dB-Hz with an orbit'))) {
    selection.session.note(
      'empty',
      `No episode reaches ${threshold} dB; see --threshold, or --by station,satellite,signal.`,
    );
  }
  if (extent === 'off' || rows.length === 0) return { names, rows };
  return { names, rows: await withExtents(selection, facts, rows, parameters) };
}

export const drops = withEvents(
  defineAnalysis({
    name: 'drops',
    isCostly: true,
    summary: 'How far SNR fell under its baseline, over time or as episodes',
    parameters: z.strictObject(FLAGS),
    columns: {
      ...KEY_COLUMNS,
      ...SERIES_COLUMNS,
      ...DENSITY_COLUMNS,
      ...CONTROL_COLUMNS,
      ...EPISODE_COLUMNS,
      ...EXTENT_COLUMNS,
    },
    async compute(session, given) {
      const usual: GroupKey[] = given.episodes ? ['station', 'system', 'signal'] : ['time', 'signal', 'block'];
      const by = [...new Set(given.by.flatMap((key) => (key === 'auto' ? usual : key)))];
      const selection = await select(session, given);
      noteSnrUnits(selection);
      noteShortFits(selection);
      if (given.minElevation === 'none')
        session.note('definition', 'A baseline needs elevations, so data without an orbit is still left out.');
      return (given.episodes ? episodes : timeSeries)(selection, { ...given, by });
    },
  }),
);
