/** One satellite's SNR on one signal over a day, as the baseline and flex-power steps work on it. */
import { UNKNOWN } from '../../gnss/satellites.js';
import { toDbHz } from '../../gnss/snr-units.js';
import { snrUnitsOf } from '../../ingest/derive/snr-units.js';
import { siteOf } from '../../ingest/lake/state.js';
import { elevationsDeg, type StationView } from '../stored/station-view.js';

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

export function snrSeriesOf(view: StationView): SnrSeries[] {
  const units = snrUnitsOf(siteOf(view.state), view.data.tracks);
  return view.satellites.flatMap((each) => {
    const { satellite } = each;
    const elevations = elevationsDeg(view, each);
    const block = view.sky.satellites.vehicle(satellite, view.state.day)?.block ?? UNKNOWN;
    return each.signals.flatMap(({ track }) => {
      const unit = units.of(track) ?? 'unknown';
      const converted = track.snr.map((value) => toDbHz(unit, value));
      const rows = track.epoch
        .map((_, row) => row)
        .filter((row) => !Number.isNaN(converted[row] + elevations[track.epoch[row]]));
      if (rows.length === 0) return [];
      const epoch = rows.map((row) => track.epoch[row]);
      const column = (of: (at: number) => number): Float64Array => new Float64Array(rows.length).map((_, at) => of(at));
      return {
        ...{ satellite, signal: track.signal, block, epoch },
        elevationDeg: column((at) => elevations[epoch[at]]),
        snrDbHz: column((at) => converted[rows[at]]),
        baselineDbHz: new Float64Array(rows.length),
        scatterDb: new Float64Array(rows.length),
        fromControl: new Uint8Array(rows.length),
        flex: new Uint8Array(rows.length),
      };
    });
  });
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
