/** One satellite's SNR on one signal over a day, as the baseline and flex-power steps work on it. */
import type { Track } from '../../gnss/observations/track.js';
import { UNKNOWN } from '../../gnss/satellites.js';
import { toDbHz, type SnrUnit } from '../../gnss/snr-units.js';
import { snrUnitsOf } from '../../lake/derive/snr-units.js';
import { elevationsDeg, type StationView } from '../../lake/derive/station-view.js';
import { siteOf } from '../../lake/state.js';

/** The arrays have a row for each epoch with an SNR and an elevation. */
export interface SnrSeries {
  satellite: string;
  signal: string;
  block: string;
  epoch: Int32Array;
  elevationDeg: Float64Array;
  snrDbHz: Float64Array;
  baselineDbHz: Float64Array;
  /** How far SNR usually strays from the baseline at that elevation, as a standard deviation. */
  scatterDb: Float64Array;
  /** 1 where the baseline is the control day's value. */
  fromControl: Uint8Array;
  /** 1 where the satellite's power setting differs from the baseline's. */
  flex: Uint8Array;
}

function seriesOf(track: Track, block: string, unit: SnrUnit, elevations: Float64Array): SnrSeries {
  const most = track.epoch.length;
  const [epoch, elevationDeg, snrDbHz] = [new Int32Array(most), new Float64Array(most), new Float64Array(most)];
  let rows = 0;
  for (let row = 0; row < most; row++) {
    epoch[rows] = track.epoch[row];
    elevationDeg[rows] = elevations[track.epoch[row]];
    snrDbHz[rows] = toDbHz(unit, track.snr[row]);
    if (!Number.isNaN(snrDbHz[rows] + elevationDeg[rows])) rows++;
  }
  return {
    ...{ satellite: track.satellite, signal: track.signal, block },
    ...{
      epoch: epoch.subarray(0, rows),
      elevationDeg: elevationDeg.subarray(0, rows),
      snrDbHz: snrDbHz.subarray(0, rows),
    },
    ...{ baselineDbHz: new Float64Array(rows), scatterDb: new Float64Array(rows) },
    ...{ fromControl: new Uint8Array(rows), flex: new Uint8Array(rows) },
  };
}

/** Of every satellite, or of those whose name starts with `system`. */
export function snrSeriesOf(view: StationView, system = ''): SnrSeries[] {
  const units = snrUnitsOf(siteOf(view.state), view.data.tracks);
  return view.satellites
    .filter(({ satellite }) => satellite.startsWith(system))
    .flatMap((each) => {
      const elevations = elevationsDeg(view, each);
      const block = view.sky.satellites.vehicle(each.satellite, view.state.day)?.block ?? UNKNOWN;
      return each.signals.map(({ track }) => seriesOf(track, block, units.of(track) ?? 'unknown', elevations));
    })
    .filter(({ epoch }) => epoch.length > 0);
}

/** SNR minus its baseline. */
export function excessDb({ snrDbHz, baselineDbHz }: SnrSeries): Float64Array {
  return snrDbHz.map((value, row) => value - baselineDbHz[row]);
}

/** Calls `summarize` with the values of each cell, for cells 0 to `cells` − 1; a negative cell leaves a row out. */
export function summarizeCells(
  series: SnrSeries[],
  cells: number,
  cellOf: (each: SnrSeries, row: number) => number,
  valueOf: (each: SnrSeries, row: number) => number,
  summarize: (values: number[]) => number,
): Float64Array {
  const lists = Array.from({ length: cells }, (): number[] => []);
  for (const each of series) {
    for (let row = 0; row < each.epoch.length; row++) {
      const cell = cellOf(each, row);
      if (cell >= 0) lists[cell].push(valueOf(each, row));
    }
  }
  return Float64Array.from(lists, summarize);
}
