/** What every density shares: pooling, the spread over stations, and the comparison with a control day. */
import { listSome } from '../../base/collections.js';
import { Bootstrap, NO_INTERVAL, tellsRatio } from '../../base/statistics/bootstrap.js';
import { formatDay } from '../../gnss/time.js';
import type { Answer } from './analysis.js';
import { densitySql, pooledSql, type DensitySpec } from './density-sql.js';
import { inList } from './dimension.js';
import type { GroupKey } from './dimensions.js';
import { between, oneOf, optional, wholeBetween, withDefault, type Parsed } from './parameters.js';
import { column, minor, type ColumnSpecs, type Row } from './results/table.js';
import { askedDays } from './selection/control.js';
import { allOf } from './selection/filters.js';
import type { Selection } from './selection/selection.js';
import { stationsInOrder } from './selection/small-tables.js';

export type { DensitySpec };

export const bootstrapFlags = {
  bootstrap: withDefault(wholeBetween(0, 100_000), '1000', 'resamples of the stations for 95% intervals; 0 for none'),
  seed: withDefault(wholeBetween(0, 2 ** 32, 'number'), '1', 'seed of the resampling'),
};

export const densityFlags = {
  maxBackground: optional(
    between(0, 100, 'percent'),
    'drop stations whose median hourly density, on the control day if there is one, is above this',
  ),
  spread: withDefault(
    oneOf(['on', 'off']),
    'on',
    'off gives pooled figures only, several times faster on a large network',
  ),
  ...bootstrapFlags,
};

export const DENSITY_COLUMNS = {
  density_percent: column.number('Pooled over the stations', '%'),
  stations: column.integer('Stations that contribute'),
  median_percent: column.number("Median of the stations' own densities", '%'),
  ci_low_percent: minor(column.number('95% interval of the pooled density, resampling three or more stations', '%')),
  ci_high_percent: minor(column.number('Upper end of that interval', '%')),
  top_station: minor(column.text('The station that contributes most to the numerator')),
  top_share_percent: minor(column.number("That station's share of the numerator", '%')),
};

export const RATIO_COLUMNS = {
  control_density_percent: column.number('Pooled on the control day', '%'),
  control_stations: minor(column.integer('Stations that have both days')),
  control_median_percent: minor(column.number('Median over stations on the control day', '%')),
  ratio: column.number("Density over the control day's, on the stations that have both"),
  ratio_ci_low: column.number('95% interval of the ratio'),
  ratio_ci_high: column.number('Upper end of that interval; null if it has none'),
};

export function controlColumns<Specs extends ColumnSpecs>(
  specs: Specs,
): { [Name in keyof Specs & string as `control_${Name}`]: Specs[Name] } {
  const entries = Object.entries(specs).map(([name, spec]) => [
    `control_${name}`,
    { ...spec, minor: true, description: `\`${name}\` on the control day` },
  ]);
  return Object.fromEntries(entries) as ReturnType<typeof controlColumns<Specs>>;
}

export type DensityParameters = Parsed<typeof densityFlags> & { by: GroupKey[] };

/** The background is a median over hours, so that an event on the selected day hardly moves it. */
async function findNoisyStations(selection: Selection, spec: DensitySpec, limitPercent: number): Promise<string[]> {
  const { session, scope, filters } = selection;
  const allDay = filters.filter(({ grain }) => grain !== 'time' && grain !== 'solar_zenith');
  // A range in UTC also selects the next GPS day, for its first seconds.
  const asked = askedDays(scope).map(formatDay);
  const isAsked = asked.length > 0 ? inList('(day + shift_days)', asked) : 'true';
  const rows = await session.rows<{ station: string; background: number; on_control: boolean }>(`
    SELECT station, bool_or(is_control) AS on_control,
      coalesce(median(density) FILTER (is_control), median(density) FILTER (is_asked), median(density)) AS background
    FROM (SELECT station, is_control, bool_or(${isAsked}) AS is_asked, 100 * sum(${spec.numerator}) / sum(${spec.denominator}) AS density
      FROM ${spec.facts} WHERE ${allOf(allDay)} GROUP BY station, is_control, date_trunc('hour', time))
    GROUP BY station HAVING background > ${limitPercent} ORDER BY background DESC, station`);
  if (rows.length > 0) {
    const names = rows.map(
      ({ station, background, on_control }) =>
        `${station} (${background.toFixed(2)}%${on_control ? ' on the control day' : ''})`,
    );
    session.note('noisy-stations', `--max-background dropped ${listSome(names, 30)}.`);
  }
  return rows.map(({ station }) => station);
}

function addIntervals(row: Row, bootstrap: Bootstrap): void {
  const stations = JSON.parse(row.per_station as string) as number[][];
  const columnsOf = (rows: number[][], count: number): number[][] =>
    Array.from({ length: count }, (_, index) => rows.map((values) => values[index]));
  // Resampling zeros says nothing about how large the density could be.
  const density = row.top_station
    ? bootstrap.interval(columnsOf(stations, 2), ([a, b]) => (100 * a) / b, 'log')
    : NO_INTERVAL;
  const paired = stations.filter((values) => values[3] > 0);
  const sides = columnsOf(paired, 4);
  const ratio = tellsRatio(sides[0], sides[2])
    ? bootstrap.interval(sides, ([a, b, c, d]) => a / b / (c / d), 'log')
    : NO_INTERVAL;
  [row.ci_low_percent, row.ci_high_percent] = [density.low, Math.min(100, density.high)];
  [row.ratio_ci_low, row.ratio_ci_high] = [ratio.low, ratio.high];
}

export async function computeDensity(
  selection: Selection,
  spec: DensitySpec,
  { by, maxBackground, spread, bootstrap, seed }: DensityParameters,
): Promise<Answer> {
  const extras = Object.keys(spec.extras ?? {});
  const beside = [...[...spec.counts, ...extras].map((name) => `control_${name}`), ...Object.keys(RATIO_COLUMNS)];
  const own = [...spec.counts, ...Object.keys(DENSITY_COLUMNS), ...extras];
  const names = [...by, ...own, ...(selection.parameters.control === undefined ? [] : beside)];
  if (selection.scope.states.length === 0) return { names, rows: [] };

  const dropped = maxBackground === undefined ? [] : await findNoisyStations(selection, spec, maxBackground);
  const facts = (await spec.rolled?.(by)) ?? spec.facts;
  const kept = `(FROM ${facts} WHERE ${selection.where} ${dropped.length > 0 ? `AND NOT ${inList('station', dropped)}` : ''})`;
  const listsStations = spread === 'on' && bootstrap > 0;
  const query = (spread === 'on' ? densitySql : pooledSql)(selection, { ...spec, facts: kept }, by, listsStations);
  const rows = await selection.session.rows(query);
  if (rows.length === 0) await selection.explainEmpty(spec.facts, spec.subject, facts);
  const stations = stationsInOrder(selection.scope.states);
  for (const row of rows) row.top_station = stations[row.top_rank as number] ?? null;
  const resampler = new Bootstrap(bootstrap, seed);
  if (listsStations) for (const row of rows) addIntervals(row, resampler);
  return { names, rows };
}
