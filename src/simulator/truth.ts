/** What the simulator put into a station-day, counted as it went and never by reading a file back. */
import type { EcefM } from '../gnss/geodesy.js';

/** Counts and slips cover the epochs at or above this elevation. */
export const TRUTH_MASK_DEG = 10;

export interface SlipTruth {
  gpsS: number;
  /** The change of the phase's integer ambiguity. */
  cycles: number;
  flagged: boolean;
}

/** A band's primary signal. An observation is at most one of missing, flagged and unflagged. */
export interface BandTruth {
  band: string;
  /** As RINEX 3 names it, also for a RINEX 2 file. */
  signal: string;
  observations: number;
  missing: number;
  flagged: number;
  unflagged: number;
  slips: SlipTruth[];
}

/** Both delay the code: they are added to the pseudorange. */
export interface BiasTruth {
  signal: string;
  satelliteNs: number;
  receiverNs: number;
}

export interface SatelliteTruth {
  satellite: string;
  block: string;
  generation: string;
  /** Epochs above the mask, and those of them with no observable. */
  expected: number;
  outages: number;
  bands: BandTruth[];
  biases: BiasTruth[];
}

export interface StationDayTruth {
  station: string;
  day: number;
  path: string;
  positionM: EcefM;
  epochs: number;
  /** Those with any record in the file. */
  satellites: SatelliteTruth[];
}
