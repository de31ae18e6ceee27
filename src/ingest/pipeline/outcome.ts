/** What a worker reports about one file. */
import type { LedgerEntry, Share } from '../../lake/ledger.js';

export interface Outcome extends Pick<LedgerEntry, 'stationDays' | 'days' | 'evidence'> {
  shares: Share[];
  /** What the same path gave before, and must now be removed. */
  outdated: Share[];
  /** What it corrected, for people. */
  replaced: string[];
  /** Why the file, or part of it, was not stored. */
  refusal?: string;
  warnings: string[];
  /** Whether the lake lacked any of it. */
  changed: boolean;
}

export function emptyOutcome(): Outcome {
  return {
    warnings: [],
    changed: false,
    stationDays: [],
    days: [],
    evidence: [],
    shares: [],
    outdated: [],
    replaced: [],
  };
}
