/** Brings one station-day up to date: new pieces merged in, derived tables rebuilt if their inputs changed. */
import { rmSync } from 'node:fs';
import type { EcefM } from '../gnss/geodesy.js';
import { Commit, completePending } from './commit.js';
import { isCurrent, writeDerived } from './derive/derive.js';
import { loadSky, skyInputs } from './derive/sky.js';
import { stationDayName, type Lake, type StationDayId } from './lake.js';
import { mergePieces } from './merge.js';
import { pinRecorded, readPinned } from './recorded-read.js';
import { writeRecorded } from './recorded-write.js';
import { readState, type StationDayState } from './state.js';
import type { StationDay } from './station-day.js';

/** Each failed attempt means that a rival's commit succeeded. */
const MAX_ATTEMPTS = 200;

/** Undefined, with `pieces` untouched, if a rival has replaced the station-day. */
function mergeStored(lake: Lake, state: StationDayState, pieces: StationDay[]): StationDay | undefined {
  const folder = lake.makeScratch();
  try {
    return pinRecorded(lake, state, folder) ? readPinned(folder, state, pieces) : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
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

    const data = state ? mergeStored(lake, state, pieces) : mergePieces(pieces);
    if (!data) continue;
    const commit = new Commit(lake, id, state?.revision);
    try {
      if (pieces.length > 0) await writeRecorded(commit, data);
      const sky = loadSky(lake, id.day);
      commit.publish(await writeDerived((table) => commit.file(table), id.station, data, sky, positionM));
    } finally {
      commit.discard();
    }
    if (pieces.length > 0) pieces = [data];
    wrote = true;
  }
  throw new Error(`Other processes keep rewriting ${stationDayName(id)}; try again when they have finished.`);
}
