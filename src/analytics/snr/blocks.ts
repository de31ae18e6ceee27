/**
 * Newer satellites against older ones, and L2's civil signal against its P code. The two sides are only ever compared
 * within one station, day and elevation bin, so neither the receivers nor the geometry can pass for a block's doing.
 */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { Bootstrap, NO_INTERVAL, tellsRatio } from '../../base/statistics/bootstrap.js';
import { median, sum } from '../../base/statistics/summaries.js';
import { GENERATION_NAMES, UNKNOWN } from '../../gnss/satellites.js';
import { readSatellites } from '../../lake/products/satellites.js';
import { countWithoutOrbit } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { bootstrapFlags, controlColumns } from '../engine/density.js';
import { angleBinSql } from '../engine/dimension.js';
import { DIMENSIONS, healthyByDefault, KEY_COLUMNS, type GroupKey } from '../engine/dimensions.js';
import { listOf, oneOf, optional, TEXT, type Parsed } from '../engine/parameters.js';
import { column, minor, type Row } from '../engine/results/table.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { countFlag, slipSpec } from '../slips/slips.js';
import { noteSnrUnits, snrTotals } from './samples.js';

const COMPARISONS = ['generation', 'block', 'signal'] as const;
type Comparison = (typeof COMPARISONS)[number];

const NAMES = {
  compare: column.text('What differs between the two sides: generation, block or signal'),
  system: KEY_COLUMNS.system,
  subject: column.text('The newer generation or block; for signals, the block, or all'),
  reference: column.text('The older one; for signals, the same as the subject'),
  signal: column.text("The subject's signal"),
  reference_signal: minor(column.text("The reference's signal")),
};

const FIGURES = {
  snr_difference_db: column.number('Subject minus reference', 'dB'),
  snr_ci_low_db: column.number('95% interval, resampling three or more stations', 'dB'),
  snr_ci_high_db: column.number('Upper end of that interval', 'dB'),
  snr_median_db: minor(column.number("Median of the stations' own differences", 'dB')),
  slip_ratio: column.number("The subject's slip density over the reference's (Mantel-Haenszel)"),
  slip_ci_low: column.number('95% interval of the ratio'),
  slip_ci_high: column.number('Upper end of that interval; null if it has none'),
  stations: column.integer('Stations that see both sides'),
  samples: minor(column.integer("The subject's matched SNR values")),
  reference_samples: minor(column.integer("The reference's")),
  slips: minor(column.integer("The subject's matched slips")),
  reference_slips: minor(column.integer("The reference's")),
};

const FLAGS = {
  ...selectionFlags,
  health: healthyByDefault,
  by: byFlag(''),
  compare: listOf(oneOf(COMPARISONS, 'kinds'), 'what to compare', COMPARISONS.join()),
  reference: optional({ ...TEXT, placeholder: 'name' }, 'compare only with this block or generation, such as IIA'),
  count: countFlag,
  ...bootstrapFlags,
};

/** Totals for each stratum, satellite and signal. */
async function cellsSql(selection: Selection, { by, count, elevationStep }: Parsed<typeof FLAGS>): Promise<string> {
  const strata: GroupKey[] = [...by, 'elevation', 'satellite'];
  const slips = slipSpec(selection, count, true);
  const [ofSnr, ofSlips] = [await snrTotals(selection, strata), (await slips.rolled?.(strata)) ?? slips.facts];
  const level = angleBinSql('elevation', elevationStep);
  const cell = `${selection.keys(by)} is_control, station, day, ${level} AS level, system, satellite, block, generation, signal`;
  // The P code is the reference even when --signal names only a civil signal.
  const where = selection.filters.map(({ key, sql }) =>
    key === 'signal' ? `(${sql} OR signal IN ('2W', '2P'))` : `(${sql})`,
  );
  const rest = `WHERE ${where.join(' AND ') || 'true'} GROUP BY ALL`;
  return `
    SELECT ${cell}, sum(samples) AS samples, fsum(snr_total) AS snr, 0 AS observations, 0 AS slips FROM ${ofSnr} ${rest}
    UNION ALL
    SELECT ${cell}, 0, 0, sum(observations), sum(slips) FROM ${ofSlips} ${rest}`;
}

