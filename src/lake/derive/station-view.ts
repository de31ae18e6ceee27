/** A station-day as numerical methods want it: typed arrays by satellite, and look angles on demand. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Horizon } from '../../gnss/geodesy.js';
import type { Lake } from '../lake.js';
import { readRecorded } from '../recorded-read.js';
import type { StationDayState } from '../state.js';
import { nominalGpsS, type StationDay } from '../station-day.js';
import { bySatellite, type SatelliteDay } from './satellite-day.js';
import { loadSky, type Sky } from './sky.js';

export interface StationView {
  state: StationDayState;
  data: StationDay;
  sky: Sky;
  satellites: SatelliteDay[];
  /** Nominal time of each epoch. */
  gpsS: Float64Array;
  /** Undefined for a station with no position. */
  horizon: Horizon | undefined;
}

export function loadStationDay(lake: Lake, state: StationDayState): StationDay {
  const folder = mkdtempSync(join(tmpdir(), 'slipscope-'));
  try {
    const data = readRecorded(lake, state, folder);
    if (!data) throw new Error(`${state.station} changed while it was read.`);
    return data;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function loadStationView(lake: Lake, state: StationDayState): StationView {
  const [data, sky] = [loadStationDay(lake, state), loadSky(lake, state.day)];
  const horizon = state.position && new Horizon(state.position.ecefM);
  return {
    state,
    data,
    sky,
    satellites: bySatellite(data, sky),
    gpsS: Float64Array.from(data.epochs, nominalGpsS),
    horizon,
  };
}

/** By epoch, at the epochs where the satellite was tracked; NaN elsewhere and without an orbit. */
export function elevationsDeg({ sky, gpsS, horizon }: StationView, { satellite, signals }: SatelliteDay): Float64Array {
  const elevations = new Float64Array(gpsS.length).fill(NaN);
  const path = sky.path(satellite);
  for (const { track } of horizon ? signals : []) {
    for (const epoch of track.epoch) {
      if (Number.isNaN(elevations[epoch]) && path.aim(horizon!, gpsS[epoch])) elevations[epoch] = horizon!.elevationDeg;
    }
  }
  return elevations;
}
