/** Fills in what a view leaves open, so that a bare address shows the most telling thing. */
import { formatDay, parseDay } from '../gnss/time.js';
import type { Ask } from './ask.js';
import {
  askCalendar,
  askEvents,
  askHoldings,
  isChosen,
  pageOf,
  stationsOf,
  type Calendar,
  type DashboardEvent,
  type Holdings,
  type StatusRow,
} from './lake.js';
import { DAY_MS, dayOfMs, daysOf, HOUR_MS, minuteOf, overlaps, spanOfDay, timeMs, wholeSpan } from './span.js';
import { solarZenithAt } from './sun.js';
import type { View } from './view.js';

const MAX_DAYS = 31;
const MAX_STORM_DAYS = 3;
/** As far as `--control auto` looks. */
const CONTROL_REACH_MS = 60 * DAY_MS;
const AROUND_FLARE_MS = 3 * HOUR_MS;

/** Its message starts with the name of the parameter at fault. */
export class ViewError extends Error {}

function chooseEvent(view: View, events: DashboardEvent[]): DashboardEvent | undefined {
  const suited = events.filter((event) => !view.page || view.page === pageOf(event));
  const named = suited.find(({ id }) => id === view.event);
  if (named || !(view.day || view.page)) return named;
  const strong = suited.filter(({ strength }) => strength >= 1);
  if (!view.day) return strong.at(0);
  // An event that peaks on these days comes before one that only lingers.
  const span = wholeSpan(view);
  const rank = ({ strength, peakMs }: DashboardEvent): number =>
    strength + (span.fromMs <= peakMs && peakMs < span.toMs ? 1 : 0);
  return strong
    .filter((event) => overlaps(event, span))
    .sort((a, b) => rank(b) - rank(a))
    .at(0);
}

/** The day of the peak or the nearest with data; for a storm, from its start to half a day past the peak. */
function daysOfEvent(event: DashboardEvent, { days }: Calendar): { day: string; days: string } {
  const distance = (day: string): number => Math.abs(timeMs(day) + DAY_MS / 2 - event.peakMs - 1);
  const covered = days.filter((day) => overlaps(spanOfDay(day), event)).sort((a, b) => distance(a) - distance(b));
  const core = { fromMs: event.fromMs, toMs: event.peakMs + DAY_MS / 2 };
  const near = covered.filter((day) => event.kind === 'storm' && overlaps(spanOfDay(day), core));
  const shown = near.length > 0 ? near.slice(0, MAX_STORM_DAYS).sort() : covered.slice(0, 1);
  return { day: shown[0], days: String(parseDay(shown.at(-1)!) - parseDay(shown[0]) + 1) };
}

const daysNear = (view: View, { days }: Calendar): string[] =>
  days.filter((day) => Math.abs(timeMs(day) - timeMs(view.day)) <= CONTROL_REACH_MS);

function hasControl(view: View, holdings: Holdings): boolean {
  const stations = new Set(
    view.station ? view.station.split(',') : stationsOf(holdings, view).map((row) => row.station),
  );
  const shown = daysOf(view);
  return daysNear(view, holdings).some(
    (day) => !shown.includes(day) && holdings.stationsOn(day).some((station) => stations.has(station)),
  );
}

/** The published 60°, or the least wider limit that holds a station at the peak. */
function sunlitLimit(stations: StatusRow[], peakMs: number): string {
  const lowest = Math.min(...stations.map((row) => solarZenithAt(row, peakMs) ?? Infinity));
  return String([60, 90].find((limit) => lowest < limit) ?? 'any');
}

/** One with orbits, and if possible another day to compare with. */
function chooseStation(view: View, holdings: Holdings): string {
  const daysHeld = new Map<unknown, number>();
  for (const station of daysNear(view, holdings).flatMap(holdings.stationsOn)) {
    daysHeld.set(station, (daysHeld.get(station) ?? 0) + 1);
  }
  const paired = (row: StatusRow): number => Math.min(2, daysHeld.get(row.station) ?? 0);
  const placed = (row: StatusRow): number => Number(row.records_without_orbit !== row.records);
  const [best] = stationsOf(holdings, view).sort((a, b) => placed(b) - placed(a) || paired(b) - paired(a));
  return String(best?.station ?? '');
}

/** Throws a `ViewError` if the view cannot be read. `day` stays empty only if the lake is. */
export async function resolveView(given: View, ask: Ask): Promise<View> {
  const view = { ...given, station: given.station.toUpperCase() };
  if (view.day && Number.isNaN(parseDay(view.day))) {
    throw new ViewError(`day: expected a day such as 2015-03-17 or 2015-076, found '${view.day}'`);
  }
  if (view.days && !(/^[1-9]\d?$/.test(view.days) && Number(view.days) <= MAX_DAYS)) {
    throw new ViewError(`days: expected a whole number from 1 to ${MAX_DAYS}, found '${view.days}'`);
  }
  for (const name of ['from', 'to', 'at'] as const) {
    if (view[name] && Number.isNaN(timeMs(view[name]))) {
      throw new ViewError(`${name}: expected a time such as 2003-10-28T11:00, found '${view[name]}'`);
    }
  }
  view.day &&= formatDay(parseDay(view.day));

  const [calendar, { events }] = await Promise.all([askCalendar(ask), askEvents(ask)]);
  const named = events.find(({ id }) => id === view.event);
  if (view.event && !named) {
    throw new ViewError(
      `event: no observations fall on an event called '${view.event}'; the Overview lists those that do`,
    );
  }
  // On a page of another kind, a named event still chooses the day.
  if (named && view.page && view.page !== pageOf(named)) view.day ||= daysOfEvent(named, calendar).day;
  const event = chooseEvent(view, events);
  view.page ||= event ? pageOf(event) : 'overview';
  view.event = event?.id ?? '';
  const lead = event ?? named ?? events.find(({ strength }) => strength >= 1);
  if (!view.day && lead) {
    const { day, days } = daysOfEvent(lead, calendar);
    [view.day, view.days] = [day, view.days || (event ? days : '1')];
  }
  view.day ||= calendar.days.at(-1) ?? '';
  view.days ||= '1';
  if (!view.day) return view;

  const holdings = await askHoldings(ask, daysOf(view));
  if (view.page === 'station') view.station = view.station.split(',')[0] || chooseStation(view, holdings);
  if (view.page === 'blocks') view.system ||= 'GPS';
  view.control ||= hasControl(view, holdings) ? 'auto' : 'none';
  if (view.page === 'flare' && event && daysOf(view).includes(dayOfMs(event.peakMs))) {
    const stations = stationsOf(holdings, view).filter((row) => isChosen(view, row.station));
    view['max-solar-zenith'] ||= sunlitLimit(stations, event.peakMs);
    const hourMs = Math.round(event.peakMs / HOUR_MS) * HOUR_MS;
    if (!view.from && !view.to) [view.from, view.to] = [-1, 1].map((side) => minuteOf(hourMs + side * AROUND_FLARE_MS));
  }
  view['max-solar-zenith'] ||= 'any';
  return view;
}
