/** Brings one station-day up to date: new pieces merged in, derived tables rebuilt if their inputs changed. */
import type { EcefM } from '../../gnss/geodesy.js';
import { isCurrent, writeDerived } from '../derive/derive.js';
import { loadSky, skyInputs } from '../derive/sky.js';
import { Commit, completePending } from '../lake/commit.js';
import { stationDayName, type Lake, type StationDayId } from '../lake/lake.js';
import { mergePieces } from '../lake/merge.js';
import { readStationDay, writeRecorded } from '../lake/recorded.js';
import { readState, type StationDayState } from '../lake/state.js';
import type { StationDay } from '../lake/station-day.js';

/** Each failed attempt means that a rival's commit succeeded. */
const MAX_ATTEMPTS = 200;

/** Undefined if a rival replaced the files while they were being read. */
async function readStored(lake: Lake, state: StationDayState): Promise<StationDay | undefined> {
  const wasReplaced = (): boolean => {
    completePending(lake, state);
    return readState(lake, state)?.revision !== state.revision;
  };
  try {
    const stored = await readStationDay(lake, state);
    return wasReplaced() ? undefined : stored;
  } catch (error) {
    if (wasReplaced()) return undefined;
    throw error;
  }
}

/** Returns whether anything was written. `pieces` are used up. */
export async function updateStationDay(
  lake: Lake,
  id: StationDayId,
  pieces: StationDay[],
  newPositionM?: EcefM,
): Promise<boolean> {
  let wrote = false;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    completePending(lake, id);
    const state = readState(lake, id);
    const stored = new Set(state?.sources.map(({ hash }) => hash));
    pieces = pieces.filter(({ sources }) => sources.some(({ hash }) => !stored.has(hash)));
    const positionM = newPositionM ?? state?.givenPositionM;
    const samePosition = String(positionM) === String(state?.givenPositionM);
    if (pieces.length === 0 && (!state || (samePosition && isCurrent(state, skyInputs(lake, id.day))))) return wrote;

    const before = state && (await readStored(lake, state));
    if (state && !before) continue;
    const data = mergePieces(before ? [before, ...pieces] : pieces);
    const commit = new Commit(lake, id, state?.revision);
    try {
      if (pieces.length > 0) await writeRecorded(commit, data);
      commit.publish(await writeDerived(commit, id.station, data, await loadSky(lake, id.day), positionM));
    } finally {
      commit.discard();
    }
    if (pieces.length > 0) pieces = [data];
    wrote = true;
  }
  throw new Error(`Other processes keep rewriting ${stationDayName(id)}; try again when they have finished.`);
}
