/** What the detector reads: one satellite's signals over a station's list of epochs. */
import { areFarApart } from '../combinations.js';

/** NaN is missing. */
export interface PhaseSignal {
  frequencyHz: number;
  /** Each row's place in the list of epochs, rising. */
  epoch: Int32Array;
  /** Cycles. */
  phase: Float64Array;
  /** Metres. */
  code: Float64Array;
}

export interface SatellitePhases {
  /** Best first, at most 32. Signal n has bit n in every mask. */
  signals: readonly PhaseSignal[];
  /** By epoch: the signals on which the receiver reported a loss of lock. */
  flagBits: Uint32Array;
}

export interface Timeline {
  /** Each epoch's nominal time, rising. */
  timeS: Float64Array;
  /** The usual spacing. */
  intervalS: number;
}

/** The longest time between two phases over which a step is still looked for. Beyond it a new pass begins. */
export function longestGapS(intervalS: number): number {
  return Math.max(60, Math.min(6.5 * intervalS, 600), 1.5 * intervalS);
}

function hasPhase({ phase }: PhaseSignal): boolean {
  for (let row = 0; row < phase.length; row++) if (!Number.isNaN(phase[row])) return true;
  return false;
}

/** Places in `signals` of every two carriers that have phase: those far apart first, then by rank. */
export function carrierPairs(signals: readonly PhaseSignal[]): [a: number, b: number][] {
  const usable = [...signals.keys()].filter((n) => signals[n].frequencyHz > 0 && hasPhase(signals[n]));
  const far: [number, number][] = [];
  const near: [number, number][] = [];
  for (const a of usable) {
    for (const b of usable) {
      const aHz = signals[a].frequencyHz;
      const bHz = signals[b].frequencyHz;
      if (a < b && aHz !== bHz) (areFarApart(aHz, bHz) ? far : near).push([a, b]);
    }
  }
  return [...far, ...near];
}

/** The best two signals that are far apart in frequency, if there are such. */
export function leadingPair(signals: readonly PhaseSignal[]): [a: number, b: number] | undefined {
  return carrierPairs(signals).find(([a, b]) => areFarApart(signals[a].frequencyHz, signals[b].frequencyHz));
}
