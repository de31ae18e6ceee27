/** Merges pieces of a station-day so that their order never matters. Where sources overlap, the best gives the row. */
import { groupBy } from '../base/collections.js';
import { byTrackKey, copyRow, emptyTrack, OBSERVABLES, trackKey } from '../gnss/observations/track.js';
import { byRank, combined } from './rank.js';
import type { Source } from './state.js';
import type { DayEpoch, DayTrack, StationDay } from './station-day.js';

/** Called for each row in which a source that lost has another value than the one that is kept. */
export type OnConflict = (kept: Source, lost: Source) => void;

/** A piece's track, with the merged numbers of that piece's epochs and sources. */
interface Contribution {
  track: DayTrack;
  places: Int32Array;
  ranks: number[];
}

function mergeEpochs(pieces: StationDay[], ranks: number[][]): DayEpoch[] {
  const best = new Map<number, DayEpoch>();
  pieces.forEach((piece, index) => {
    for (const epoch of piece.epochs) {
      const source = ranks[index][epoch.source];
      if (source <= (best.get(epoch.nominalTicks)?.source ?? Infinity))
        best.set(epoch.nominalTicks, { ...epoch, source });
    }
  });
  return [...best.values()].sort((a, b) => a.nominalTicks - b.nominalTicks);
}

const NOBODY = 0xffff;

/** `taken` marks epochs where this satellite has named signals, which make inferred ones redundant. */
function mergeTrack(contributions: Contribution[], taken: Uint8Array): DayTrack {
  const { inferred } = contributions[0].track;
  const owner = new Uint16Array(taken.length).fill(NOBODY);
  const eachRow = (visit: (track: DayTrack, row: number, place: number, rank: number) => void): void => {
    for (const { track, places, ranks } of contributions) {
      for (let row = 0; row < track.epoch.length; row++) {
        const place = places[track.epoch[row]];
        if (place >= 0 && !(inferred && taken[place])) visit(track, row, place, ranks[track.source?.[row] ?? 0]);
      }
    }
  };
  eachRow((_track, _row, place, rank) => (owner[place] = Math.min(owner[place], rank)));

  const rowOf = new Int32Array(owner.length);
  let length = 0;
  for (let place = 0; place < owner.length; place++) if (owner[place] !== NOBODY) rowOf[place] = length++;
  const merged = { ...emptyTrack(contributions[0].track, length), source: new Uint16Array(length) };
  eachRow((track, row, place, rank) => {
    if (rank !== owner[place]) return;
    copyRow(track, row, merged, rowOf[place], place);
    merged.source[rowOf[place]] = rank;
    if (!inferred) taken[place] = 1;
  });
  return merged;
}

function differ(a: DayTrack, rowA: number, b: DayTrack, rowB: number): boolean {
  // False where either is missing. Half the last digit of RINEX.
  return OBSERVABLES.some((name) => Math.abs(a[name][rowA] - b[name][rowB]) > 0.0005);
}

/** `contributions` are all that have the merged track's signal, named or inferred. */
function findConflicts(
  merged: DayTrack,
  contributions: Contribution[],
  found: (kept: number, lost: number) => void,
): void {
  const rowAt = new Int32Array(merged.epoch[merged.epoch.length - 1] + 1).fill(-1);
  merged.epoch.forEach((place, row) => (rowAt[place] = row));
  for (const { track, places, ranks } of contributions) {
    for (let row = 0; row < track.epoch.length; row++) {
      const [place, rank] = [places[track.epoch[row]], ranks[track.source?.[row] ?? 0]];
      const kept = place >= 0 && place < rowAt.length ? rowAt[place] : -1;
      if (kept >= 0 && merged.source![kept] !== rank && differ(merged, kept, track, row))
        found(merged.source![kept], rank);
    }
  }
}

/** Merges one satellite at a time and empties the pieces as it goes, so that a 1 Hz day is not held twice. */
export class Merger {
  private readonly merged: StationDay;
  private readonly numbering: Omit<Contribution, 'track'>[];
  private readonly waiting: Map<string, Contribution[]>;

  constructor(
    pieces: StationDay[],
    private readonly onConflict?: OnConflict,
  ) {
    const byHash = groupBy(
      pieces.flatMap((piece) => piece.sources),
      ({ hash }) => hash,
    );
    const sources = [...byHash.values()].map((twins) => twins.reduce(combined)).sort(byRank);
    const rankOf = new Map(sources.map(({ hash }, rank) => [hash, rank]));
    const ranks = pieces.map((piece) => piece.sources.map(({ hash }) => rankOf.get(hash)!));
    const epochs = mergeEpochs(pieces, ranks);
    const placeOf = new Map(epochs.map(({ nominalTicks }, place) => [nominalTicks, place]));
    this.merged = { day: pieces[0].day, sources, epochs, tracks: [] };
    this.numbering = pieces.map((piece, index) => ({
      ranks: ranks[index],
      places: Int32Array.from(piece.epochs, ({ nominalTicks, ticks }) => {
        const place = placeOf.get(nominalTicks)!;
        // Another converter's stamp for the same epoch goes with other ranges, which must not be mixed in.
        return epochs[place].ticks === ticks ? place : -1;
      }),
    }));
    const all = pieces.flatMap((piece, index) => this.contributions(index, piece.tracks.splice(0)));
    this.waiting = groupBy(all, ({ track }) => track.satellite);
  }

  /** Takes all of one satellite's tracks of the first piece, for a piece whose tracks are still on disk. */
  addToFirst(tracks: DayTrack[]): void {
    this.mergeSatellite(tracks[0].satellite, this.contributions(0, tracks));
  }

  finish(): StationDay {
    for (const satellite of this.waiting.keys()) this.mergeSatellite(satellite, []);
    this.merged.tracks.sort(byTrackKey);
    return this.merged;
  }

  private contributions(piece: number, tracks: DayTrack[]): Contribution[] {
    return tracks.map((track) => ({ track, ...this.numbering[piece] }));
  }

  private mergeSatellite(satellite: string, more: Contribution[]): void {
    const all = [...more, ...(this.waiting.get(satellite) ?? [])];
    this.waiting.delete(satellite);
    all.sort((a, b) => Number(a.track.inferred) - Number(b.track.inferred));
    const taken = new Uint8Array(this.merged.epochs.length);
    for (const contributions of groupBy(all, ({ track }) => trackKey(track)).values()) {
      const track = mergeTrack(contributions, taken);
      if (track.epoch.length === 0) continue;
      this.merged.tracks.push(track);
      const rivals = this.onConflict ? all.filter((each) => each.track.signal === track.signal) : [];
      const { sources } = this.merged;
      if (rivals.length > 1)
        findConflicts(track, rivals, (kept, lost) => this.onConflict!(sources[kept], sources[lost]));
    }
  }
}

export function mergePieces(pieces: StationDay[], onConflict?: OnConflict): StationDay {
  return pieces.length === 1 ? pieces[0] : new Merger(pieces, onConflict).finish();
}
