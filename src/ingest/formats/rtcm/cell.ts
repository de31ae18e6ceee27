/** An observation message, legacy or MSM, before its time is placed and its ranges are turned into cycles. */
import type { LockTime } from '../stream/lock-times.js';

export interface Cell {
  satellite: string;
  signal: string;
  glonassChannel?: number;
  codeM: number;
  phaseM: number;
  rateMS: number;
  snrDbHz: number;
  lock: LockTime;
  halfCycle: boolean;
  /** Legacy messages only: the pseudorange that the phase is given against. */
  baseM?: number;
}

export interface Stamp {
  /** A day or a week. */
  periodS: number;
  /** The whole time that is nearest to `nearGpsS`. */
  place(nearGpsS: number): number;
}

export interface ObservationMessage {
  stamp: Stamp;
  /** More messages of this epoch follow. */
  more: boolean;
  cells: Cell[];
}
