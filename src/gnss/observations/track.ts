/** Decoded observations: a list of epochs, and one run of columns for each satellite and signal. NaN is missing. */
import { firstWhere } from '../../base/collections.js';

export const OBSERVABLES = ['code', 'phase', 'doppler', 'snr'] as const;
export type Observable = (typeof OBSERVABLES)[number];

/** A blank LLI or SSI. */
export const NO_FLAG = 255;

export interface TrackName {
  satellite: string;
  signal: string;
  /** The file did not name the tracking mode (RINEX 2), so the signal's letter is the usual one for its type. */
  inferred: boolean;
}

export interface Track extends TrackName {
  /** Each row's place in the list of epochs. */
  epoch: Int32Array;
  /** Metres. */
  code: Float64Array;
  /** Cycles. */
  phase: Float64Array;
  /** Hertz. */
  doppler: Float64Array;
  /** In the receiver's own unit. */
  snr: Float64Array;
  lli: Uint8Array;
  ssi: Uint8Array;
}

export const TRACK_COLUMNS = ['epoch', ...OBSERVABLES, 'lli', 'ssi'] as const;

export interface Epoch {
  /** GPS time, as a day and the 100 ns ticks since that day began. */
  day: number;
  ticks: number;
  powerFailure: boolean;
  /** The receiver clock offset as the file gives it; never applied. */
  clockOffsetS: number;
  /** False if a damaged record was left out, so that a satellite's absence here proves nothing. */
  complete: boolean;
}

/** The columns share one block of memory: a day has hundreds of tracks, and each block costs the collector time. */
export function emptyTrack({ satellite, signal, inferred }: TrackName, rows: number): Track {
  const memory = new ArrayBuffer(38 * rows);
  return {
    satellite,
    signal,
    inferred,
    epoch: new Int32Array(memory, 32 * rows, rows),
    code: new Float64Array(memory, 0, rows),
    phase: new Float64Array(memory, 8 * rows, rows),
    doppler: new Float64Array(memory, 16 * rows, rows),
    snr: new Float64Array(memory, 24 * rows, rows),
    lli: new Uint8Array(memory, 36 * rows, rows),
    ssi: new Uint8Array(memory, 37 * rows, rows),
  };
}

/** Rows `start` to `end`, sharing memory with `track`. */
export function sliceTrack(track: Track, start: number, end: number): Track {
  return {
    satellite: track.satellite,
    signal: track.signal,
    inferred: track.inferred,
    epoch: track.epoch.subarray(start, end),
    code: track.code.subarray(start, end),
    phase: track.phase.subarray(start, end),
    doppler: track.doppler.subarray(start, end),
    snr: track.snr.subarray(start, end),
    lli: track.lli.subarray(start, end),
    ssi: track.ssi.subarray(start, end),
  };
}

export function copyRow(from: Track, fromRow: number, to: Track, toRow: number, epoch: number): void {
  to.epoch[toRow] = epoch;
  to.code[toRow] = from.code[fromRow];
  to.phase[toRow] = from.phase[fromRow];
  to.doppler[toRow] = from.doppler[fromRow];
  to.snr[toRow] = from.snr[fromRow];
  to.lli[toRow] = from.lli[fromRow];
  to.ssi[toRow] = from.ssi[fromRow];
}

export function trackKey({ satellite, signal, inferred }: TrackName): string {
  return `${satellite} ${signal}${inferred ? ' inferred' : ''}`;
}

export function byTrackKey(a: TrackName, b: TrackName): number {
  const [first, second] = [trackKey(a), trackKey(b)];
  return Number(first > second) - Number(first < second);
}

export function countRows(tracks: Track[]): number {
  return tracks.reduce((sum, track) => sum + track.epoch.length, 0);
}

export function countPresent(values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) count++;
  return count;
}

/** Bit 0 of the LLI: lock was lost since the previous epoch. */
export function lostLock(lli: number): boolean {
  return lli !== NO_FLAG && (lli & 1) === 1;
}

/** NaN if the track has no code at that place in the list of epochs. */
export function codeAt({ epoch, code }: Track, wanted: number): number {
  const row = firstWhere(epoch.length, (at) => epoch[at] >= wanted);
  return epoch[row] === wanted ? code[row] : NaN;
}
