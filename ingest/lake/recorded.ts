/** A station-day's observations and epochs, to Parquet and back without loss. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { emptyTrack, NO_FLAG, OBSERVABLES, trackKey, byTrackKey } from '../formats/observations/series.js';
import type { TrackName } from '../formats/observations/series.js';
import type { Commit } from './commit.js';
import { fileList, literal } from './database.js';
import type { Lake } from './lake.js';
import { readRows, scanNumbers, writeColumns, type Batch } from './parquet.js';
import type { StationDayState } from './state.js';
import { microseconds, type DayEpoch, type DayTrack, type StationDay } from './station-day.js';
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

export async function readStationDay(lake: Lake, state: StationDayState): Promise<StationDay> {
  const { day, sources } = state;
  const from = (table: string): string =>
    `read_parquet(${fileList([lake.stationDayFile(table, state)])}, hive_partitioning = false)`;
  const ticksOf = (time: string): string => `(epoch_us(${time}) - ${day * SECONDS_PER_DAY * 1e6}) * 10`;
  const ticks = `${ticksOf('time')} + coalesce(time_rest_ns, 0) // 100`;
  const source = `enum_code(source::ENUM(${sources.map(({ hash }) => literal(hash)).join(', ')}))`;

  const epochs: DayEpoch[] = [];
  const epochColumns = [ticks, ticksOf('nominal_time'), 'power_failure', 'clock_offset_s', 'complete', source];
  await scanNumbers(epochColumns, from('epochs'), ([ticks, nominal, failure, clock, complete, source], rows) => {
    for (let row = 0; row < rows; row++) {
      epochs.push({
        day,
        ticks: ticks[row],
        nominalTicks: nominal[row],
        powerFailure: failure[row] === 1,
        clockOffsetS: clock[row],
        complete: complete[row] === 1,
        source: source[row],
      });
    }
  });
  return { day, sources, epochs, tracks: await readTracks(from('observations'), epochs, ticks, source) };
}

/** Relies on the order in which the file was written: track by track, each in time order. */
async function readTracks(from: string, epochs: DayEpoch[], ticks: string, source: string): Promise<DayTrack[]> {
  const names = await readRows<TrackName & { rows: number }>(
    `SELECT satellite, signal, inferred, count(*)::INTEGER AS rows, min(file_row_number) AS first
     FROM ${from} GROUP BY ALL ORDER BY first`,
  );
  const tracks = names.map((name) => ({ ...emptyTrack(name, name.rows), source: new Uint16Array(name.rows) }));
  const measured = OBSERVABLES.map(exactValueSql);
  const flags = ['lli', 'ssi'].map((name) => `coalesce(${name}, ${NO_FLAG})`);
  let [current, filled, place] = [0, 0, 0];
  await scanNumbers([ticks, source, ...flags, ...measured], from, ([ticks, source, lli, ssi, ...values], rows) => {
    for (let row = 0; row < rows;) {
      const track = tracks[current];
      const end = Math.min(rows, row + track.epoch.length - filled);
      OBSERVABLES.forEach((name, index) => track[name].set(values[index].subarray(row, end), filled));
      for (; row < end; row++, filled++) {
        while (place < epochs.length && epochs[place].ticks !== ticks[row]) place++;
        if (place === epochs.length) throw new Error(`${trackKey(track)} in ${from} is out of order or has no epoch.`);
        track.epoch[filled] = place;
        track.source[filled] = source[row];
        track.lli[filled] = lli[row];
        track.ssi[filled] = ssi[row];
      }
      if (filled === track.epoch.length) [current, filled, place] = [current + 1, 0, 0];
    }
  });
  return tracks.sort(byTrackKey);
}
