/** Rates of phase TEC as facts: a row for each station, satellite and 5-minute window, split where groups split it. */
import { WIDE_FREQUENCY_RATIO } from '../../gnss/combinations.js';
import { changesByEpoch, timeBinSql } from '../engine/dimension.js';
import { DIMENSIONS, STATION_DAY_KEYS, type GroupKey } from '../engine/dimensions.js';
import type { Selection } from '../engine/selection/selection.js';

/** Pi et al. (1997). */
export const WINDOW_S = 300;
export const MIN_RATES = 3;

/** A satellite has one rate, from its leading pair of signals. The pair's second signal stands for it. */
function pairedChannels({ channels }: Selection): string {
  const satellite = 'PARTITION BY station, day, shift_days, is_control, satellite';
  return `(
    SELECT * EXCLUDE (first_hz)
    FROM (SELECT *, arg_min(frequency_hz, mask) OVER (${satellite}) AS first_hz
      FROM ${channels} WHERE phases > 0 AND frequency_hz > 0)
    WHERE greatest(first_hz / frequency_hz, frequency_hz / first_hz) > ${WIDE_FREQUENCY_RATIO}
    QUALIFY mask = min(mask) OVER (${satellite}))`;
}

/** Each row has `samples`, `tec_slips`, its whole window's `roti`, and if `aimed` the direction of its middle sample. */
export function rateFacts(selection: Selection, by: readonly GroupKey[], threshold: number, aimed: boolean): string {
  const measures = 'tec_rate::DOUBLE AS rate, azimuth';
  const rates = selection.facts(measures, 'tec_rate IS NOT NULL', pairedChannels(selection));
  const splitting = by.filter((key) => changesByEpoch(DIMENSIONS[key].grain));
  const window = 'station, day, shift_days, is_control, satellite, window_start, passes';
  const needed = `greatest(${MIN_RATES}, ${WINDOW_S / 2} / greatest(interval_s, ${selection.thinToS ?? 0}))`;
  const middle = 'list([azimuth, elevation]::DOUBLE[] ORDER BY time)[count(*) // 2 + 1]';
  // A row keeps the time and angles of one of its samples, so it passes the same filters and joins the same group.
  return `(
    WITH parts AS (
      SELECT ${selection.keys(splitting)} station, day, shift_days, is_control, satellite, system, band, signal,
        block, generation, health, ${STATION_DAY_KEYS.join(', ')}, interval_s, station_rank,
        ${timeBinSql('time', WINDOW_S, 0)} AS window_start, ${selection.where} AS passes,
        arg_min({'time': time, 'elevation': elevation, 'solar_zenith': solar_zenith}, time) AS sample,
        count(*) AS samples, count(*) FILTER (abs(rate) > ${threshold}) AS tec_slips,
        sum(rate) AS total, sum(rate * rate) AS squares ${aimed ? `, ${middle} AS direction` : ''}
      FROM ${rates} GROUP BY ALL)
    SELECT *, unnest(sample),
      if(sum(samples) OVER whole < ${needed}, NULL, sqrt(greatest(0,
        sum(squares) OVER whole / sum(samples) OVER whole - (sum(total) OVER whole / sum(samples) OVER whole) ** 2))) AS roti
    FROM parts WINDOW whole AS (PARTITION BY ${window}))`;
}
