/** SNR by signal, block, elevation, solar zenith and time. */
import { z } from 'zod';
import { Bootstrap } from '../../base/statistics/bootstrap.js';
import { median, sum } from '../../base/statistics/summaries.js';
import { defineAnalysis } from '../engine/analysis.js';
import { bootstrapFlags } from '../engine/density.js';
import { KEY_COLUMNS, type GroupKey } from '../engine/dimensions.js';
import { oneOf, withDefault } from '../engine/parameters.js';
import { column, minor, type Row } from '../engine/results/table.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { withEvents } from '../events/annotate.js';
import { noteSnrUnits, snrFacts, snrTotals } from './samples.js';

const DB_HZ = 'dB-Hz';

const PERCENTILES = {
  p05_snr: column.number('5th percentile', DB_HZ),
  p25_snr: minor(column.number('25th percentile', DB_HZ)),
  p50_snr: column.number('Median', DB_HZ),
  p75_snr: minor(column.number('75th percentile', DB_HZ)),
  p95_snr: column.number('95th percentile', DB_HZ),
};

const POOLED = {
  samples: column.integer('SNR values'),
  mean_snr: column.number('Their mean', DB_HZ),
  min_snr: minor(column.number('The lowest', DB_HZ)),
};

const SPREAD = {
  stations: column.integer('Stations that contribute'),
  station_median_snr: minor(column.number("Median of the stations' own means", DB_HZ)),
  ci_low_snr: minor(column.number('95% interval of the mean, resampling three or more stations', DB_HZ)),
  ci_high_snr: minor(column.number('Upper end of that interval', DB_HZ)),
  top_station: minor(column.text('The station with the most samples')),
  top_share_percent: minor(column.number("That station's share of the samples", '%')),
  inferred: column.boolean('Some samples are from RINEX 2, which does not name the tracking mode'),
  converted: column.boolean('Some samples were converted to dB-Hz'),
};

const CONTROL = {
  control_samples: minor(column.integer('SNR values of the same stations on the control day')),
  control_mean_snr: column.number('Their mean', DB_HZ),
  control_stations: minor(column.integer('Stations that have both days')),
  difference_db: column.number("Mean of each station's change from the control day, weighted by its samples", 'dB'),
  difference_ci_low_db: column.number('95% interval of that change', 'dB'),
  difference_ci_high_db: column.number('Upper end of that interval', 'dB'),
};

type StationTotals = [
  station: string,
  samples: number,
  total: number,
  controlSamples: number | null,
  controlTotal: number,
];

function snrSql(selection: Selection, facts: string, by: GroupKey[], withPercentiles: boolean): string {
  const keys = by.map((key) => `key_${key}`);
  const event = 'FILTER (NOT is_control)';
  const percentiles = `quantile_cont(snr, [0.05, 0.25, 0.5, 0.75, 0.95]) ${event}`;
  return `
    WITH keyed AS (SELECT ${selection.keys(by, 'S')} station, is_control, inferred, converted,
        samples AS n, snr_total, snr_min ${withPercentiles ? ', snr' : ''}
      FROM ${facts} WHERE ${selection.where}),
    totals AS (
      SELECT ${keys.map((key) => `${key}, `).join('')} station, sum(n) ${event} AS samples, fsum(snr_total) ${event} AS total,
        min(snr_min) ${event} AS lowest, bool_or(inferred) AS inferred, bool_or(converted) AS converted,
        sum(n) FILTER (is_control) AS control_samples, fsum(snr_total) FILTER (is_control) AS control_total,
        ${withPercentiles ? percentiles : 'NULL::DOUBLE[]'} AS percentiles
      FROM keyed GROUP BY GROUPING SETS ((${[...keys, 'station'].join(', ')})${withPercentiles ? `, (${keys.join(', ')})` : ''})
      HAVING samples > 0)
    SELECT ${by.map((key) => `key_${key} AS ${key}, `).join('')}
      min(lowest) AS min_snr, bool_or(t.inferred) AS inferred, bool_or(t.converted) AS converted,
      ${Object.keys(PERCENTILES)
        .map((name, at) => `any_value(percentiles[${at + 1}]) FILTER (t.station IS NULL) AS ${name}`)
        .join(', ')},
      to_json(list(json_array(t.station, samples, total, control_samples, control_total) ORDER BY t.station)
        FILTER (t.station IS NOT NULL))::VARCHAR AS per_station
    FROM totals AS t GROUP BY ALL ${by.length > 0 ? `ORDER BY ${by.map((_, at) => at + 1).join(', ')}` : 'HAVING count(*) > 0'}`;
}

function pool(row: Row, bootstrap: Bootstrap): Row {
  const stations = JSON.parse(row.per_station as string) as StationTotals[];
  const [counts, totals] = [stations.map(([, count]) => count), stations.map(([, , total]) => total)];
  const mean = bootstrap.interval([totals, counts], ([total, count]) => total / count);
  const top = counts.indexOf(Math.max(...counts));
  const paired = stations.filter(([, , , controlCount]) => controlCount !== null);
  const weights = paired.map(([, count]) => count);
  const changes = paired.map(
    ([, count, total, controlCount, controlTotal]) => total - (count * controlTotal) / controlCount!,
  );
  const change = bootstrap.interval([changes, weights], ([total, weight]) => total / weight);
  const controlSamples = sum(paired.map(([, , , count]) => count!));
  return {
    ...row,
    samples: sum(counts),
    mean_snr: sum(totals) / sum(counts),
    stations: stations.length,
    station_median_snr: median(totals.map((total, at) => total / counts[at])),
    ...{ ci_low_snr: mean.low, ci_high_snr: mean.high },
    ...{ top_station: stations[top][0], top_share_percent: (100 * counts[top]) / sum(counts) },
    ...{ control_samples: controlSamples || null, control_stations: paired.length },
    control_mean_snr: sum(paired.map(([, , , , total]) => total)) / controlSamples,
    difference_db: sum(changes) / sum(weights),
    ...{ difference_ci_low_db: change.low, difference_ci_high_db: change.high },
  };
}

export const snr = withEvents(
  defineAnalysis({
    name: 'snr',
    isCostly: true,
    summary: 'Signal strength by signal, block, elevation, solar zenith and time',
    parameters: z.strictObject({
      ...selectionFlags,
      by: byFlag('signal,block'),
      percentiles: withDefault(oneOf(['on', 'off']), 'on', 'off is much faster on a large network'),
      ...bootstrapFlags,
    }),
    columns: { ...KEY_COLUMNS, ...POOLED, ...PERCENTILES, ...SPREAD, ...CONTROL },
    async compute(session, parameters) {
      const { by, percentiles, control } = parameters;
      const shown = {
        ...POOLED,
        ...(percentiles === 'on' && PERCENTILES),
        ...SPREAD,
        ...(control !== undefined && CONTROL),
      };
      const names = [...by, ...Object.keys(shown)];
      const selection = await select(session, parameters);
      if (selection.scope.states.length === 0) return { names, rows: [] };
      noteSnrUnits(selection);
      const facts = percentiles === 'on' ? snrFacts(selection) : await snrTotals(selection, by);
      const rows = await session.rows(snrSql(selection, facts, by, percentiles === 'on'));
      if (rows.length === 0) await selection.explainEmpty(snrFacts(selection), 'SNR values in dB-Hz', facts);
      const bootstrap = new Bootstrap(parameters.bootstrap, parameters.seed);
      return { names, rows: rows.map((row) => pool(row, bootstrap)) };
    },
  }),
);
