/** Vertical TEC against its control level: the same station at the same time of day, on a quiet day. */
import { groupBy, listSome } from '../../base/collections.js';
import { dayOf, formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { DAY, orWord, withDefault } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';
import { verticalRows } from '../tec/rows.js';
import type { TecParameters } from '../tec/solutions.js';
import { chooseControlDay, noteChoice, noteUnsuitable } from './control-day.js';

export const departureFlag = withDefault(
  orWord(DAY, 'auto', 'none'),
  'auto',
  'the day that departures are measured from',
);

export const DEPARTURE_COLUMNS = {
  control_vtec: minor(column.number('Vertical TEC at this time of the control day', 'TECU')),
  departure_tecu: column.number('vtec minus that', 'TECU'),
  departure_percent: minor(column.number('The same as a share of the control level', '%')),
  control_day: minor(column.day('The control day')),
};

interface Level {
  station: string;
  gpsS: number;
  vtec: number | null;
}

export type Departure = Level & {
  control_vtec?: number;
  departure_tecu?: number;
  departure_percent?: number;
  control_day?: string;
};

const MAX_EXPLAINED_DAYS = 3;

/** Fills `DEPARTURE_COLUMNS` where the station has a control day. The same method and settings serve both days. */
export async function addDepartures(
  session: Session,
  rows: Departure[],
  parameters: TecParameters,
  wanted: number | 'auto' | 'none',
): Promise<void> {
  if (wanted === 'none') return;
  const days = groupBy(rows, ({ gpsS }) => dayOf(gpsS));
  if (wanted !== 'auto' && days.size > 0) await noteUnsuitable(session, wanted, [...days.keys()]);
  const controlOf = new Map<number, number | undefined>();
  for (const [day, ofDay] of days) {
    const choice =
      wanted === 'auto' ? await chooseControlDay(session, [day], new Set(ofDay.map((row) => row.station))) : undefined;
    if (wanted === 'auto' && days.size <= MAX_EXPLAINED_DAYS)
      noteChoice(session, choice, `Departures on ${formatDay(day)}: `);
    controlOf.set(day, wanted === 'auto' ? choice?.day : wanted);
  }

  const key = ({ station, gpsS }: Level): string => `${station} ${gpsS % SECONDS_PER_DAY}`;
  for (const [control, ofControl] of groupBy(rows, ({ gpsS }) => controlOf.get(dayOf(gpsS)))) {
    if (control === undefined) continue;
    const station = [...new Set(ofControl.map((row) => row.station))];
    const clocksS = [...new Set(ofControl.map(({ gpsS }) => gpsS % SECONDS_PER_DAY))];
    const [from, to] = [Math.min(...clocksS), Math.max(...clocksS) + 1].map((s) => control * SECONDS_PER_DAY + s);
    const hours = { ...parameters, from, to, timeScale: 'gps' } as const;
    const levels = await session.quietly(() => verticalRows(session, { ...hours, day: [control], station }));
    const levelAt = new Map(levels.map((row) => [key(row), row.vtec]));
    for (const row of ofControl) {
      const level = levelAt.get(key(row));
      if (typeof level !== 'number' || row.vtec === null) continue;
      const departure_tecu = row.vtec - level;
      const departure_percent = level > 0 ? (100 * departure_tecu) / level : NaN;
      Object.assign(row, { control_vtec: level, departure_tecu, departure_percent, control_day: formatDay(control) });
    }
    const solved = new Set(levels.map((row) => row.station));
    const lacking = station.filter((code) => !solved.has(code));
    if (lacking.length > 0)
      session.note(
        'control-missing',
        `No TEC on the control day ${formatDay(control)}, and so no departure, for ${listSome(lacking)}.`,
      );
  }
}
