/** SNR drops: depth under the baseline, as a time series or as episodes. */
import { z } from 'zod';
import { UsageError } from '../../ingest/usage-error.js';
import { defineAnalysis, type Answer } from '../analysis.js';
import { withEvents } from '../events/annotate.js';
import { between, DURATION, flag, listOf, oneOf, withDefault } from '../parameters.js';
import { column, minor } from '../results/table.js';
import { selectionFlags, type Parsed } from '../selection/flags.js';
import { GROUP_KEYS, KEY_COLUMNS, type GroupKey } from '../selection/groups.js';
import { select, type Selection } from '../selection/selection.js';
import { computeDensity, DENSITY_COLUMNS, densityFlags, type DensitySpec } from '../slips/density.js';
import { depthFacts } from './depth-facts.js';
import { EPISODE_COLUMNS, findEpisodes, SIGMAS } from './episodes.js';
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
  ...densityFlags,
};

export function dropSpec(facts: string, thresholdDb: number): DensitySpec {
  const counted = {
    samples: 'NOT flex',
    drops: `NOT flex AND depth >= greatest(${thresholdDb}, ${SIGMAS} * scatter)`,
    under_20: 'NOT flex AND snr < 20',
    under_30: 'NOT flex AND snr < 30',
    flex_samples: 'flex',
    matched: 'NOT flex AND from_control',
  };
  const measures = Object.entries(counted).map(([name, condition]) => `(${condition})::INTEGER AS ${name}`);
  const mean = (name: string, value: string, count: string): [string, { ofFacts: string; ofStations: string }] => [
    name,
    { ofFacts: `fsum((${value}) * ${count})`, ofStations: `sum(#${name}) / sum(#${count})` },
  ];
  return {
    facts: `(SELECT *, ${measures.join(', ')} FROM ${facts})`,
    counts: Object.keys(counted),
    numerator: 'drops',
    denominator: 'samples',
    extras: {
      ...Object.fromEntries([mean('depth_db', 'depth', 'samples'), mean('mean_snr', 'snr', 'samples')]),
      ...Object.fromEntries([mean('matched_snr', 'snr + depth', 'matched')]),
      max_depth_db: { ofFacts: 'max(CASE WHEN NOT flex THEN depth END)', ofStations: 'max(#max_depth_db)' },
      min_snr: { ofFacts: 'min(CASE WHEN NOT flex THEN snr END)', ofStations: 'min(#min_snr)' },
    },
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
  const { rows } = await computeDensity(
    selection,
    dropSpec(await depthFacts(selection), parameters.threshold),
    parameters,
  );
  const renamed = (row: Record<string, unknown>): object => ({
    ...row,
    control_samples: row.matched,
    control_mean_snr: row.matched_snr,
  });
  return { names, rows: (rows as Record<string, unknown>[]).map(renamed) };
}

async function episodes(selection: Selection, parameters: Parameters): Promise<Answer> {
  const { by, threshold, maxBackground } = parameters;
  if (by.includes('time')) throw new UsageError('--by time does not go with --episodes, which finds its own times.');
  if (maxBackground !== undefined)
    throw new UsageError('--max-background applies to the time series, not to --episodes.');
  const { kind, onset, end, duration_s, ...rest } = EPISODE_COLUMNS;
  const names = [...by, ...Object.keys({ kind, onset, end, duration_s }), 'depth_db', 'min_snr', ...Object.keys(rest)];
  if (selection.scope.states.length === 0) return { names, rows: [] };
  const facts = await depthFacts(selection);
  const rows = await findEpisodes(selection, facts, parameters);
  if (rows.length === 0 && !(await selection.explainEmpty(facts, 'SNR values in dB-Hz with an orbit'))) {
    selection.session.note(`No episode reaches ${threshold} dB; see --threshold, or --by station,satellite,signal.`);
  }
  return { names, rows };
}

export const drops = withEvents(
  defineAnalysis({
    name: 'drops',
    summary: 'How far SNR fell under its baseline, over time or as episodes',
    parameters: z.strictObject(FLAGS),
    columns: { ...KEY_COLUMNS, ...SERIES_COLUMNS, ...DENSITY_COLUMNS, ...CONTROL_COLUMNS, ...EPISODE_COLUMNS },
    async compute(session, given) {
      const usual: GroupKey[] = given.episodes ? ['station', 'system', 'signal'] : ['time', 'signal', 'block'];
      const by = [...new Set(given.by.flatMap((key) => (key === 'auto' ? usual : key)))];
      const selection = await select(session, given);
      noteSnrUnits(selection);
      if (given.minElevation === 'none')
        session.note('A baseline needs elevations, so data without an orbit is still left out.');
      return (given.episodes ? episodes : timeSeries)(selection, { ...given, by });
    },
  }),
);
