/** `--control auto`: the nearest day in the lake with no storm and no strong flare, or failing that the next best. */
import { sum } from '../../base/statistics/summaries.js';
import { formatDay } from '../../gnss/time.js';
import type { StationDayId } from '../../lake/lake.js';
import { listDays, listStationDays } from '../../lake/state.js';
import type { Session } from '../engine/session.js';
import { listEvents } from './catalogue.js';
import { dayConditions, type DayCondition } from './conditions.js';
import { severity } from './severity.js';
import { sharedS, spanOfDays } from './space-event.js';

/** Further apart, the season, the constellation and the receivers' firmware are others. */
const CONTROL_REACH_DAYS = 60;

export interface ControlChoice extends DayCondition {
  day: number;
}

const PREFERENCE = ['quiet', 'unknown', 'disturbed'];

const known = new WeakMap<Session, Map<number, DayCondition>>();

/** A long range chooses a control for each of its days, among mostly the same candidates. */
async function conditionsOf(session: Session, days: number[]): Promise<Map<number, DayCondition>> {
  const conditions = known.get(session) ?? new Map<number, DayCondition>();
  known.set(session, conditions);
  const fresh = days.filter((day) => !conditions.has(day));
  if (fresh.length > 0)
    for (const [day, condition] of await dayConditions(session, fresh)) conditions.set(day, condition);
  return conditions;
}

/** Orbits are the same for all stations, so a few tell. */
const SAMPLED_STATIONS = 3;

/** Under a mask, a day without orbits keeps only the hours that its neighbours' orbits reach. */
function hasOrbits(session: Session, ids: StationDayId[]): boolean {
  return session
    .peek(ids.slice(0, SAMPLED_STATIONS))
    .some(({ recordsWithoutOrbit, epochs }) => (recordsWithoutOrbit.G ?? 0) < 2 * epochs);
}

/** Days with orbits and at least half as many of the stations as the best day come first, then the calmer, then the nearer. */
export async function chooseControlDay(
  session: Session,
  asked: number[],
  stations: Set<string>,
): Promise<ControlChoice | undefined> {
  const distance = (day: number): number => Math.min(...asked.map((each) => Math.abs(each - day)));
  const near = listDays(session.lake)
    .filter((day) => distance(day) > 0 && distance(day) <= CONTROL_REACH_DAYS)
    .map((day) => ({ day, shared: listStationDays(session.lake, [day]).filter((id) => stations.has(id.station)) }))
    .filter(({ shared }) => shared.length > 0);
  const placed = near.filter(({ shared }) => hasOrbits(session, shared));
  const candidates = placed.length > 0 ? placed : near;
  const most = Math.max(...candidates.map(({ shared }) => shared.length));
  const days = candidates.filter(({ shared }) => 2 * shared.length >= most).map(({ day }) => day);
  const conditions = await conditionsOf(session, days);
  const rank = ({ state }: DayCondition): number => PREFERENCE.indexOf(state);
  const choices = days
    .map((day) => ({ day, ...conditions.get(day)! }))
    .sort((a, b) => rank(a) - rank(b) || distance(a.day) - distance(b.day) || a.day - b.day);
  return choices.at(0)?.state === 'disturbed' ? leastDisturbed(session, choices) : choices.at(0);
}

/** A flare spoils an hour of a control day and a storm all of it, so each event counts by its severity and length. */
async function leastDisturbed(session: Session, choices: ControlChoice[]): Promise<ControlChoice> {
  const loads: number[] = [];
  for (const { day } of choices) {
    const span = spanOfDays(day);
    const events = await listEvents(session, span.startUtcS, span.endUtcS);
    loads.push(sum(events.map((event) => Math.max(0, severity(event)) * sharedS(event, span))));
  }
  return choices[loads.indexOf(Math.min(...loads))];
}

/** For a control day that the user named. Returns what it notes. */
export async function noteUnsuitable(session: Session, day: number, asked: number[]): Promise<string[]> {
  const { state, why } = (await conditionsOf(session, [day])).get(day)!;
  const apartDays = Math.min(...asked.map((each) => Math.abs(each - day)));
  const doubts = [
    ...(state === 'disturbed' ? [`is itself disturbed (${why})`] : []),
    ...(apartDays > CONTROL_REACH_DAYS ? [`is ${apartDays} days away, so season and equipment may differ`] : []),
  ].map((doubt) => `The control day ${formatDay(day)} ${doubt}.`);
  for (const doubt of doubts) session.note('control-mismatch', doubt);
  return doubts;
}

export function noteChoice({ note }: Session, choice: ControlChoice | undefined, lead = ''): void {
  if (!choice) {
    const reach = `within ${CONTROL_REACH_DAYS} days`;
    return note('control-missing', `${lead}--control auto: the lake has no other day with these stations ${reach}.`);
  }
  const reasons = {
    quiet: 'the nearest quiet day with these stations',
    unknown: 'the nearest day with these stations and no known event, though it cannot be shown to be quiet',
    disturbed: 'the calmest day with these stations, as the lake has no quiet one; it is itself disturbed',
  };
  const [day, state] = [formatDay(choice.day), choice.state];
  note('control-chosen', `${lead}--control auto chose ${day}, ${reasons[state]} (${choice.why}).`, { day, state });
}
