/** What the observation writers take. Times are GPS time. */
import type { EcefM } from '../../gnss/geodesy.js';
import type { SystemLetter } from '../../gnss/systems.js';

export type RinexVersion = 2 | 3 | 4;

export interface WrittenFormat {
  version: RinexVersion;
  hatanaka: boolean;
}

export interface WrittenHeader {
  marker: string;
  receiver: string;
  positionM: EcefM;
  intervalS?: number;
  comments?: readonly string[];
  /** By satellite: `{ R01: 1, R02: -4 }`. RINEX 2 has no place for them. */
  glonassChannels?: Readonly<Record<string, number>>;
  /** `{ G: ['C1C', 'L1C'] }`. For RINEX 2, give every system the same list of two-character types. */
  types: Partial<Record<SystemLetter, readonly string[]>>;
}

/** One entry per type of the satellite's system. NaN is blank, and a blank value has blank flags. */
export interface WrittenRecord {
  satellite: string;
  /** Rounded to thousandths. */
  values: ArrayLike<number>;
  lli: ArrayLike<number>;
  ssi: ArrayLike<number>;
}

/** An epoch is encoded before the next is asked for, so a producer may reuse its arrays. */
export interface WrittenEpoch {
  day: number;
  /** 100 ns units into the day. */
  ticks: number;
  /** 0 and 1 carry `records`; the events 2 to 5 carry `comments`. */
  flag: number;
  /** Rounded to 1 ns in RINEX 2 and to 1 ps later. */
  clockOffsetS?: number;
  records: readonly WrittenRecord[];
  comments?: readonly string[];
}

export interface EpochEncoder {
  observations(epoch: WrittenEpoch): void;
  /** `lines` start with the event's epoch line. */
  event(lines: string[]): void;
}
