/** A station-day's recorded tables, back from Parquet without loss. */
import { copyFileSync, linkSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../base/errors.js';
import { emptyTrack, NO_FLAG, OBSERVABLES, trackKey, type TrackName } from '../gnss/observations/track.js';
import { completePending } from './commit.js';
import { damageError } from './damage.js';
import type { Lake } from './lake.js';
import { Merger, type OnConflict } from './merge.js';
import { readGroups, type RowGroup } from './parquet/read/file.js';
import { readRuns, type RunPart } from './parquet/read/runs.js';
import { exactValue } from './recorded-write.js';
import { readState, type StationDayState } from './state.js';
import { microseconds, type DayEpoch, type DayTrack, type StationDay } from './station-day.js';
import { RECORDED_TABLES } from './tables.js';

/** Links the recorded files into `folder`, where no rival can replace them. False if one already has. */
function pinRecorded(lake: Lake, state: StationDayState, folder: string): boolean {
  for (const table of RECORDED_TABLES) {
    const [from, to] = [lake.stationDayFile(table, state), join(folder, `${table}.parquet`)];
    try {
      linkSync(from, to);
    } catch {
      copyFileSync(from, to);
    }
  }
  completePending(lake, state);
  return readState(lake, state)?.revision === (state.apart ?? state).revision;
}

/** Each of the group's source labels as a place in the state's list. */
function sourcePlaces(group: RowGroup, { sources }: StationDayState): number[] {
  return group.labels('source').map((label) => sources.findIndex(({ hash }) => hash === label));
}

function readEpochs(path: string, state: StationDayState): DayEpoch[] {
  const { day } = state;
  const epochs: DayEpoch[] = [];
  for (const group of readGroups(path, 'epochs')) {
    const names = ['time', 'time_rest_ns', 'nominal_time', 'power_failure', 'clock_offset_s', 'complete', 'source'];
    const [timeUs, restNs, nominalUs, failure, clockS, complete, source] = names.map((name) => group.column(name));
    const places = sourcePlaces(group, state);
    for (let row = 0; row < group.length; row++) {
      epochs.push({
        day,
        ticks: (timeUs[row] - microseconds(day, 0)) * 10 + (restNs[row] || 0) / 100,
        nominalTicks: (nominalUs[row] - microseconds(day, 0)) * 10,
        powerFailure: failure[row] === 1,
        clockOffsetS: clockS[row],
        complete: complete[row] === 1,
        source: places[source[row]],
      });
    }
  }
  return epochs;
}

const TRACK_KEYS = ['satellite', 'signal', 'inferred'];

function nameOf(part: RunPart): TrackName {
  const inferred = part.group.column('inferred')[part.start] === 1;
  return { satellite: part.text('satellite'), signal: part.text('signal'), inferred };
}

function countTrackRows(path: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const part of readRuns(path, 'observations', TRACK_KEYS)) {
    const key = trackKey(nameOf(part));
    counts.set(key, (counts.get(key) ?? 0) + part.end - part.start);
  }
  return counts;
}

function copyValues({ group, start, end }: RunPart, track: DayTrack, at: number): void {
  for (const name of OBSERVABLES) {
    const values = track[name].subarray(at, at + end - start);
    if (group.isEmpty(name)) values.fill(NaN);
    else values.set(group.column(name).subarray(start, end));
    if (group.isEmpty(`${name}_rest`)) continue;
    const rests = group.column(`${name}_rest`);
    for (let row = start; row < end; row++) values[row - start] = exactValue(values[row - start], rests[row]);
  }
}

/** Each row's epoch, source and flags. False if a row has no epoch. */
function copyMarks(
  part: RunPart,
  track: Required<DayTrack>,
  at: number,
  stampsUs: Float64Array,
  places: number[],
): boolean {
  const { group, start, end } = part;
  const [timeUs, source, lli, ssi] = ['time', 'source', 'lli', 'ssi'].map((name) => group.column(name));
  for (let row = start, epoch = at > 0 ? track.epoch[at - 1] + 1 : 0; row < end; row++, at++) {
    while (epoch < stampsUs.length && stampsUs[epoch] !== timeUs[row]) epoch++;
    if (epoch === stampsUs.length) return false;
    track.epoch[at] = epoch++;
    track.source[at] = places[source[row]];
    track.lli[at] = Number.isNaN(lli[row]) ? NO_FLAG : lli[row];
    track.ssi[at] = Number.isNaN(ssi[row]) ? NO_FLAG : ssi[row];
  }
  return true;
}

/** One satellite's tracks at a time. Relies on the order of the file: tracks by name, each in time order. */
function* readTracks(path: string, state: StationDayState, epochs: DayEpoch[]): Generator<DayTrack[]> {
  const counts = countTrackRows(path);
  const stampsUs = new Float64Array(epochs.map(({ day, ticks }) => microseconds(day, ticks)));
  let tracks: Required<DayTrack>[] = [];
  let filled = 0;
  for (const part of readRuns(path, 'observations', TRACK_KEYS)) {
    if (filled === 0) {
      const name = nameOf(part);
      if (tracks.length > 0 && tracks[0].satellite !== name.satellite) {
        yield tracks;
        tracks = [];
      }
      const rows = counts.get(trackKey(name))!;
      tracks.push({ ...emptyTrack(name, rows), source: new Uint16Array(rows) });
    }
    const track = tracks[tracks.length - 1];
    copyValues(part, track, filled);
    if (!copyMarks(part, track, filled, stampsUs, sourcePlaces(part.group, state))) {
      throw damageError(path, `${trackKey(track)} is out of order or has no epoch`);
    }
    filled = (filled + part.end - part.start) % track.epoch.length;
  }
  if (tracks.length > 0) yield tracks;
}

/** The pinned station-day with `pieces` merged in. */
function readPinned(folder: string, state: StationDayState, pieces: StationDay[], onConflict?: OnConflict): StationDay {
  const epochs = readEpochs(join(folder, 'epochs.parquet'), state);
  const stored: StationDay = { day: state.day, sources: state.sources, epochs, tracks: [] };
  const merger = pieces.length > 0 ? new Merger([stored, ...pieces], onConflict) : undefined;
  for (const tracks of readTracks(join(folder, 'observations.parquet'), state, epochs)) {
    if (merger) merger.addToFirst(tracks);
    else stored.tracks.push(...tracks);
  }
  return merger?.finish() ?? stored;
}

/** The station-day with `pieces` merged in; undefined if a rival has replaced it. `folder` is for scratch. */
export function readRecorded(
  lake: Lake,
  state: StationDayState,
  folder: string,
  pieces: StationDay[] = [],
  onConflict?: OnConflict,
): StationDay | undefined {
  if (!pinRecorded(lake, state, folder)) return undefined;
  try {
    return readPinned(folder, state, pieces, onConflict);
  } catch (cause) {
    const inLake = (text: string, table: string): string =>
      text.replaceAll(join(folder, `${table}.parquet`), () => lake.stationDayFile(table, state));
    throw new Error(RECORDED_TABLES.reduce(inLake, messageOf(cause)), { cause });
  }
}
