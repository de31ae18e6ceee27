/** A station-day's observations and epochs, to Parquet without loss. */
import { NO_FLAG, OBSERVABLES } from '../formats/observations/series.js';
import type { Commit } from './commit.js';
import { writeColumns, type Batch } from './parquet.js';
import { microseconds, type DayEpoch, type StationDay } from './station-day.js';
import { STATION_DAY_TABLES } from './tables.js';

const restNs = (ticks: number): number => (ticks - Math.floor(ticks / 10) * 10) * 100 || NaN;

/** What three decimals leave out of a value that a scale factor gave more. */
function restOf(value: number): number {
  const thousandths = Math.floor(value * 1000 + 0.5);
  return thousandths / 1000 === value ? NaN : (Math.round(value * 1e6) - thousandths * 1000) / 1e6;
}

/** A stored observable as a double, with the digits in its `_rest` column put back. */
export function exactValueSql(name: string): string {
  return `CASE WHEN ${name}_rest IS NULL THEN ${name}::DOUBLE ELSE round(${name}::DOUBLE + ${name}_rest, 6) END`;
}

function hasRest(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(restOf(values[row]))) return true;
  return false;
}

function gather(values: Float64Array, indices: Int32Array): Float64Array {
  const result = new Float64Array(indices.length);
  for (let row = 0; row < indices.length; row++) result[row] = values[indices[row]];
  return result;
}

function flagsOrNull(flags: Uint8Array): Float64Array {
  const result = new Float64Array(flags.length);
  for (let row = 0; row < flags.length; row++) result[row] = flags[row] === NO_FLAG ? NaN : flags[row];
  return result;
}

function* observationBatches({ day, epochs, tracks }: StationDay, labels: Record<string, string[]>): Generator<Batch> {
  const timesUs = Float64Array.from(epochs, ({ ticks }) => microseconds(day, ticks));
  const restsNs = Float64Array.from(epochs, ({ ticks }) => restNs(ticks));
  const hasTimeRest = restsNs.some((rest) => rest > 0);
  const withRest = OBSERVABLES.filter((name) => tracks.some((track) => hasRest(track[name])));
  for (const track of tracks) {
    const { epoch, code, phase, doppler, snr } = track;
    const columns: Batch['columns'] = {
      time: gather(timesUs, epoch),
      satellite: labels.satellite.indexOf(track.satellite),
      signal: labels.signal.indexOf(track.signal),
      code,
      phase,
      doppler,
      snr,
      lli: flagsOrNull(track.lli),
      ssi: flagsOrNull(track.ssi),
      inferred: Number(track.inferred),
      source: track.source ? new Float64Array(track.source) : 0,
    };
    if (hasTimeRest) columns.time_rest_ns = gather(restsNs, epoch);
    for (const name of withRest) columns[`${name}_rest`] = track[name].map(restOf);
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

  const column = (pick: (epoch: DayEpoch) => number | boolean): Float64Array =>
    Float64Array.from(epochs, (epoch) => Number(pick(epoch)));
  const columns = {
    time: column((epoch) => microseconds(day, epoch.ticks)),
    nominal_time: column((epoch) => microseconds(day, epoch.nominalTicks)),
    power_failure: column((epoch) => epoch.powerFailure),
    clock_offset_s: column((epoch) => epoch.clockOffsetS),
    complete: column((epoch) => epoch.complete),
    source: column((epoch) => epoch.source),
    time_rest_ns: column((epoch) => restNs(epoch.ticks)),
  };
  await writeColumns(commit.file('epochs'), {
    schema: STATION_DAY_TABLES.epochs,
    labels,
    batches: [{ length: epochs.length, columns }],
  });
}
