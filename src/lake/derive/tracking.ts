/** The `tracking` table: a row for each satellite at each epoch when it was tracked or above the horizon. */
import { Horizon, type EcefM } from '../../gnss/geodesy.js';
import { countPresent, type Track } from '../../gnss/observations/track.js';
import { solarZenithDeg } from '../../gnss/sun.js';
import type { Batch } from '../parquet.js';
import { microseconds, nominalGpsS, type StationDay } from '../station-day.js';
import { Continuity } from './continuity.js';
import type { SatelliteDay } from './satellite-day.js';
import type { SatellitePath, Sky } from './sky.js';

const COLUMNS = [
  ...['time', 'nominal_time', 'azimuth', 'elevation', 'solar_zenith'],
  ...['tracked', 'expected', 'phase_bits', 'flag_bits', 'jump_bits', 'tec_rate'],
] as const;

/** To the stored thousandth, so that 9.9996° stays under a 10° mask. */
const roundedDown = (degrees: number): number => Math.floor(degrees * 1000) / 1000;

type Columns = Record<(typeof COLUMNS)[number], Float64Array>;

function markEpochs({ epoch, phase }: Track, mask: number, { tracked, phase_bits }: Columns): void {
  for (let row = 0; row < epoch.length; row++) {
    tracked[epoch[row]] = 1;
    if (!Number.isNaN(phase[row])) phase_bits[epoch[row]] += mask;
  }
}

export class Tracking {
  /** Complete once `batches` has run. */
  records = 0;
  readonly recordsWithoutOrbit: Record<string, number> = {};

  private readonly horizon: Horizon | undefined;
  private readonly gpsS: Float64Array;
  private readonly solarZenithsDeg: Float64Array;

  constructor(
    private readonly data: StationDay,
    private readonly sky: Sky,
    positionM: EcefM | undefined,
  ) {
    const horizon = (this.horizon = positionM && new Horizon(positionM));
    this.gpsS = new Float64Array(data.epochs.map(nominalGpsS));
    this.solarZenithsDeg = this.gpsS.map((gpsS) => (horizon ? roundedDown(solarZenithDeg(horizon, gpsS)) : NaN));
  }

  /** The batches share one set of arrays: each must be used before the next is asked for. */
  *batches(satellites: SatelliteDay[]): Generator<Batch> {
    const columns = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(this.gpsS.length)])) as Columns;
    const continuity = new Continuity(this.data.epochs, satellites);
    for (const [place, { satellite, signals }] of satellites.entries()) {
      continuity.fill(place, columns);
      for (const marks of [columns.tracked, columns.phase_bits]) marks.fill(0);
      for (const { track, mask } of signals) markEpochs(track, mask, columns);
      const length = this.fillRows(this.sky.path(satellite), columns);
      const unplaced = length - countPresent(columns.elevation.subarray(0, length));
      if (unplaced > 0)
        this.recordsWithoutOrbit[satellite[0]] = (this.recordsWithoutOrbit[satellite[0]] ?? 0) + unplaced;
      yield { length, columns: { ...columns, satellite: place } };
    }
  }

  /** The marks and rates come by epoch; each kept epoch moves down to its row. Returns the number of rows. */
  private fillRows(path: SatellitePath, columns: Columns): number {
    const { horizon, gpsS } = this;
    const { day, epochs } = this.data;
    const { time, nominal_time, azimuth, elevation, solar_zenith, tracked, expected } = columns;
    const { phase_bits, flag_bits, jump_bits, tec_rate } = columns;
    let row = 0;
    for (let epoch = 0; epoch < gpsS.length; epoch++) {
      const placed = horizon !== undefined && path.aim(horizon, gpsS[epoch]);
      if (!tracked[epoch] && !(placed && horizon.upM >= 0)) continue;
      this.records += tracked[epoch];
      time[row] = microseconds(day, epochs[epoch].ticks);
      nominal_time[row] = microseconds(day, epochs[epoch].nominalTicks);
      azimuth[row] = placed ? horizon.azimuthDeg : NaN;
      elevation[row] = placed ? roundedDown(horizon.elevationDeg) : NaN;
      solar_zenith[row] = this.solarZenithsDeg[epoch];
      expected[row] = placed && epochs[epoch].complete && path.isHealthy(gpsS[epoch]) ? 1 : 0;
      tracked[row] = tracked[epoch];
      phase_bits[row] = phase_bits[epoch];
      flag_bits[row] = flag_bits[epoch];
      jump_bits[row] = jump_bits[epoch];
      tec_rate[row] = tec_rate[epoch];
      row++;
    }
    return row;
  }
}
