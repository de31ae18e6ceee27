/** The simulator's job, run on the pool's threads. */
import { writeNavigationFile, writeStationDay } from './files.js';
import type { Scenario } from './scenario.js';

/** One station's day, or with no station the day's navigation file. */
export async function simulate(task: {
  scenario: Scenario;
  day: number;
  folder: string;
  station?: string;
}): Promise<void> {
  if (task.station) await writeStationDay(task.scenario, task.station, task.day, task.folder);
  else await writeNavigationFile(task.scenario, task.day, task.folder);
}
