/** What passes between a stored result and the job that computes it. */
import type { StationDayState } from '../../lake/state.js';

/** What a job is given. It writes each table's file to `paths`; the files are then moved into place. */
export interface StoredTask<Settings> {
  lake: string;
  state: StationDayState;
  /** Other days of the station that the result draws on. */
  others: StationDayState[];
  settings: Settings;
  paths: Record<string, string>;
}
