/** The `tracking` table: a row for each satellite at each epoch when it was tracked or above the horizon. */
import { Horizon, type EcefM } from '../../gnss/geodesy.js';
import { solarZenithDeg } from '../../gnss/sun.js';
import type { Batch } from '../lake/parquet.js';
import { microseconds, nominalGpsS, type StationDay } from '../lake/station-day.js';
import { Continuity } from './continuity.js';
import type { SatelliteDay } from './satellite-day.js';
import type { Sky } from './sky.js';

const COLUMNS = [
  ...['time', 'nominal_time', 'azimuth', 'elevation', 'solar_zenith'],
  ...['tracked', 'expected', 'phase_bits', 'flag_bits', 'jump_bits', 'tec_rate'],
] as const;

/** To the stored thousandth, so that 9.9996° stays under a 10° mask. */
const roundedDown = (degrees: number): number => Math.floor(degrees * 1000) / 1000;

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
    this.gpsS = Float64Array.from(data.epochs, nominalGpsS);
    this.solarZenithsDeg = this.gpsS.map((gpsS) => (horizon ? roundedDown(solarZenithDeg(horizon, gpsS)) : NaN));
  }

  /** The batches share one set of arrays: each must be used before the next is asked for. */
  *batches(satellites: SatelliteDay[]): Generator<Batch> {
    const arrays = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(this.gpsS.length)]));
    const continuity = new Continuity(this.data.epochs, satellites);
    for (const [satellite, each] of satellites.entries()) {
      continuity.fill(satellite, arrays);
      yield { length: this.fill(each, arrays), columns: { ...arrays, satellite } };
    }
  }

  private fill({ satellite, signals }: SatelliteDay, columns: Record<string, Float64Array>): number {
    const { horizon, gpsS } = this;
    const { day, epochs } = this.data;
    const { time, nominal_time, azimuth, elevation, solar_zenith, tracked, expected } = columns;
    const { phase_bits, flag_bits, jump_bits, tec_rate } = columns;
    // First by epoch; the loop below moves each kept epoch down to its row.
    for (const marks of [tracked, phase_bits]) marks.fill(0);
    for (const { track, mask } of signals) {
      for (let row = 0; row < track.epoch.length; row++) {
        const epoch = track.epoch[row];
        tracked[epoch] = 1;
        if (!Number.isNaN(track.phase[row])) phase_bits[epoch] += mask;
      }
    }

    const path = this.sky.path(satellite);
    let [row, unplaced] = [0, 0];
    for (let epoch = 0; epoch < gpsS.length; epoch++) {
      const placed = horizon !== undefined && path.aim(horizon, gpsS[epoch]);
      if (!tracked[epoch] && !(placed && horizon.upM >= 0)) continue;
      this.records += tracked[epoch];
      if (!placed) unplaced++;
      time[row] = microseconds(day, epochs[epoch].ticks);
      nominal_time[row] = microseconds(day, epochs[epoch].nominalTicks);
      azimuth[row] = placed ? horizon.azimuthDeg : NaN;
      elevation[row] = placed ? roundedDown(horizon.elevationDeg) : NaN;
      solar_zenith[row] = this.solarZenithsDeg[epoch];
      expected[row] = Number(placed && epochs[epoch].complete && path.isHealthy(gpsS[epoch]));
      tracked[row] = tracked[epoch];
      phase_bits[row] = phase_bits[epoch];
      flag_bits[row] = flag_bits[epoch];
      jump_bits[row] = jump_bits[epoch];
      tec_rate[row] = tec_rate[epoch];
      row++;
    }
    if (unplaced > 0) this.recordsWithoutOrbit[satellite[0]] = (this.recordsWithoutOrbit[satellite[0]] ?? 0) + unplaced;
    return row;
  }
}
