/** A station-day's observations and epochs, to Parquet without loss. */
import { NO_FLAG, OBSERVABLES } from '../gnss/observations/track.js';
import type { Commit } from './commit.js';
import { writeColumns, type Batch } from './parquet.js';
import { microseconds, type StationDay } from './station-day.js';
import { STATION_DAY_TABLES } from './tables.js';

const restNs = (ticks: number): number => (ticks - Math.floor(ticks / 10) * 10) * 100 || NaN;

/** What three decimals leave out of a value that a scale factor gave more. */
function restOf(value: number): number {
  const thousandths = Math.floor(value * 1000 + 0.5);
  return thousandths / 1000 === value ? NaN : (Math.round(value * 1e6) - thousandths * 1000) / 1e6;
}

/** A stored observable with the digits in its `_rest` column put back. */
export function exactValue(value: number, rest: number): number {
  return Number.isNaN(rest) ? value : (Math.round(value * 1000) * 1000 + Math.round(rest * 1e6)) / 1e6;
}

/** The same in SQL. */
export function exactValueSql(name: string): string {
  return `CASE WHEN ${name}_rest IS NULL THEN ${name}::DOUBLE ELSE round(${name}::DOUBLE + ${name}_rest, 6) END`;
}

function hasRest(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Math.floor(value * 1000 + 0.5) / 1000 !== value && !Number.isNaN(value)) return true;
  }
  return false;
}

function gather(values: Float64Array, indices: Int32Array, result: Float64Array): Float64Array {
  for (let row = 0; row < indices.length; row++) result[row] = values[indices[row]];
  return result;
}

function flagsOrNull(flags: Uint8Array, result: Float64Array): Float64Array {
  for (let row = 0; row < flags.length; row++) result[row] = flags[row] === NO_FLAG ? NaN : flags[row];
  return result;
}

/** The batches share their arrays: each must be used before the next is asked for. */
function* observationBatches({ day, epochs, tracks }: StationDay, labels: Record<string, string[]>): Generator<Batch> {
  const timesUs = new Float64Array(epochs.map(({ ticks }) => microseconds(day, ticks)));
  const restsNs = new Float64Array(epochs.map(({ ticks }) => restNs(ticks)));
  const hasTimeRest = restsNs.some((rest) => rest > 0);
  const [time, timeRest, lli, ssi] = Array.from({ length: 4 }, () => new Float64Array(epochs.length));
  for (const track of tracks) {
    const { epoch, code, phase, doppler, snr } = track;
    const columns: Batch['columns'] = {
      time: gather(timesUs, epoch, time),
      satellite: labels.satellite.indexOf(track.satellite),
      signal: labels.signal.indexOf(track.signal),
      code,
      phase,
      doppler,
      snr,
      lli: flagsOrNull(track.lli, lli),
      ssi: flagsOrNull(track.ssi, ssi),
      inferred: Number(track.inferred),
      source: track.source ? new Float64Array(track.source) : 0,
      time_rest_ns: hasTimeRest ? gather(restsNs, epoch, timeRest) : NaN,
    };
    for (const name of OBSERVABLES) if (hasRest(track[name])) columns[`${name}_rest`] = track[name].map(restOf);
    yield { length: epoch.length, columns };
  }
}

export async function writeRecorded(commit: Commit, data: StationDay): Promise<void> {
  const { day, epochs, tracks, sources } = data;
  const labels = {
    satellite: [...new Set(tracks.map((track) => track.satellite))],
    signal: [...new Set(tracks.map((track) => track.signal))].sort(),
    source: sources.map(({ hash }) => hash),
  };
  const batches = observationBatches(data, labels);
  await writeColumns(commit.file('observations'), { schema: STATION_DAY_TABLES.observations, labels, batches });

  const columns = {
    time: new Float64Array(epochs.map(({ ticks }) => microseconds(day, ticks))),
    nominal_time: new Float64Array(epochs.map(({ nominalTicks }) => microseconds(day, nominalTicks))),
    power_failure: new Float64Array(epochs.map(({ powerFailure }) => Number(powerFailure))),
    clock_offset_s: new Float64Array(epochs.map(({ clockOffsetS }) => clockOffsetS)),
    complete: new Float64Array(epochs.map(({ complete }) => Number(complete))),
    source: new Float64Array(epochs.map(({ source }) => source)),
    time_rest_ns: new Float64Array(epochs.map(({ ticks }) => restNs(ticks))),
  };
  await writeColumns(commit.file('epochs'), {
    schema: STATION_DAY_TABLES.epochs,
    labels,
    batches: [{ length: epochs.length, columns }],
  });
}
