/** The lake's job, run on the pool's threads. */
import type { EcefM } from '../gnss/geodesy.js';
import { Lake, type StationDayId } from './lake.js';
import { updateStationDay } from './update.js';

export function refresh(task: { lake: string; id: StationDayId; positionM?: EcefM }): Promise<boolean> {
  return updateStationDay(Lake.open(task.lake), task.id, [], task.positionM);
}