function pairsSql(comparison: Comparison, keys: string[]): string {
  const strata = [...keys, 'is_control', 'station', 'day', 'level', 'system'];
  const totals = ['samples', 'snr', 'observations', 'slips'].map((name) => `sum(${name}) AS ${name}`).join(', ');
  const sides = (columns: string): string =>
    `(SELECT ${strata.join(', ')}, ${columns}, signal, ${totals} FROM cells GROUP BY ALL)`;
  const matched = (also: string): string =>
    [...strata, also].map((name) => `a.${name} IS NOT DISTINCT FROM b.${name}`).join(' AND ');
  if (comparison === 'signal') {
    const each = sides('satellite, block');
    return `SELECT 'signal' AS compare, unnest([a.block, 'all']) AS subject, unnest([a.block, 'all']) AS reference, a, b
      FROM ${each} AS a JOIN ${each} AS b ON ${matched('satellite')}
      WHERE a.signal IN ('2X', '2L', '2S', '2C') AND b.signal IN ('2W', '2P')`;
  }
  const each = `(SELECT * FROM ${sides(`${comparison} AS name`)} JOIN ages USING (name))`;
  return `SELECT '${comparison}' AS compare, a.name AS subject, b.name AS reference, a, b
    FROM ${each} AS a JOIN ${each} AS b ON ${matched('signal')} AND a.age > b.age`;
}

/** A stratum with n₁ and n₂ samples weighs n₁n₂ / (n₁ + n₂), as the inverse of its difference's variance. */
const STATION_TOTALS = [
  'sum((a.snr * b.samples - b.snr * a.samples) / nullif(a.samples + b.samples, 0))',
  'sum(a.samples * b.samples / nullif(a.samples + b.samples, 0))',
  'sum(a.slips * b.observations / nullif(a.observations + b.observations, 0))',
  'sum(b.slips * a.observations / nullif(a.observations + b.observations, 0))',
  'sum(a.samples) FILTER (b.samples > 0)',
  'sum(b.samples) FILTER (a.samples > 0)',
  'sum(a.slips) FILTER (b.observations > 0)',
  'sum(b.slips) FILTER (a.observations > 0)',
  'sum(a.observations) FILTER (b.observations > 0)',
].map((total) => `coalesce(${total}, 0)::DOUBLE`);

function comparisonSql(comparison: Comparison, by: GroupKey[]): string {
  const keys = by.map((key) => `key_${key}`);
  const names = [...by, ...Object.keys(NAMES)];
  const sideOf = (test: string): string => `to_json(list(totals ORDER BY site) FILTER (${test}))::VARCHAR`;
  return `
    SELECT ${names.join(', ')}, ${sideOf('NOT is_control')} AS own, ${sideOf('is_control')} AS beside
    FROM (SELECT ${by.map((key) => `a.key_${key} AS ${key}, `).join('')} compare, a.system, subject, reference, 'S' || a.signal AS signal,
        'S' || b.signal AS reference_signal, a.station AS site, a.is_control, [${STATION_TOTALS.join(', ')}] AS totals
      FROM (${pairsSql(comparison, keys)}) GROUP BY ALL)
    GROUP BY ALL HAVING own IS NOT NULL ORDER BY ${[...by, 'system', 'signal', 'reference', 'subject'].join(', ')}`;
}

