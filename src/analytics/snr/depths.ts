/** The stored table `snr_depths`: every SNR sample of a station-day against its baseline. */
import { groupBy } from '../../base/collections.js';
import { median } from '../../base/statistics/summaries.js';
import { solarZenithDeg } from '../../gnss/sun.js';
import { loadStationView, type StationView } from '../../lake/derive/station-view.js';
import { Lake } from '../../lake/lake.js';
import { writeColumns, type Batch } from '../../lake/parquet.js';
import type { StoredTask } from '../engine/stored-task.js';
import { fitBaseline, measureScatter, type RowTest } from './elevation-fit.js';
import { FlexPower } from './flex-power.js';
import { applyControlDay } from './repeat.js';
import { excessDb, snrSeriesOf, summarizeCells, type SnrSeries } from './series.js';

const SCHEMA = {
  nominal_time: 'TIMESTAMP',
  satellite: 'VARCHAR',
  signal: 'VARCHAR',
  elevation: 'DECIMAL(7,3)',
  solar_zenith: 'DECIMAL(7,3)',
  snr: 'DECIMAL(6,2)',
  depth: 'DECIMAL(6,2)',
  scatter: 'DECIMAL(6,2)',
  from_control: 'BOOLEAN',
  flex: 'BOOLEAN',
};

/** Epochs at which a signal's satellites are this far down together are kept out of its fit. */
const DISTURBED_DB = 1.5;

function calmRows(series: SnrSeries[], epochs: number): RowTest {
  const depthDb = (each: SnrSeries, row: number): number => each.baselineDbHz[row] - each.snrDbHz[row];
  const together = (values: number[]): number => (values.length < 3 ? 0 : median(values));
  const commonDb = summarizeCells(
    series,
    epochs,
    (each, row) => (each.flex[row] ? -1 : each.epoch[row]),
    depthDb,
    together,
  );
  return (each, row) => !each.flex[row] && !(commonDb[each.epoch[row]] > DISTURBED_DB);
}

function measureDepths(view: StationView, control: StationView | undefined): SnrSeries[] {
  const series = snrSeriesOf(view);
  const signals = [...groupBy(series, ({ satellite, signal }) => satellite[0] + signal).values()];
  const flexPower = new FlexPower(series, view.gpsS, view.state.intervalS ?? 30);

  for (const ofSignal of signals) fitBaseline(ofSignal, () => true);
  flexPower.assumeUsualPower(fitBaseline);
  flexPower.mark();
  const calm = signals.map((ofSignal) => calmRows(ofSignal, view.gpsS.length));
  signals.forEach((ofSignal, at) => fitBaseline(ofSignal, calm[at]));
  if (control) applyControlDay(view, series, control, snrSeriesOf(control, 'G'));
  flexPower.mark();
  signals.forEach((ofSignal, at) => measureScatter(ofSignal, calm[at]));
  return series;
}

function* batchesOf(
  { gpsS, horizon }: StationView,
  series: SnrSeries[],
  labels: Record<string, string[]>,
): Generator<Batch> {
  // Rounded down as in `tracking`, so that both give the same samples under a mask.
  const stored = (degrees: number): number => Math.floor(degrees * 1000) / 1000;
  const zenithsDeg = gpsS.map((time) => (horizon ? stored(solarZenithDeg(horizon, time)) : NaN));
  for (const each of series) {
    const byEpoch = (values: Float64Array, scale = 1): Float64Array =>
      each.snrDbHz.map((_, row) => values[each.epoch[row]] * scale);
    const columns = {
      nominal_time: byEpoch(gpsS, 1e6),
      satellite: labels.satellite.indexOf(each.satellite),
      signal: labels.signal.indexOf(each.signal),
      elevation: each.elevationDeg.map(stored),
      solar_zenith: byEpoch(zenithsDeg),
      snr: each.snrDbHz,
      depth: excessDb(each).map((value) => -value),
      scatter: each.scatterDb,
      from_control: new Float64Array(each.fromControl),
      flex: new Float64Array(each.flex),
    };
    yield { length: each.epoch.length, columns };
  }
}

/** The control day, if any, is the one in `others`. */
export async function writeDepths({ lake, state, others, paths }: StoredTask<null>): Promise<void> {
  const view = loadStationView(Lake.open(lake), state);
  const series = measureDepths(view, others[0] && loadStationView(Lake.open(lake), others[0]));
  const distinct = (name: 'satellite' | 'signal'): string[] => [...new Set(series.map((each) => each[name]))];
  const labels = { satellite: distinct('satellite'), signal: distinct('signal') };
  await writeColumns(paths.snr_depths, { schema: SCHEMA, labels, batches: batchesOf(view, series, labels) });
}
