/** What the pool's threads can be asked to do. Arguments and results cross threads, so they are plain data. */
import type { EcefM } from '../../gnss/geodesy.js';
import { Lake, type StationDayId } from '../lake/lake.js';
import type { Scenario } from '../simulator/index.js';
import type { Outcome } from './outcome.js';
import { storeObservationFiles, storeProductFile } from './store.js';
import type { Readable } from './survey.js';
import { updateStationDay } from './update.js';

export async function store(task: { lake: string; files: Readable[] }): Promise<Outcome[]> {
  const lake = Lake.open(task.lake);
  if (task.files[0].kind === 'observations') return storeObservationFiles(lake, task.files);
  return [await storeProductFile(lake, task.files[0])];
}

export function refresh(task: { lake: string; id: StationDayId; positionM?: EcefM }): Promise<boolean> {
  return updateStationDay(Lake.open(task.lake), task.id, [], task.positionM);
}

/** One station's day, or with no station the day's navigation file. */
export async function simulate(task: {
  scenario: Scenario;
  day: number;
  folder: string;
  station?: string;
}): Promise<void> {
  const { writeNavigationFile, writeStationDay } = await import('../simulator/index.js');
  if (task.station) await writeStationDay(task.scenario, task.station, task.day, task.folder);
  else await writeNavigationFile(task.scenario, task.day, task.folder);
}