function figuresOf(json: Row[string], bootstrap: Bootstrap, prefix = ''): Row {
  const stations = JSON.parse(String(json ?? '[]')) as number[][];
  const [withSnr, withPhase] = [stations.filter((totals) => totals[1] > 0), stations.filter((totals) => totals[8] > 0)];
  const columnOf = (rows: number[][], at: number): number[] => rows.map((totals) => totals[at]);
  const total = (at: number): number => sum(columnOf(stations, at));
  const quotient = ([over, under]: Float64Array): number => over / under;
  const snr = bootstrap.interval([columnOf(withSnr, 0), columnOf(withSnr, 1)], quotient);
  const [over, under] = [columnOf(withPhase, 2), columnOf(withPhase, 3)];
  const slip = tellsRatio(over, under) ? bootstrap.interval([over, under], quotient) : NO_INTERVAL;
  const figures = {
    ...{ snr_difference_db: total(0) / total(1), snr_ci_low_db: snr.low, snr_ci_high_db: snr.high },
    snr_median_db: median(withSnr.map(([over, under]) => over / under)),
    ...{ slip_ratio: total(3) > 0 ? total(2) / total(3) : NaN, slip_ci_low: slip.low, slip_ci_high: slip.high },
    ...{
      stations: stations.length,
      samples: total(4),
      reference_samples: total(5),
      slips: total(6),
      reference_slips: total(7),
    },
  };
  return Object.fromEntries(Object.entries(figures).map(([name, value]) => [prefix + name, value]));
}

export const blocks = defineAnalysis({
  name: 'blocks',
  isCostly: true,
  summary: 'Newer satellites against older ones, matched by station and elevation',
  parameters: z.strictObject(FLAGS),
  columns: { ...KEY_COLUMNS, ...NAMES, ...FIGURES, ...controlColumns(FIGURES) },
  async compute(session, parameters) {
    const { compare, reference, control, signal } = parameters;
    const sided = parameters.by.find((key) => ['satellite', 'block', 'generation'].includes(DIMENSIONS[key].grain));
    if (sided)
      throw new UsageError(`--by ${sided} would part the two sides of each comparison; use --compare or --${sided}.`);
    const by = parameters.by.filter((key) => !(key in NAMES));
    const shown = { ...NAMES, ...FIGURES, ...(control !== undefined && controlColumns(FIGURES)) };
    const names = [...by, ...Object.keys(shown)];
    const selection = await select(session, parameters, { leavesOutStraySignals: true });
    if (selection.scope.states.length === 0) return { names, rows: [] };
    noteSnrUnits(selection);
    if (parameters.minElevation === 'none' && selection.states.some((state) => countWithoutOrbit(state) > 0)) {
      session.note(
        'records-without-orbit',
        'Records without an orbit are compared at a station but not matched by elevation.',
      );
    }

    const oldestFirst = [...readSatellites(session.lake).blocks, ...GENERATION_NAMES].filter(
      (name) => name !== UNKNOWN,
    );
    const isReference = (name: string): boolean =>
      [name, name.replace(/^\w+-/, '')].some((n) => n.toUpperCase() === reference?.toUpperCase());
    if (reference && !oldestFirst.some(isReference))
      throw new UsageError(`--reference: expected a block or generation, found '${reference}'`);
    const ages = [...new Set(oldestFirst)].map((name, age) => ({ name, age: isReference(name) ? -1 : age }));
    await session.define('ages', { name: 'VARCHAR', age: 'INTEGER' }, ages);
    await session.run(`CREATE TEMP TABLE cells AS ${await cellsSql(selection, { ...parameters, by })}`);

    const found: Row[] = [];
    for (const comparison of compare) found.push(...(await session.rows(comparisonSql(comparison, by))));
    const bootstrap = new Bootstrap(parameters.bootstrap, parameters.seed);
    const rows = found
      .filter(
        (row) =>
          (!reference || isReference(String(row.reference))) &&
          (signal.length === 0 || signal.includes(String(row.signal).slice(1))),
      )
      .map((row) => ({ ...row, ...figuresOf(row.own, bootstrap), ...figuresOf(row.beside, bootstrap, 'control_') }));
    if (
      rows.length === 0 &&
      !(await selection.explainEmpty(slipSpec(selection, parameters.count, true).facts, 'observations'))
    ) {
      session.note(
        'empty',
        'Nothing to compare: no station sees both sides at one elevation. `slipscope snr --by block` lists the blocks.',
      );
    }
    return { names, rows };
  },
});
