/** What a worker reports about one file. */
import type { LedgerEntry } from '../../lake/ledger.js';

export interface Outcome extends Omit<LedgerEntry, 'stamp'> {
  /** Why the file, or part of it, was not stored. */
  refusal?: string;
  warnings: string[];
  /** Whether the lake lacked any of it. */
  changed: boolean;
}

export function emptyOutcome(): Outcome {
  return { warnings: [], changed: false, stationDays: [], days: [], evidence: [] };
}
