/** What an ingest is asked, and what it answers. */
import type { WorkOptions } from '../../base/pool.js';
import type { FileNote } from './inputs.js';
import type { LogOptions } from './log-file.js';

export interface IngestOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./lake`. */
  lake?: string;
  /** Each `[STATION=]X,Y,Z` in metres or `[STATION=]LATITUDE,LONGITUDE[,HEIGHT]`. */
  positions?: string[];
  /** Read files even if their size and time are as when they were last stored. */
  force?: boolean;
  /** The date and station of GREIS and RTCM logs. */
  log?: LogOptions;
  /** `i/n`: only this share of the stations, and every product. */
  shard?: string;
}

export interface IngestReport {
  lake: string;
  /** Files that added something. */
  stored: number;
  /** Files whose content the lake already had. */
  unchanged: number;
  /** Station-days that gained data. */
  stationDays: number;
  /** Station-days whose derived tables were rebuilt for new orbits, metadata or positions. */
  refreshed: number;
  /** The days that the inputs' observations cover. */
  days: string[];
  refused: FileNote[];
  /** Files in folders that hold no data. */
  skipped: FileNote[];
  warnings: FileNote[];
  /** Files that corrected what their path gave before. */
  replaced: FileNote[];
}
