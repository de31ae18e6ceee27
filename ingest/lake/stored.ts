/** A station-day's recorded tables, back from Parquet without loss. */
import { copyFileSync, linkSync } from 'node:fs';
import { join } from 'node:path';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { emptyTrack, NO_FLAG, OBSERVABLES, trackKey, type TrackName } from '../formats/observations/series.js';
import { completePending } from './commit.js';
import { literal } from './database.js';
import type { Lake } from './lake.js';
import { Merger } from './merge.js';
import { readRows, scanNumbers } from './parquet.js';
import { plainParquet } from './products.js';
import { exactValueSql } from './recorded.js';
import { readState, type StationDayState } from './state.js';
import type { DayEpoch, DayTrack, StationDay } from './station-day.js';

/** Links the recorded files into `folder`, where no rival can replace them. False if one already has. */
export function pinRecorded(lake: Lake, state: StationDayState, folder: string): boolean {
  for (const table of ['observations', 'epochs']) {
    const [from, to] = [lake.stationDayFile(table, state), join(folder, `${table}.parquet`)];
    try {
      linkSync(from, to);
    } catch {
      copyFileSync(from, to);
    }
  }
  completePending(lake, state);
  return readState(lake, state)?.revision === state.revision;
}

/** The pinned station-day with `pieces` merged in. */
export async function readPinned(folder: string, state: StationDayState, pieces: StationDay[]): Promise<StationDay> {
  const { day, sources } = state;
  const from = (table: string): string => plainParquet([join(folder, `${table}.parquet`)]);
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

  const stored: StationDay = { day, sources, epochs, tracks: [] };
  const merger = pieces.length > 0 ? new Merger([stored, ...pieces]) : undefined;
  await scanSatellites(from('observations'), [ticks, source], epochs, (tracks) =>
    merger ? merger.addToFirst(tracks) : stored.tracks.push(...tracks),
  );
  return merger?.finish() ?? stored;
}

/** Relies on the order in which the file was written: tracks by name, each in time order. */
async function scanSatellites(
  from: string,
  ticksAndSource: string[],
  epochs: DayEpoch[],
  take: (tracks: DayTrack[]) => void,
): Promise<void> {
  const names = await readRows<TrackName & { rows: number }>(
    `SELECT satellite, signal, inferred, count(*)::INTEGER AS rows, min(file_row_number) AS first
     FROM ${from} GROUP BY ALL ORDER BY first`,
  );
  const flags = ['lli', 'ssi'].map((name) => `coalesce(${name}, ${NO_FLAG})`);
  const columns = [...ticksAndSource, ...flags, ...OBSERVABLES.map(exactValueSql)];
  const tracks: Required<DayTrack>[] = [];
  let [current, filled, place] = [0, 0, 0];
  await scanNumbers(columns, from, ([ticks, source, lli, ssi, ...values], rows) => {
    for (let row = 0; row < rows;) {
      const name = names[current];
      if (filled === 0) tracks.push({ ...emptyTrack(name, name.rows), source: new Uint16Array(name.rows) });
      const track = tracks[tracks.length - 1];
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
      if (filled < name.rows) continue;
      [current, filled, place] = [current + 1, 0, 0];
      if (names[current]?.satellite !== name.satellite) take(tracks.splice(0));
    }
  });
}
