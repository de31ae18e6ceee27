/** The SQL that turns facts into densities. */
import type { GroupKey } from './dimensions.js';
import type { Selection } from './selection/selection.js';

export interface DensitySpec {
  /** SQL with a number in each of `counts` on every row. */
  facts: string;
  counts: readonly string[];
  numerator: string;
  denominator: string;
  /** Further pooled columns: for each, how to aggregate a station's facts, and then the stations' values. */
  extras?: Record<string, { ofFacts: string; ofStations: string }>;
  /** What must be above zero for a station to be in a group; by default the denominator. */
  present?: string;
  /** The same facts from a rollup, where one fits the question. */
  rolled?: (by: GroupKey[]) => Promise<string | undefined>;
  /** What the facts are, for "No … pass --band L5". */
  subject: string;
  observable?: string;
}

/** Packs a station's count and rank into one number whose maximum is the leading station, the first by name on a tie. */
const RANKS = 2 ** 20;

function sidesOf({ control }: Selection): { prefix: string; test: string }[] {
  if (!control) return [{ prefix: '', test: 'true' }];
  return [
    { prefix: '', test: 'NOT is_control' },
    { prefix: 'control_', test: 'is_control' },
  ];
}

/** The columns that pool the rows `s` of one side. */
function pooledColumns({ counts, extras = {}, numerator, denominator }: DensitySpec, prefix: string): string[] {
  return [
    ...counts.map((name) => `sum(s.${prefix}${name}) AS ${prefix}${name}`),
    ...Object.entries(extras).map(([name, e]) => `${e.ofStations.replaceAll('#', `s.${prefix}`)} AS ${prefix}${name}`),
    `100 * sum(s.${prefix}${numerator}) / sum(s.${prefix}${denominator}) AS ${prefix}density_percent`,
  ];
}

function finish(spec: DensitySpec, by: GroupKey[], columns: string[], from: string): string {
  return `SELECT ${by.map((key) => `key_${key} AS ${key}, `).join('')} ${columns.join(', ')}
    FROM (${from}) AS s WHERE s.${spec.present ?? spec.denominator} > 0
    GROUP BY ALL ${by.length > 0 ? `ORDER BY ${by.map((_, index) => index + 1).join(', ')}` : 'HAVING count(*) > 0'}`;
}

/** Station by station, then pooled. In each group the control counts only the stations that the event has there. */
export function densitySql(selection: Selection, spec: DensitySpec, by: GroupKey[], listsStations: boolean): string {
  const { facts, counts, numerator, denominator, extras = {} } = spec;
  const sides = sidesOf(selection);
  const perStation = sides.flatMap(({ prefix, test }) => [
    ...counts.map((name) => `sum(CASE WHEN ${test} THEN ${name} END)::BIGINT AS ${prefix}${name}`),
    ...Object.entries(extras).map(([name, { ofFacts }]) => `${ofFacts} FILTER (${test}) AS ${prefix}${name}`),
  ]);
  const columns = [
    ...sides.flatMap(({ prefix }) => [
      ...pooledColumns(spec, prefix),
      `count(s.${prefix}${denominator}) AS ${prefix}stations`,
      `median(100 * s.${prefix}${numerator} / nullif(s.${prefix}${denominator}, 0)) AS ${prefix}median_percent`,
    ]),
    `${RANKS - 1} - max(nullif(s.${numerator}, 0) * ${RANKS} + ${RANKS - 1} - station_rank) % ${RANKS} AS top_rank`,
    `100 * max(s.${numerator}) / sum(s.${numerator}) AS top_share_percent`,
  ];
  const paired = (name: string): string => `sum(if(s.control_${denominator} > 0, s.${name}, 0))`;
  const controlDensity = `sum(s.control_${numerator}) / sum(s.control_${denominator})`;
  if (selection.control) columns.push(`${paired(numerator)} / ${paired(denominator)} / (${controlDensity}) AS ratio`);
  const each = sides.flatMap(({ prefix }) => [`s.${prefix}${numerator}`, `s.${prefix}${denominator}`]);
  if (listsStations) columns.push(`to_json(list([${each.join(', ')}] ORDER BY station_rank))::VARCHAR AS per_station`);
  const byStation = `SELECT ${selection.keys(by, spec.observable)} station_rank, ${perStation.join(', ')} FROM ${facts} GROUP BY ALL`;
  return finish(spec, by, columns, byStation);
}

/** In one pass, with no figure that needs each station's own. The control counts every selected station that has one. */
export function pooledSql(selection: Selection, spec: DensitySpec, by: GroupKey[]): string {
  const { facts, counts, extras = {} } = spec;
  const sides = sidesOf(selection);
  const totals = [
    ...counts.map((name) => `sum(${name}) AS ${name}`),
    ...Object.entries(extras).map(([name, { ofFacts }]) => `${ofFacts} AS ${name}`),
    `bit_count(bitstring_agg(station_rank, 0, ${selection.scope.states.length})) AS stations`,
  ];
  const sideBySide = sides.flatMap(({ prefix, test }) =>
    [...counts, ...Object.keys(extras), 'stations'].map(
      (name) => `any_value(t.${name}) FILTER (${test}) AS ${prefix}${name}`,
    ),
  );
  const bySide = `SELECT ${selection.keys(by, spec.observable)} is_control, ${totals.join(', ')} FROM ${facts} GROUP BY ALL`;
  const columns = sides.flatMap(({ prefix }) => [
    ...pooledColumns(spec, prefix),
    `max(s.${prefix}stations) AS ${prefix}stations`,
  ]);
  return finish(
    spec,
    by,
    columns,
    `SELECT ${by.map((key) => `key_${key}, `).join('')} ${sideBySide.join(', ')} FROM (${bySide}) AS t GROUP BY ALL`,
  );
}
