/** Finds derived tables whose orbits, metadata or method have changed. */
import type { Lake } from '../lake.js';
import type { StationDayState } from '../state.js';
import { isCurrent } from './derive.js';
import { skyInputs } from './sky.js';

export function findStale(lake: Lake, states: StationDayState[]): StationDayState[] {
  const inputs = new Map([...new Set(states.map(({ day }) => day))].map((day) => [day, skyInputs(lake, day)]));
  return states.filter((state) => !isCurrent(state, inputs.get(state.day)!));
}
