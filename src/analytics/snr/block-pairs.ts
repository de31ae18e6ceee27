/** Matches the two sides of a comparison within each stratum of `cells`, and adds up by station and by vehicle. */
import { inList } from '../engine/dimension.js';
import type { GroupKey } from '../engine/dimensions.js';
import { TOTALS } from './block-cells.js';
import { FLEX_BLOCKS, FLEX_SIGNALS } from './flex-power.js';

export const COMPARISONS = ['generation', 'block', 'signal'] as const;
export type Comparison = (typeof COMPARISONS)[number];

interface Part {
  is_control: boolean;
  /** Rows that flex power can touch come twice: with every sample, and with those at usual power. */
  with_flex: boolean;
}

/** A stratum with n₁ and n₂ samples weighs n₁n₂ / (n₁ + n₂), as the inverse of its difference's variance. */
const STATION_TOTALS = {
  snr_sum: 'sum((a.mean_snr - b.mean_snr) * a.samples * b.samples / nullif(a.samples + b.samples, 0))',
  snr_weight: 'sum(a.samples * b.samples / nullif(a.samples + b.samples, 0))',
  slips_over: 'sum(a.slips * b.observations / nullif(a.observations + b.observations, 0))',
  slips_under: 'sum(b.slips * a.observations / nullif(a.observations + b.observations, 0))',
  samples: 'sum(a.samples) FILTER (b.samples > 0)',
  reference_samples: 'sum(b.samples) FILTER (a.samples > 0)',
  slips: 'sum(a.slips) FILTER (b.observations > 0)',
  reference_slips: 'sum(b.slips) FILTER (a.observations > 0)',
  observations: 'sum(a.observations) FILTER (b.observations > 0)',
  judged_samples: 'sum(a.judged_samples + b.judged_samples)',
  flex_samples: 'sum(a.flexed_samples + b.flexed_samples)',
  step_sum: 'sum(a.step_sum + b.step_sum)',
  step_weight: 'sum(a.step_weight + b.step_weight)',
};

export type StationTotals = Part & Record<keyof typeof STATION_TOTALS, number>;

export interface VehicleTotals extends Part {
  is_subject: boolean;
  satellite: string;
  /** What the row's `slips_over` and `slips_under` would lose without this vehicle. */
  slips_over: number;
  slips_under: number;
}

const FOLLOWS_FLEX = `can_flex AND ${inList('signal', FLEX_SIGNALS)}`;

/** The flex step compares one satellite with itself, at one station and elevation. */
const FLEX_TOTALS = {
  judged_samples: 'samples * is_judged::INTEGER',
  flexed_samples: 'flex_samples',
  step_sum: '(flex_snr_total - snr_total * flex_samples / samples) * (NOT is_always_flexed)::INTEGER',
  step_weight: '(samples - flex_samples) * flex_samples / samples * (NOT is_always_flexed)::INTEGER',
};

/**
 * Each cell at usual power, and for GPS also whole. What is left of a block is given the `weight` of all its samples,
 * or a generation's mean would lean towards the blocks that cannot flex.
 */
function partsSql(comparison: Comparison, strata: string[]): string {
  // On one satellite both signals must keep the same epochs.
  const isSplit = comparison === 'signal' ? 'true' : FOLLOWS_FLEX;
  const usual = (name: string): string => `${name} - if(${isSplit}, flex_${name}, 0)`;
  const replaced = TOTALS.map((name) => `${usual(name)} AS ${name}`);
  const blanks = Object.keys(FLEX_TOTALS).map((name) => `0 AS ${name}`);
  const flex = Object.values(FLEX_TOTALS).map((sql) => `if(${FOLLOWS_FLEX} AND samples > 0, ${sql}, 0)`);
  return `(FROM (
      SELECT * REPLACE (${replaced.join(', ')}), false AS with_flex, ${blanks.join(', ')},
        sum(cells.samples) OVER of_block / nullif(sum(${usual('samples')}) OVER of_block, 0) AS weight
      FROM cells WINDOW of_block AS (PARTITION BY ${strata.join(', ')}, block, signal)
      UNION ALL SELECT *, true, ${flex.join(', ')}, 1 FROM cells WHERE system = 'GPS')
    WHERE samples + observations > 0)`;
}

