/** The columns of `impact`. */
import { KEY_COLUMNS } from '../engine/dimensions.js';
import { column, minor } from '../engine/results/table.js';
import { EFFECTS } from './verdict.js';

export const RANK_COLUMNS = {
  rank: column.integer('With --all: 1 is the event with the clearest effect; its row is its most affected one'),
  kind: column.text('storm, flare or burst'),
  class: column.text("The event's class"),
};

export const IMPACT_COLUMNS = {
  event: column.text('The event, by its id in `events`; null for a window of your own'),
  system: KEY_COLUMNS.system,
  band: KEY_COLUMNS.band,
  generation: column.text('Satellite generation, or all'),
  stations: column.integer('Stations in the comparison'),
  observations: minor(column.integer('Their observations in the window')),
  slips: minor(column.integer('Their slips in the window')),
  density_percent: column.number('Slip density in the window', '%'),
  control_density_percent: column.number('Slip density in the control, with the stations weighted alike', '%'),
  ratio: column.number('Event over control, station by station; null if the control has no slip'),
  ratio_ci_low: column.number('95% interval of the ratio; it reaches 1 unless the test finds a change in slips'),
  ratio_ci_high: column.number('Upper end of that interval; null if it has none'),
  measure: column.text('What the verdict rests on: slips, outages, jumps, snr, roti or tec'),
  p_value: column.number('Of the verdict, allowing for every row, measure and hour that was tested'),
  stations_affected: column.integer(
    'Those above 95% of their own quiet windows; for a local verdict, those that show it',
  ),
  confined_to: column.text('The receivers, satellite or station that alone show it, so that it is not the event'),
  peak_from: minor(column.time("Start of the measure's strongest hours; for a short window, of all of it")),
  peak_to: minor(column.time('Their end')),
  peak_level: minor(column.number('The measure then; for a local verdict, at the affected stations')),
  quiet_level: minor(column.number('The measure in the quiet windows of the same stations')),
  level_unit: minor(column.text('Of those two')),
  peak_ratio: column.number('peak_level over quiet_level, station by station'),
  peak_ci_low: minor(column.number('95% interval of that ratio')),
  peak_ci_high: minor(column.number('Upper end of that interval')),
  quiet_windows: minor(column.integer('How many quiet windows it is ranked among')),
  quiet_rank: minor(column.integer('1 if it is above them all')),
  deepest_drop_db: column.number("The deepest minute of any station's median SNR depth", 'dB'),
  outage_percent: minor(column.number('Outage density in the window', '%')),
  control_outage_percent: minor(column.number('Outage density in the control', '%')),
  outage_ratio: minor(column.number('Event over control')),
  outage_ci_low: minor(column.number('95% interval of that ratio')),
  outage_ci_high: minor(column.number('Upper end of that interval')),
  legacy_ratio: minor(
    column.number("In the window, the slip density of the system's oldest generation over this one's"),
  ),
  legacy_ci_low: minor(column.number('95% interval of that ratio')),
  legacy_ci_high: minor(column.number('Upper end of that interval')),
  sunlit_percent: minor(column.number('Slip density with solar zenith under 60°', '%')),
  sunlit_ratio: minor(column.number('That over its control')),
  night_percent: minor(column.number('Slip density with the Sun down', '%')),
  night_ratio: minor(column.number('That over its control')),
  network_drop_db: minor(column.number('The deepest five minutes of the median station', 'dB')),
  deepest_drop_station: minor(column.text('Where the deepest drop was')),
  top_station: minor(column.text('The station with the most slips beyond its control')),
  tec_response_tecu: minor(
    column.number("A flare's sudden rise, or a storm's largest departure at the median station", 'TECU'),
  ),
  driver: minor(column.text('The index that slip density is correlated with')),
  driver_correlation: minor(column.number("Pearson's coefficient; positive if slips grow with the event's strength")),
  zone: minor(
    column.text('Where it is measured: sunlit (solar zenith under 60°), daylight (under 90°), all, or a magnetic zone'),
  ),
  from: minor(column.time('Start of the window')),
  to: minor(column.time('End of the window')),
  control: minor(column.text('The control days, or same day for the hours outside the event')),
  effect: minor(column.text(EFFECTS.join(', '))),
  verdict: { ...column.text("The row's result in plain words; with --all, the whole event's"), detail: true },
};

export const DETAIL_COLUMNS = {
  part: column.text('With --detail: verdict, or behind the leading one an event window, a quiet window or a station'),
  station: KEY_COLUMNS.station,
  receiver: KEY_COLUMNS.receiver,
  firmware: KEY_COLUMNS.firmware,
  score: column.number('What is ranked: the share of satellites affected in %, the fade in dB, or ROTI in TECU/min'),
  quiet_score: column.number("The station's mean score in its quiet windows"),
  stands_out: column.boolean('The station counts in stations_affected'),
};
