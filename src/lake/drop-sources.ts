/** Takes sources out of a station-day in memory. */
import { copyRow, emptyTrack } from '../gnss/observations/track.js';
import type { Source } from './state.js';
import type { DayEpoch, DayTrack, StationDay } from './station-day.js';

const GONE = -1;

/** How many of the rows each source gave. */
function rowsBySource({ sources, tracks }: StationDay): number[] {
  const counts = sources.map(() => 0);
  for (const { epoch, source } of tracks) for (let row = 0; row < epoch.length; row++) counts[source?.[row] ?? 0]++;
  return counts;
}

/** An epoch whose source goes passes to the best one that has rows there, without the old one's clock offset. */
function passEpochs({ epochs, tracks }: StationDay, places: number[]): (DayEpoch | undefined)[] {
  const heirs = epochs.map(() => Infinity);
  for (const { epoch, source } of tracks) {
    for (let row = 0; row < epoch.length; row++) {
      const place = places[source?.[row] ?? 0];
      if (place !== GONE) heirs[epoch[row]] = Math.min(heirs[epoch[row]], place);
    }
  }
  return epochs.map((epoch, at) => {
    if (places[epoch.source] !== GONE) return { ...epoch, source: places[epoch.source] };
    return Number.isFinite(heirs[at]) ? { ...epoch, source: heirs[at], clockOffsetS: NaN } : undefined;
  });
}

function keptRows(track: DayTrack, places: number[], epochPlaces: number[]): DayTrack {
  const placeOf = (row: number): number => places[track.source?.[row] ?? 0];
  const rows = [...track.epoch.keys()].filter((row) => placeOf(row) !== GONE);
  const kept = { ...emptyTrack(track, rows.length), source: Uint16Array.from(rows, placeOf) };
  rows.forEach((row, at) => copyRow(track, row, kept, at, epochPlaces[track.epoch[row]]));
  return kept;
}

/** `data` is used up, track by track, so that a 1 Hz day is not held twice. */
function drop(data: StationDay, isGone: (source: Source, place: number) => boolean): StationDay {
  const sources = data.sources.filter((source, place) => !isGone(source, place));
  if (sources.length === data.sources.length) return data;
  const places = data.sources.map((source) => sources.indexOf(source));
  const epochs = passEpochs(data, places);
  let count = 0;
  const epochPlaces = epochs.map((epoch) => (epoch ? count++ : GONE));
  const tracks: DayTrack[] = [];
  for (let track; (track = data.tracks.shift());) tracks.push(keptRows(track, places, epochPlaces));
  return {
    day: data.day,
    sources,
    epochs: epochs.filter((epoch) => epoch !== undefined),
    tracks: tracks.filter(({ epoch }) => epoch.length > 0),
  };
}

/** Drops those of `hashes` that give no row any more. */
export function withoutIdle(data: StationDay, hashes: string[]): StationDay {
  if (hashes.length === 0) return data;
  const counts = rowsBySource(data);
  return drop(data, ({ hash }, place) => hashes.includes(hash) && counts[place] === 0);
}

/** Rows that lost to these sources were never stored, so a source that may have had some becomes incomplete. */
export function withoutSources(data: StationDay, hashes: string[]): StationDay {
  const counts = rowsBySource(data);
  const best = data.sources.findIndex(({ hash }) => hashes.includes(hash));
  if (best < 0) return data;
  const isOutranked = ({ inferred }: Source, place: number): boolean => place > best || inferred;
  const sources = data.sources.map((source, place) =>
    isOutranked(source, place) && counts[place] < source.rows ? { ...source, incomplete: true } : source,
  );
  return drop({ ...data, sources }, ({ hash }) => hashes.includes(hash));
}
