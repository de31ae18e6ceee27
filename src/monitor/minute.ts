/** The row that the monitor gives for each station and minute. */
import { median, sum } from '../base/statistics/summaries.js';
import type { Vertical } from '../gnss/tec/vertical.js';
import { formatTime } from '../gnss/time.js';
import { column, type Row, type RowOf } from '../analytics/engine/results/table.js';
import { LIVE_BANDS, type Band, type SatelliteMinute } from './health.js';
import type { RayRates } from './rates.js';

type Quality = 'none' | 'converging' | 'good';

type BandColumns<Of extends Band> = Record<
  `${'observations' | 'slips' | 'snr'}_${Lowercase<Of>}`,
  ReturnType<typeof column.number | typeof column.integer>
>;

const bandColumns = <Of extends Band>(band: Of): BandColumns<Of> =>
  ({
    [`observations_${band.toLowerCase()}`]: column.integer(`Observations on ${band}`),
    [`slips_${band.toLowerCase()}`]: column.integer(`Missing and flagged phases on ${band}`),
    [`snr_${band.toLowerCase()}`]: column.number(`Median SNR over the satellites on ${band}`, 'dB-Hz'),
  }) as BandColumns<Of>;

export const MINUTE_COLUMNS = {
  station: column.text('Station'),
  time: column.time('End of the minute'),
  vtec: column.number('Vertical TEC, from data up to this time', 'TECU'),
  vtec_sigma: column.number('Its standard error', 'TECU'),
  dlat_tecu_per_deg: column.number('Change with latitude', 'TECU/°'),
  dlon_tecu_per_deg: column.number('Change with longitude', 'TECU/°'),
  dt_tecu_per_h: column.number('Change with time', 'TECU/h'),
  d2lat_tecu_per_deg2: column.number('Second derivative in latitude', 'TECU/°²'),
  d2lon_tecu_per_deg2: column.number('Second derivative in longitude', 'TECU/°²'),
  d2t_tecu_per_h2: column.number('Second derivative in time', 'TECU/h²'),
  satellites: column.integer('Satellites in the solution'),
  quality: column.text('none, converging, or good once the biases rest on 4 hours of data'),
  bias_hours: column.number('Hours of data behind the biases', 'h'),
  bias_age_min: column.number('Time since the biases were last solved', 'min'),
  tracked: column.integer('Satellites tracked above the mask'),
  roti: column.number('Median ROTI over the satellites', 'TECU/min'),
  roti_max: column.number('Highest ROTI', 'TECU/min'),
  ...bandColumns('L1'),
  ...bandColumns('L2'),
  ...bandColumns('L5'),
};
export type MinuteRow = RowOf<typeof MINUTE_COLUMNS>;

export const tidy = (value = NaN, digits = 3): number | null =>
  Number.isFinite(value) ? Number(value.toFixed(digits)) : null;

export interface MinuteFacts {
  station: string;
  gpsS: number;
  vertical?: Vertical;
  biasHours: number;
  biasAgeS: number;
  satellites: SatelliteMinute[];
  rays: RayRates[];
}

const GOOD_AFTER_HOURS = 4;

export function minuteRow({ station, gpsS, vertical, biasHours, biasAgeS, satellites, rays }: MinuteFacts): Row {
  const rotis = rays.map(({ roti }) => roti).filter(Number.isFinite);
  const quality: Quality = !vertical ? 'none' : biasHours >= GOOD_AFTER_HOURS ? 'good' : 'converging';
  const row: Row = {
    station,
    time: formatTime(gpsS),
    vtec: tidy(vertical?.tecu),
    vtec_sigma: tidy(vertical?.sigmaTecu),
    dlat_tecu_per_deg: tidy(vertical?.dLatitude, 4),
    dlon_tecu_per_deg: tidy(vertical?.dLongitude, 4),
    dt_tecu_per_h: tidy(vertical?.dHour),
    d2lat_tecu_per_deg2: tidy(vertical?.dLatitude2, 5),
    d2lon_tecu_per_deg2: tidy(vertical?.dLongitude2, 5),
    d2t_tecu_per_h2: tidy(vertical?.dHour2),
    satellites: vertical?.satellites ?? null,
    quality,
    bias_hours: tidy(biasHours, 2),
    bias_age_min: tidy(biasAgeS / 60, 0),
    tracked: satellites.length,
    roti: tidy(median(rotis)),
    roti_max: tidy(Math.max(...rotis)),
  };
  for (const band of LIVE_BANDS) {
    const [own, name] = [satellites.flatMap(({ bands }) => bands[band] ?? []), band.toLowerCase()];
    row[`observations_${name}`] = sum(own.map(({ observations }) => observations));
    row[`slips_${name}`] = sum(own.map(({ slips }) => slips));
    row[`snr_${name}`] = tidy(median(own.map(({ snrDbHz }) => snrDbHz).filter(Number.isFinite)), 1);
  }
  return row;
}
