/** A difference between two days does not say which of them was disturbed. The indices or a third day must. */
import { groupBy } from '../../base/collections.js';
import { median } from '../../base/statistics/summaries.js';
import { dayOf, formatDay, parseDay } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { dayConditions, type DayCondition } from './conditions.js';
import { chooseControlDay } from './control-day.js';
import type { Departure } from './departure.js';
import { findSustained, hourlyDepartures, logRatioSize, type PlacedDeparture } from './sustained.js';

const ACTIVITY: Record<DayCondition['state'], number> = { quiet: 0, unknown: 1, disturbed: 2 };
/** A third day sides with the control if it is this many times nearer to it than to the day in question. */
const MIN_NEARNESS = 2;

/** Flares do not count here: they leave hours of TEC as they were. */
async function activityOf(session: Session, day: number): Promise<number> {
  return ACTIVITY[(await dayConditions(session, [day], 'storm')).get(day)!.state];
}

/** Undefined where the third day has no TEC at these hours. */
async function sidesWithControl(
  session: Session,
  rows: PlacedDeparture[],
  third: number,
): Promise<boolean | undefined> {
  const scope = { day: [dayOf(rows[0].gpsS)], station: [...new Set(rows.map((row) => row.station))] };
  const key = ({ station, gpsS }: Departure): string => `${station} ${gpsS}`;
  const against = await session.quietly(() => hourlyDepartures(session, scope, third));
  const levelsTecu = new Map(against.map((row) => [key(row), row.control_vtec]));
  const margins = rows.flatMap((row) => {
    const tecu = levelsTecu.get(key(row));
    return tecu === undefined
      ? []
      : logRatioSize(row.vtec!, tecu) - MIN_NEARNESS * logRatioSize(row.control_vtec, tecu);
  });
  return 2 * margins.length < rows.length ? undefined : median(margins) > 0;
}

/** Why a departure within one day cannot be called that day's; undefined if it can. */
async function findDoubt(session: Session, rows: PlacedDeparture[], isNamed: boolean): Promise<string | undefined> {
  const [day, control] = [dayOf(rows[0].gpsS), parseDay(rows[0].control_day)];
  const [activity, controlActivity] = [await activityOf(session, day), await activityOf(session, control)];
  if (activity > controlActivity) return undefined;
  if (activity < controlActivity) return 'the control day may be the disturbed one, by the indices and listed storms';

  const third = await chooseControlDay(session, [day, control], new Set(rows.map((row) => row.station)));
  const isFit = third !== undefined && (await activityOf(session, third.day)) <= activity;
  const agrees = isFit ? await sidesWithControl(session, rows, third.day) : undefined;
  if (agrees !== undefined) return agrees ? undefined : `${formatDay(third!.day)} is not like the control day either`;
  if (activity === ACTIVITY.quiet) return 'the indices show no storm on either day';
  if (activity === ACTIVITY.disturbed) return 'both days had a storm';
  if (!isNamed)
    return 'nothing tells which day was disturbed. Ingest indices or a third day, or name a quiet --control';
  session.note('day-condition', `The control day ${formatDay(control)} is taken to be quiet; no index shows it.`);
  return undefined;
}

/** The hours of those sustained departures that are their own day's doing. A note tells of each of the others. */
export async function ownDepartures(
  session: Session,
  rows: PlacedDeparture[],
  isControlNamed: boolean,
): Promise<PlacedDeparture[]> {
  const own: PlacedDeparture[][] = [];
  for (const { startGpsS, endGpsS } of findSustained(rows)) {
    const ofRun = rows.filter(({ gpsS }) => gpsS > startGpsS && gpsS < endGpsS);
    for (const [day, ofDay] of groupBy(ofRun, ({ gpsS }) => dayOf(gpsS))) {
      const doubt = await findDoubt(session, ofDay, isControlNamed);
      const values = { day: formatDay(day), control: ofDay[0].control_day };
      const lead = `TEC on ${values.day} departs from that on ${values.control} for hours`;
      if (doubt) session.note('unattributed', `${lead}, but this is not listed as a storm: ${doubt}.`, values);
      else own.push(ofDay);
    }
  }
  return own.flat();
}
