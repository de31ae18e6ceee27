/** The last hours of a station's minutes, as the two tables of its board. */
import { noted } from '../base/notes.js';
import { formatTime } from '../gnss/time.js';
import { column, columnList, type Result, type RowOf } from '../analytics/engine/results/table.js';
import type { Minute } from './live-station.js';
import { MINUTE_COLUMNS, tidy, type MinuteRow } from './minute.js';

const SKY_COLUMNS = {
  time: column.time('End of the minute'),
  satellite: column.text('Satellite'),
  azimuth: column.number('Azimuth', '°'),
  elevation: column.number('Elevation', '°'),
  snr_l1: column.number('Mean SNR on L1', 'dB-Hz'),
  snr_l2: column.number('Mean SNR on L2', 'dB-Hz'),
  snr_l5: column.number('Mean SNR on L5', 'dB-Hz'),
  slips: column.integer('Missing and flagged phases on those bands'),
  roti: column.number('ROTI', 'TECU/min'),
};
export type SkyRow = RowOf<typeof SKY_COLUMNS>;

const SHOWN_S = 6 * 3600;
const TRAIL = { lengthS: 3600, stepS: 180 };

function skyRows({ gpsS, satellites, rays }: Minute): SkyRow[] {
  return satellites.map(({ satellite, azimuthDeg, elevationDeg, bands }) => ({
    time: formatTime(gpsS),
    satellite,
    azimuth: tidy(azimuthDeg, 1),
    elevation: tidy(elevationDeg, 1),
    snr_l1: tidy(bands.L1?.snrDbHz, 1),
    snr_l2: tidy(bands.L2?.snrDbHz, 1),
    snr_l5: tidy(bands.L5?.snrDbHz, 1),
    slips: Object.values(bands).reduce((sum, { slips }) => sum + slips, 0),
    roti: tidy(rays.find((ray) => ray.satellite === satellite)?.roti),
  }));
}

export class History {
  last?: Minute;
  private rows: { gpsS: number; row: MinuteRow }[] = [];
  private trail: Minute[] = [];

  add(minute: Minute): void {
    const { gpsS, row } = (this.last = minute);
    const within = (spanS: number) => (old: { gpsS: number }) => old.gpsS < gpsS && gpsS - old.gpsS < spanS;
    this.rows = [...this.rows.filter(within(SHOWN_S)), { gpsS, row: row as MinuteRow }];
    this.trail = [...this.trail.filter(within(TRAIL.lengthS)).filter((old) => old.gpsS % TRAIL.stepS === 0), minute];
  }

  tables(simulated: boolean): { minutes: Result<MinuteRow>; sky: Result<SkyRow> } {
    return {
      minutes: { columns: columnList(MINUTE_COLUMNS), rows: this.rows.map(({ row }) => row), ...noted([]), simulated },
      sky: { columns: columnList(SKY_COLUMNS), rows: this.trail.flatMap(skyRows), ...noted([]), simulated },
    };
  }
}
