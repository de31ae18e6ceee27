/** The small tables that facts are joined to: the selected station-days, and each satellite's vehicle. */
import { groupBy } from '../../../base/collections.js';
import { pastTableWarning, UNKNOWN, type Satellites } from '../../../gnss/satellites.js';
import { SYSTEM_NAMES, systemOf } from '../../../gnss/systems.js';
import { formatDay } from '../../../gnss/time.js';
import { readSatellites } from '../../../lake/products/satellites.js';
import type { StationDayState } from '../../../lake/state.js';
import { DIMENSIONS, STATION_DAY_KEYS } from '../dimensions.js';
import type { Session } from '../session.js';
import type { Control } from './control.js';
import type { MixedSampling } from './sampling.js';

const SELECTED = {
  station: 'VARCHAR',
  day: 'DATE',
  /** Moves a control day's times onto the day it stands beside. */
  shift_days: 'INTEGER',
  is_control: 'BOOLEAN',
  ...Object.fromEntries(STATION_DAY_KEYS.map((key) => [key, 'VARCHAR'])),
  interval_s: 'DOUBLE',
  /** The station's place in alphabetical order, which is quicker to group by than its name. */
  station_rank: 'INTEGER',
};

const VEHICLES = {
  day: 'DATE',
  satellite: 'VARCHAR',
  system: 'VARCHAR',
  svn: 'VARCHAR',
  block: 'VARCHAR',
  generation: 'VARCHAR',
};

export function stationsInOrder(states: StationDayState[]): string[] {
  return [...new Set(states.map(({ station }) => station))].sort();
}

/** A row for each of `states`, and beside it one for its station's control day. */
export async function defineSelected(
  session: Session,
  name: string,
  states: StationDayState[],
  control: Control | undefined,
  thinned?: MixedSampling,
): Promise<void> {
  const ranks = new Map(stationsInOrder(states).map((station, rank) => [station, rank]));
  const row = (data: StationDayState, shown: StationDayState, is_control: boolean): object => ({
    station: data.station,
    day: formatDay(data.day),
    shift_days: shown.day - data.day,
    is_control,
    ...Object.fromEntries(STATION_DAY_KEYS.map((key) => [key, DIMENSIONS[key].ofStationDay!(shown)])),
    // Thinning keeps the epochs within one interval of a slot's end, so it needs the finest.
    interval_s: thinned?.get(data)?.[0] ?? data.intervalS,
    station_rank: ranks.get(data.station),
  });
  const rows = states.flatMap((state) => {
    const beside = control?.states.get(state.station);
    return [row(state, state, false), ...(beside ? [row(beside, state, true)] : [])];
  });
  await session.define(name, SELECTED, rows);
}

/** Defines a table of the block of each satellite on each day of `states`. */
export async function defineVehicles(
  session: Session,
  states: StationDayState[],
  name = 'vehicles',
): Promise<Satellites> {
  const satellites = readSatellites(session.lake);
  const rows = [...groupBy(states, ({ day }) => day)].flatMap(([day, ofDay]) =>
    [...new Set(ofDay.flatMap((state) => state.satellites))].map((satellite) => {
      const { svn = satellite, block = UNKNOWN, generation = UNKNOWN } = satellites.vehicle(satellite, day) ?? {};
      return { day: formatDay(day), satellite, system: SYSTEM_NAMES[systemOf(satellite)], svn, block, generation };
    }),
  );
  await session.define(name, VEHICLES, rows);
  if (states.some(({ day }) => day > satellites.knownUntilDay)) {
    session.note('satellite-table', `For some of these days ${pastTableWarning(satellites.knownUntilDay)}.`);
  }
  return satellites;
}
