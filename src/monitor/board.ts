/** What the Live page shows of a station. The monitor keeps it in the lake, where any server can read it. */
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { renamePatiently } from '../base/rename.js';
import { listFolder, readJson } from '../lake/files.js';
import type { Lake } from '../lake/lake.js';
import type { Result } from '../analytics/engine/results/table.js';
import type { Alert } from './alerts.js';
import type { SkyRow } from './history.js';
import type { MinuteRow } from './minute.js';

export interface Board {
  station: string;
  receiver: string;
  /** Each source, without its login, and how it is doing. */
  links: Record<string, string>;
  /** False once the monitor has stopped. */
  running: boolean;
  /** The newest epoch's time, and when it came by the computer's clock. */
  lastGpsS: number | null;
  receivedMs: number | null;
  /** Why the newest minute has no TEC. */
  problem?: string;
  snrUnit?: string;
  minutes: Result<MinuteRow>;
  /** Each satellite in the newest minute, and every few minutes of the hour before. */
  sky: Result<SkyRow>;
  alerts: (Alert & { text: string })[];
}

/** One server-sent event. */
export interface LiveUpdate {
  stations: string[];
  /** Absent if no monitor has used the lake. */
  board?: Board;
  nowMs: number;
}

const FOLDER = 'live-boards';
export const HEARTBEAT_MS = 5000;
/** A monitor that was killed cannot say so. */
const SILENT_MS = 12 * HEARTBEAT_MS;

export function writeBoard(lake: Lake, board: Board): void {
  const draft = lake.statePath(FOLDER, `.${process.pid}.draft`);
  mkdirSync(lake.statePath(FOLDER), { recursive: true });
  writeFileSync(draft, JSON.stringify(board));
  renamePatiently(draft, lake.statePath(FOLDER, `${board.station}.json`));
}

/** `station` need not exist: then the first that is being monitored stands in. */
export function readLive(lake: Lake, station: string | undefined): LiveUpdate {
  const nowMs = Date.now();
  const stations = listFolder(lake.statePath(FOLDER)).flatMap((name) => /^(\w+)\.json$/.exec(name)?.[1] ?? []);
  const pathOf = (name: string): string => lake.statePath(FOLDER, `${name}.json`);
  const isFresh = (name: string): boolean =>
    nowMs - (statSync(pathOf(name), { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENT_MS;
  const chosen = stations.find((name) => name === station?.toUpperCase()) ?? stations.find(isFresh) ?? stations.at(0);
  const board = chosen === undefined ? undefined : readJson<Board>(pathOf(chosen));
  return { stations, board: board && { ...board, running: board.running && isFresh(chosen!) }, nowMs };
}