function pairsSql(comparison: Comparison, keys: string[]): string {
  const ofCells = [...keys, 'is_control', 'station', 'day', 'level', 'system', 'is_always_flexed'];
  const strata = [...ofCells, 'with_flex'];
  const totals = [
    ...['samples', 'observations', 'slips', ...Object.keys(FLEX_TOTALS)].map((name) => `fsum(${name}) AS ${name}`),
    'fsum(snr_total * weight) / nullif(fsum(samples * weight), 0) AS mean_snr',
  ];
  const members = 'list({svn: svn, satellite: satellite, samples: samples, observations: observations, slips: slips})';
  const sides = (columns: string): string =>
    `(SELECT ${strata.join(', ')}, ${columns}, signal, ${totals.join(', ')}, ${members} AS members
      FROM ${partsSql(comparison, ofCells)} GROUP BY ALL)`;
  const matched = (also: string): string =>
    [...strata, also].map((name) => `a.${name} IS NOT DISTINCT FROM b.${name}`).join(' AND ');
  if (comparison === 'signal') {
    const each = sides('satellite, block');
    return `SELECT unnest([a.block, 'all']) AS subject, unnest([a.block, 'all']) AS reference, a, b
      FROM ${each} AS a JOIN ${each} AS b ON ${matched('satellite')}
      WHERE a.signal IN ('2X', '2L', '2S', '2C') AND b.signal IN ('2W', '2P')`;
  }
  const each = `(SELECT * FROM ${sides(`${comparison} AS name`)} JOIN ages USING (name))`;
  return `SELECT a.name AS subject, b.name AS reference, a, b
    FROM ${each} AS a JOIN ${each} AS b ON ${matched('signal')} AND a.age > b.age`;
}

/** What `side`'s member `m` adds to the Mantel-Haenszel terms of its stratum. */
function memberSql(side: 'a' | 'b', row: string): string {
  const [own, other] = side === 'a' ? ['a', 'b'] : ['b', 'a'];
  const total = 'a.observations + b.observations';
  const loss = (term: string, without: string): string =>
    `coalesce(${term} / nullif(${total}, 0), 0) - coalesce(${without} / nullif(${total} - m.observations, 0), 0)`;
  const ofOwn = loss(`${own}.slips * ${other}.observations`, `(${own}.slips - m.slips) * ${other}.observations`);
  const ofOther = loss(
    `${other}.slips * ${own}.observations`,
    `${other}.slips * (${own}.observations - m.observations)`,
  );
  const [over, under] = side === 'a' ? [ofOwn, ofOther] : [ofOther, ofOwn];
  return `SELECT ${row}, {is_control: is_control, with_flex: with_flex, is_subject: ${side === 'a'},
      satellite: min(m.satellite), slips_over: fsum(${over}), slips_under: fsum(${under})} AS of_vehicle
    FROM (SELECT *, unnest(${own}.members) AS m FROM pairs)
    WHERE m.samples * ${other}.samples + m.observations * ${other}.observations > 0
    GROUP BY ${row}, is_control, with_flex, m.svn`;
}

/** Rows have the names of a comparison, and as JSON `per_station` and `per_vehicle`. Needs the table `ages`. */
export function comparisonSql(comparison: Comparison, by: GroupKey[]): string {
  const row = [...by, 'system', 'signal', 'reference', 'subject', 'reference_signal'].join(', ');
  const names = [...FLEX_BLOCKS, 'modernized', 'all'];
  const touched = `a.system = 'GPS' AND ${inList('b.signal', FLEX_SIGNALS)}
    AND (${inList('subject', names)} OR ${inList('reference', names)})`;
  const totals = Object.entries(STATION_TOTALS).map(([name, sql]) => `${name}: coalesce(${sql}, 0)::DOUBLE`);
  const keys = by.map((key) => `key_${key}`);
  return `
    WITH pairs AS MATERIALIZED (
      SELECT ${by.map((key) => `a.key_${key} AS ${key}, `).join('')} a.system, subject, reference, 'S' || a.signal AS signal,
        'S' || b.signal AS reference_signal, a.station AS site, a.is_control, a.with_flex, a, b
      FROM (${pairsSql(comparison, keys)}) WHERE if(${touched}, a.with_flex OR NOT a.is_always_flexed, NOT a.with_flex))
    SELECT ${row}, '${comparison}' AS compare,
      to_json(list(of_station ORDER BY site) FILTER (of_station IS NOT NULL))::VARCHAR AS per_station,
      to_json(list(of_vehicle ORDER BY of_vehicle.satellite) FILTER (of_vehicle IS NOT NULL))::VARCHAR AS per_vehicle
    FROM (SELECT ${row}, site, {is_control: is_control, with_flex: with_flex, ${totals.join(', ')}} AS of_station
        FROM pairs GROUP BY ${row}, site, is_control, with_flex
      UNION ALL BY NAME ${memberSql('a', row)}
      UNION ALL BY NAME ${memberSql('b', row)})
    GROUP BY ${row} HAVING bool_or(NOT of_station.is_control) ORDER BY ${row}`;
}
