/** What a check of the lake found, and what a repair would do about it. */
import type { Condition } from '../checksums.js';
import { isSealed } from '../damage.js';
import type { Lost } from '../inventory.js';
import type { Lake, StationDayId } from '../lake.js';
import { nameInLake } from '../products/records.js';

export type Remedy = 'rebuild' | 'restore' | 'delete' | 'ingest again';

export interface Damage {
  /** From the lake's root. */
  file: string;
  problem: string;
  remedy: Remedy;
}

/** Numbers of files. */
export interface Tally {
  /** They match their checksums. */
  sound: number;
  /** They match checksums that a repair took, some time after they were written. */
  late: number;
  /** Another program rewrote them, with the same values. */
  rewritten: number;
  /** They can be read, but have no checksum: a changed value would not show. */
  unchecked: number;
  /** Small records that never have a checksum, and are valid JSON. */
  parsed: number;
}

export class Findings {
  readonly tally: Tally = { sound: 0, late: 0, rewritten: 0, unchecked: 0, parsed: 0 };
  readonly damaged: Damage[] = [];
  /** Mends that touch one file each, and come first. */
  readonly mends: (() => void)[] = [];
  readonly lostProducts: string[] = [];
  readonly lostStationDays: StationDayId[] = [];
  readonly lostSources: Lost[] = [];
  readonly toRebuild: StationDayId[] = [];

  constructor(readonly lake: Lake) {}

  add(path: string, problem: string, remedy: Remedy, mend?: () => void): void {
    this.damaged.push({ file: nameInLake(this.lake, path), problem, remedy });
    if (mend) this.mends.push(mend);
  }

  take(path: string, condition: Condition, remedy: Remedy, mend?: () => void): void {
    if (condition.status === 'damaged') this.add(path, condition.problem, remedy, mend);
    else this.tally[condition.status]++;
  }
}

/** Undefined for text that is absent or no JSON. */
export function parsed<T>(text: string | undefined): T | undefined {
  try {
    return JSON.parse(text ?? '') as T;
  } catch {
    return undefined;
  }
}

/** Of a record that is always written with a seal. */
export function sealCondition(text: string | undefined): Condition {
  if (text === undefined) return { status: 'damaged', problem: 'it is missing' };
  return isSealed(text) ? { status: 'sound' } : { status: 'damaged', problem: 'its checksum differs' };
}
