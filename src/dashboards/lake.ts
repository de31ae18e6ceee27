/** What the lake holds, and which events fall on it. */
import { utcToGpsS } from '../gnss/time.js';
import type { RowFrom } from '../analytics/catalogue.js';
import type { Result } from '../analytics/engine/results/table.js';
import type { Ask } from './ask.js';
import { total } from './captions.js';
import { DAY_MS, dayOfMs, daysOf, spanOfDay, timeMs, type Span } from './span.js';
import type { View } from './view.js';

export type StatusRow = RowFrom<'status'>;
type EventRow = RowFrom<'events'>;

export interface Calendar {
  calendar: Result<RowFrom<'calendar'>>;
  days: string[];
  stationsOn: (day: string) => string[];
}

export interface Holdings extends Calendar {
  /** Of the whole lake if it is small, and otherwise of the days that were asked for. */
  status: Result<StatusRow>;
  /** The rows of `status` that are station-days. */
  stored: StatusRow[];
}

/** Its times are on the GPS scale, like the observations'. */
export interface DashboardEvent extends Span {
  id: string;
  kind: 'storm' | 'flare' | 'burst';
  class: string;
  peakMs: number;
  /** Roughly NOAA's scales from 1 to 5; under 1 it is too weak to shade or to lead a page. */
  strength: number;
  row: EventRow;
}

/** More would make too long an address. */
const MAX_DAYS_LISTED = 200;
/** `status` opens every station-day that it describes. */
const MAX_STATION_DAYS_DESCRIBED = 1000;

export const distinct = <R>(rows: R[], name: keyof R): string[] => [...new Set(rows.map((row) => String(row[name])))];
export const gpsMs = (utc: unknown): number => utcToGpsS(timeMs(utc) / 1000) * 1000;

export async function askCalendar(ask: Ask): Promise<Calendar> {
  const calendar = await ask('calendar', {});
  const codes = new Map(calendar.rows.map((row) => [String(row.day), String(row.codes)]));
  return { calendar, days: [...codes.keys()].sort(), stationsOn: (day) => codes.get(day)?.split(' ') ?? [] };
}

export async function askHoldings(ask: Ask, wanted: string[]): Promise<Holdings> {
  const known = await askCalendar(ask);
  const held = known.days.filter((day) => wanted.includes(day));
  const isSmall = total(known.calendar.rows, 'stations') <= MAX_STATION_DAYS_DESCRIBED;
  const status =
    isSmall || held.length > 0
      ? await ask('status', isSmall ? {} : { day: held.join() })
      : { ...known.calendar, rows: [] };
  return { ...known, status, stored: status.rows.filter((row) => row.status === 'stored') };
}

export const isChosen = (view: View, station: unknown): boolean =>
  !view.station || view.station.includes(String(station));

export async function askStations(view: View, ask: Ask): Promise<StatusRow[]> {
  return stationsOf(await askHoldings(ask, daysOf(view)), view);
}

/** One row for each station that has data on the view's days. */
export function stationsOf({ stored }: Holdings, view: View): StatusRow[] {
  const days = daysOf(view);
  const rows = stored.filter((row) => days.includes(String(row.day)));
  return [...new Map(rows.map((row) => [row.station, row])).values()];
}

function strengthOf({ kind, class: name, peak_value: peak }: EventRow): number {
  const size = Math.abs(Number(peak));
  if (!size) return 1;
  if (kind === 'storm') return /^G\d$/.test(String(name)) ? Number(String(name)[1]) : 1.5 * Math.log2(size / 50) + 1;
  return kind === 'flare' ? 1.74 * Math.log10(size / 0.9999e-5) + 1 : Math.log10(size) - 2;
}

export function dashboardEventOf(row: EventRow): DashboardEvent {
  const [fromMs, peakMs, toMs] = [row.start_utc, row.peak_utc, row.end_utc].map(gpsMs);
  const kind = row.kind as DashboardEvent['kind'];
  const names = { id: String(row.id), kind, class: String(row.class ?? '') };
  return { ...names, fromMs, peakMs, toMs: Math.max(toMs, fromMs + 60_000), strength: strengthOf(row), row };
}

function eventsOn(days: string[], { rows }: Result<EventRow>): DashboardEvent[] {
  const held = new Set(days.map(timeMs));
  const isHeld = ({ fromMs, toMs }: Span): boolean => {
    for (let ms = Math.floor(fromMs / DAY_MS) * DAY_MS; ms < toMs; ms += DAY_MS) if (held.has(ms)) return true;
    return false;
  };
  return rows
    .map(dashboardEventOf)
    .filter(isHeld)
    .sort((a, b) => b.strength - a.strength);
}

/** Every figure asks, and years hold thousands of flares. */
const eventsOf = new WeakMap<Result, DashboardEvent[]>();

/** The events on days that have observations, the strongest first. */
export async function askEvents(ask: Ask): Promise<{ result: Result<EventRow>; events: DashboardEvent[] }> {
  const { days, calendar } = await askCalendar(ask);
  if (days.length === 0) return { result: { ...calendar, rows: [] }, events: [] };
  const range = { from: days[0], to: dayOfMs(spanOfDay(days.at(-1)!).toMs) };
  const result = await ask('events', days.length > MAX_DAYS_LISTED ? range : { day: days.join() });
  if (!eventsOf.has(result)) eventsOf.set(result, eventsOn(days, result));
  return { result, events: eventsOf.get(result)! };
}

export async function askEvent(view: View, ask: Ask): Promise<DashboardEvent | undefined> {
  return (await askEvents(ask)).events.find(({ id }) => id === view.event);
}

export const pageOf = ({ kind }: DashboardEvent): string => (kind === 'storm' ? 'storm' : 'flare');

export function nameOf({ kind, class: name }: DashboardEvent): string {
  const words = `${name} ${kind === 'burst' ? 'radio burst' : kind}`.trim();
  return words[0].toUpperCase() + words.slice(1);
}
