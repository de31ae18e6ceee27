/** The lake's jobs, run on the pool's threads. */
import { writeFileSync } from 'node:fs';
import type { EcefM } from '../gnss/geodesy.js';
import { writeDerived } from './derive/derive.js';
import { loadStationView } from './derive/station-view.js';
import { Lake, type StationDayId } from './lake.js';
import type { StationDayState } from './state.js';
import { updateStationDay } from './update.js';

export function refresh(task: { lake: string; id: StationDayId; positionM?: EcefM }): Promise<boolean> {
  return updateStationDay(Lake.open(task.lake), task.id, [], { positionM: task.positionM });
}

/** Writes a station-day's derived tables and its state to `paths`, and leaves the lake as it is. */
export async function deriveApart(task: {
  lake: string;
  state: StationDayState;
  paths: Record<string, string>;
}): Promise<void> {
  const { state, paths } = task;
  const { data, sky } = loadStationView(Lake.open(task.lake), state);
  const derived = await writeDerived((table) => paths[table], state.station, data, sky, state.givenPositionM);
  writeFileSync(paths.state, JSON.stringify(derived));
}
