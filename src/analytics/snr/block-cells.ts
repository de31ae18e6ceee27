/** The table `cells` that block comparisons start from: totals for each stratum, satellite and signal. */
import { angleBinSql, inList } from '../engine/dimension.js';
import type { GroupKey } from '../engine/dimensions.js';
import { rolledFacts, sums } from '../engine/rollup.js';
import type { Selection } from '../engine/selection/selection.js';
import { slipSpec, type SlipKind } from '../slips/slips.js';
import { withFlexPower } from './flex-facts.js';
import { FLEX_BLOCKS } from './flex-power.js';
import { snrFacts } from './samples.js';

/** Each has a twin, `flex_…`, for the part of it under flex power. */
export const TOTALS = ['samples', 'snr_total', 'observations', 'slips'];

/** Beyond this share, what is left of a station-day is too little to stand for IIR-M and IIF. */
const MAX_FLEX_SHARE = 0.9;

/** Facts with `totals` and their twins, from a rollup where one fits. */
async function splitFacts(
  selection: Selection,
  strata: GroupKey[],
  totals: string[],
  factsOf: (some: Selection) => string,
): Promise<string> {
  const twins = totals.map((name) => `if(is_flexed, ${name}, 0) AS flex_${name}`);
  const facts = async (some: Selection): Promise<string> =>
    `(SELECT *, ${twins.join(', ')}, is_flexed IS NOT NULL AS is_judged FROM ${await withFlexPower(some, factsOf(some))})`;
  const sumOf = (name: string): Record<string, string> =>
    name.endsWith('snr_total') ? { [name]: `fsum(${name})` } : sums(name);
  const measures = Object.assign(
    { is_judged: 'bool_or(is_judged)' },
    ...totals.flatMap((name) => [sumOf(name), sumOf(`flex_${name}`)]),
  ) as Record<string, string>;
  return (await rolledFacts(selection, { name: 'blocks', facts, measures }, strata)) ?? facts(selection);
}

/** Cells also have `svn`, `can_flex`, `is_judged`, and `is_always_flexed` for their station-day as a whole. */
export async function defineCells(selection: Selection, by: GroupKey[], count: SlipKind[]): Promise<void> {
  const strata: GroupKey[] = [...by, 'elevation', 'satellite'];
  const level = angleBinSql('elevation', selection.parameters.elevationStep);
  const cell = `${selection.keys(by)} is_control, station, day, ${level} AS level, system, satellite, block, generation, signal`;
  // The P code is the reference even when --signal names only a civil signal.
  const where = selection.filters.map(({ key, sql }) =>
    key === 'signal' ? `(${sql} OR signal IN ('2W', '2P'))` : `(${sql})`,
  );
  const cellsOf = async (own: string[], factsOf: (some: Selection) => string): Promise<string> => {
    const totals = TOTALS.flatMap((name) =>
      [name, `flex_${name}`].map((total) => `${own.includes(name) ? `fsum(${total})` : '0'} AS ${total}`),
    );
    return `SELECT ${cell}, ${totals.join(', ')}, bool_or(is_judged) AS is_judged
      FROM ${await splitFacts(selection, strata, own, factsOf)} WHERE ${where.join(' AND ') || 'true'} GROUP BY ALL`;
  };
  const ofSnr = await cellsOf(['samples', 'snr_total'], snrFacts);
  const ofSlips = await cellsOf(['observations', 'slips'], (some) => slipSpec(some, count, true).facts);
  await selection.session.run(`CREATE TEMP TABLE cells AS
    SELECT *, ${inList('block', FLEX_BLOCKS)} AS can_flex, coalesce(
      sum(flex_samples) OVER whole > ${MAX_FLEX_SHARE} * sum(samples) FILTER (is_judged) OVER whole, false) AS is_always_flexed
    FROM (${ofSnr} UNION ALL ${ofSlips}) JOIN (SELECT day, satellite, svn FROM ${selection.vehicles}) USING (day, satellite)
    WINDOW whole AS (PARTITION BY ${by.map((key) => `key_${key}, `).join('')} is_control, station, day)`);
}
