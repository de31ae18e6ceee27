/** A station-day in memory, and how a file's segment is cut into them. */
import { nominalTicks, samplingIntervalS } from '../gnss/observations/sampling.js';
import type { Segment } from '../gnss/observations/site.js';
import {
  copyRow,
  countRows,
  emptyTrack,
  sliceTrack,
  TRACK_COLUMNS,
  trackKey,
  type Epoch,
  type Track,
} from '../gnss/observations/track.js';
import { SECONDS_PER_DAY, TICKS_PER_DAY, TICKS_PER_SECOND } from '../gnss/time.js';
import { shortHash } from './files.js';
import type { Source, SourceFile } from './state.js';

/** `ticks` counts from the start of the day that the nominal time falls in, so it may be just below zero. */
export interface DayEpoch extends Epoch {
  nominalTicks: number;
  /** The place in `sources` of the file that gave the time. */
  source: number;
}

export interface DayTrack extends Track {
  /** Each row's place in `sources`; absent where there is one source. */
  source?: Uint16Array;
}

/** Epochs are in time order, one for each nominal time; tracks are sorted by name and their rows by epoch. */
export interface StationDay {
  day: number;
  sources: Source[];
  epochs: DayEpoch[];
  tracks: DayTrack[];
}

export function nominalGpsS({ day, nominalTicks }: DayEpoch): number {
  return day * SECONDS_PER_DAY + nominalTicks / TICKS_PER_SECOND;
}

/** Whole microseconds from 1970, rounded down. */
export function microseconds(day: number, ticks: number): number {
  return day * SECONDS_PER_DAY * 1e6 + Math.floor(ticks / 10);
}

function placeInDay(epoch: Epoch, intervalS: number): DayEpoch {
  const nominal = nominalTicks(epoch.ticks, intervalS);
  const carry = Math.floor(nominal / TICKS_PER_DAY);
  const ticks = epoch.ticks - carry * TICKS_PER_DAY;
  const { powerFailure, clockOffsetS, complete } = epoch;
  const day = epoch.day + carry;
  return { day, ticks, nominalTicks: nominal % TICKS_PER_DAY, powerFailure, clockOffsetS, complete, source: 0 };
}

/** The track's rows under new epoch numbers (−1 leaves a row out), in order; of repeats the first stays. */
function renumber(track: Track, places: Int32Array): Track {
  const rows = [...track.epoch.keys()].filter((row) => places[track.epoch[row]] >= 0);
  rows.sort((a, b) => places[track.epoch[a]] - places[track.epoch[b]] || a - b);
  const result = emptyTrack(track, rows.length);
  let length = 0;
  for (const row of rows) {
    const place = places[track.epoch[row]];
    if (length === 0 || result.epoch[length - 1] !== place) copyRow(track, row, result, length++, place);
  }
  return sliceTrack(result, 0, length);
}

function firstRowFrom(track: Track, epoch: number): number {
  const row = track.epoch.findIndex((value) => value >= epoch);
  return row < 0 ? track.epoch.length : row;
}

type DayData = Pick<StationDay, 'epochs' | 'tracks'> & { repeatedRows: number };

/** The usual case, epochs that only go forward: days are slices, and no values are copied. */
function sliceDay(all: DayEpoch[], tracks: Track[], day: number): DayData {
  const first = all.findIndex((epoch) => epoch.day === day);
  const end = all.findLastIndex((epoch) => epoch.day === day) + 1;
  if (end - first === all.length) return { epochs: all, tracks, repeatedRows: 0 };
  const slices = tracks.map((track) => sliceTrack(track, firstRowFrom(track, first), firstRowFrom(track, end)));
  for (const slice of first > 0 ? slices : []) slice.epoch = slice.epoch.map((epoch) => epoch - first);
  return { epochs: all.slice(first, end), tracks: slices, repeatedRows: 0 };
}

function sortDay(all: DayEpoch[], tracks: Track[], day: number): DayData {
  const order = [...all.keys()].filter((index) => all[index].day === day);
  order.sort((a, b) => all[a].nominalTicks - all[b].nominalTicks || a - b);
  const places = new Int32Array(all.length).fill(-1);
  const epochs: DayEpoch[] = [];
  for (const index of order) {
    if (epochs.at(-1)?.nominalTicks !== all[index].nominalTicks) epochs.push(all[index]);
    // A repeat stamped at another instant measured other ranges, so it cannot fill the first one's holes.
    if (epochs.at(-1)!.ticks === all[index].ticks) places[index] = epochs.length - 1;
  }
  const sorted = tracks.map((track) => renumber(track, places));
  const read = tracks.reduce((sum, { epoch }) => epoch.reduce((n, at) => n + Number(all[at].day === day), sum), 0);
  return { epochs, tracks: sorted, repeatedRows: read - countRows(sorted) };
}

function* contentOf({ site }: Segment, { epochs, tracks }: DayData): Generator<string | NodeJS.ArrayBufferView> {
  const { marker, markerNumber, receiver, receiverSerial, firmware, antenna, positionM, snrUnit } = site;
  yield JSON.stringify([marker, markerNumber, receiver, receiverSerial, firmware, antenna, positionM, snrUnit]);
  yield JSON.stringify([epochs[0].day, Object.entries(site.glonassChannels).sort()]);
  yield new Float64Array(epochs.map(({ clockOffsetS }) => (Number.isNaN(clockOffsetS) ? Infinity : clockOffsetS)));
  yield new Float64Array(epochs.map(({ ticks }) => ticks));
  yield new Uint8Array(epochs.map(({ powerFailure, complete }) => Number(powerFailure) * 2 + Number(complete)));
  for (const track of tracks) {
    yield trackKey(track);
    for (const column of TRACK_COLUMNS) yield track[column];
  }
}

/** One station-day for each GPS day in which the segment has observations. */
export function* splitIntoDays(segment: Segment, file: SourceFile): Generator<StationDay> {
  const intervalS = samplingIntervalS(segment.epochs);
  const all = segment.epochs.map((epoch) => placeInDay(epoch, intervalS));
  const goesForward = all.every((epoch, index) => index === 0 || nominalGpsS(epoch) > nominalGpsS(all[index - 1]));
  for (const day of new Set(all.map((epoch) => epoch.day))) {
    const data = (goesForward ? sliceDay : sortDay)(all, segment.tracks, day);
    data.tracks = data.tracks.filter((track) => track.epoch.length > 0);
    if (data.tracks.length === 0) continue;
    const { epochs, tracks, repeatedRows } = data;
    const source: Source = {
      ...file,
      hash: shortHash(contentOf(segment, data)),
      site: segment.site,
      inferred: tracks.every((track) => track.inferred),
      rows: countRows(tracks),
      repeatedRows,
    };
    yield { day, sources: [source], epochs, tracks };
  }
}
