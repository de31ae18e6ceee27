/** Brings one station-day up to date: pieces merged in, sources taken out, derived tables rebuilt if need be. */
import { rmSync } from 'node:fs';
import type { EcefM } from '../gnss/geodesy.js';
import { requireSound } from './checksums.js';
import { copyClaims } from './claims.js';
import { Commit, completePending } from './commit.js';
import { damageError } from './damage.js';
import { isCurrent, writeDerived } from './derive/derive.js';
import { loadSky, skyInputs } from './derive/sky.js';
import { withoutIdle, withoutSources } from './drop-sources.js';
import { removeFile, shortHash } from './files.js';
import { stationDayName, type Lake, type StationDayId } from './lake.js';
import { mergePieces, type OnConflict } from './merge.js';
import { isNews } from './rank.js';
import { readRecorded } from './recorded-read.js';
import { writeRecorded } from './recorded-write.js';
import { keepsItsRecord, readState, stateFile, type StationDayState } from './state.js';
import type { StationDay } from './station-day.js';
import { RECORDED_TABLES, STATION_DAY_TABLE_NAMES, type StationDayTable } from './tables.js';

/** Each failed attempt means that a rival's commit succeeded. */
const MAX_ATTEMPTS = 200;

export interface Change {
  positionM?: EcefM;
  /** Hashes of sources to take out. */
  without?: string[];
  /** Writes the derived tables again even if they are current. */
  rebuild?: boolean;
  onConflict?: OnConflict;
}

/** Throws if one of the files is damaged. False if a rival has replaced the station-day meanwhile. */
export async function checkStored(
  lake: Lake,
  id: StationDayId,
  state: StationDayState,
  tables: readonly StationDayTable[],
): Promise<boolean> {
  if (!keepsItsRecord(state)) throw damageError(stateFile(lake, id), 'its checksum differs');
  try {
    for (const table of tables) await requireSound(lake, lake.stationDayFile(table, id), state.checksums?.[table]);
    return true;
  } catch (error) {
    completePending(lake, id);
    if (readState(lake, id)?.seal === state.seal) throw error;
    return false;
  }
}

/** Undefined, with `pieces` untouched, if a rival has replaced the station-day. */
function mergeStored(
  lake: Lake,
  state: StationDayState,
  pieces: StationDay[],
  onConflict?: OnConflict,
): StationDay | undefined {
  const folder = lake.makeScratch();
  try {
    return readRecorded(lake, state, folder, pieces, onConflict);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The state goes first, so that no reader looks for the files. */
export function deleteStationDay(lake: Lake, id: StationDayId): void {
  removeFile(lake.root, stateFile(lake, id));
  for (const table of STATION_DAY_TABLE_NAMES) removeFile(lake.root, lake.stationDayFile(table, id));
}

/** `kept` is the state whose recorded files stay as they are. */
async function write(
  lake: Lake,
  commit: Commit,
  { station, positionM, kept }: { station: string; positionM?: EcefM; kept?: StationDayState },
  data: StationDay,
): Promise<void> {
  try {
    if (!kept) await writeRecorded(commit, data);
    const state = await writeDerived((table) => commit.file(table), station, data, loadSky(lake, data.day), positionM);
    // The same sources hold more once they are read again.
    const lacking = data.sources.filter(({ incomplete }) => incomplete).map(({ hash }) => hash);
    if (lacking.length > 0) state.revision = shortHash([state.revision, String(state.rows), ...lacking]);
    commit.publish({ ...state, checksums: kept?.checksums });
  } finally {
    commit.discard();
  }
  copyClaims(lake, station);
}

/** Returns whether anything was written. `pieces` are used up. */
export async function updateStationDay(
  lake: Lake,
  id: StationDayId,
  pieces: StationDay[],
  change: Change = {},
): Promise<boolean> {
  const { without = [] } = change;
  const corrected = pieces.flatMap(({ sources }) => sources.flatMap(({ correction }) => correction?.of ?? []));
  let wrote = false;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    completePending(lake, id);
    const state = readState(lake, id);
    // A file that is read again must not be called stored while its station-day is damaged.
    const checksAll = pieces.length > 0 && !wrote;
    if (state && checksAll && !(await checkStored(lake, id, state, STATION_DAY_TABLE_NAMES))) continue;
    pieces = pieces.filter(({ sources }) => sources.some((source) => isNews(source, state?.sources)));
    const rewrites = pieces.length > 0 || !!state?.sources.some(({ hash }) => without.includes(hash));
    const positionM = change.positionM ?? state?.givenPositionM;
    const isDue = (change.rebuild && !wrote) || String(positionM) !== String(state?.givenPositionM);
    if (!rewrites && (!state || (!isDue && isCurrent(state, skyInputs(lake, id.day))))) return wrote;
    if (state && !checksAll && !(await checkStored(lake, id, state, RECORDED_TABLES))) continue;

    const onConflict: OnConflict | undefined = wrote ? undefined : change.onConflict;
    const merged = state ? mergeStored(lake, state, pieces, onConflict) : mergePieces(pieces, onConflict);
    if (!merged) continue;
    const data = withoutSources(withoutIdle(merged, corrected), without);
    const about = { station: id.station, positionM, kept: rewrites ? undefined : state };
    if (data.tracks.length === 0) deleteStationDay(lake, id);
    else await write(lake, new Commit(lake, id, state?.revision), about, data);
    if (pieces.length > 0) pieces = [data];
    wrote = true;
  }
  throw new Error(`Other processes keep rewriting ${stationDayName(id)}; try again when they have finished.`);
}
