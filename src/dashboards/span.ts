/** The time that a view covers. Times carry no zone: they are read as UTC and drawn on UTC scales. */
import { formatDay, parseDay, parseTime, SECONDS_PER_DAY } from '../gnss/time.js';
import type { View } from './view.js';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = SECONDS_PER_DAY * 1000;

/** Half-open. */
export interface Span {
  fromMs: number;
  toMs: number;
}

export const timeMs = (time: unknown): number => parseTime(String(time)) * 1000;
export const minuteOf = (ms: number): string => new Date(ms).toISOString().slice(0, 16);
export const dayOfMs = (ms: number): string => minuteOf(ms).slice(0, 10);
export const clockOf = (ms: number): string => minuteOf(ms).slice(11);
export const dateAndClockOf = (ms: number): string => minuteOf(ms).replace('T', ' ');

export const overlaps = (a: Span, b: Span): boolean => a.fromMs < b.toMs && b.fromMs < a.toMs;
export const spanOfDay = (day: string): Span => ({ fromMs: timeMs(day), toMs: timeMs(day) + DAY_MS });

export function daysOf({ day, days }: View): string[] {
  return Array.from({ length: Number(days) || 1 }, (_, index) => formatDay(parseDay(day) + index));
}

export function wholeSpan(view: View): Span {
  return { fromMs: timeMs(view.day), toMs: timeMs(view.day) + daysOf(view).length * DAY_MS };
}

/** The zoom, kept inside the view's days. */
export function shownSpan(view: View): Span {
  const whole = wholeSpan(view);
  const fromMs = Math.max(whole.fromMs, timeMs(view.from) || -Infinity);
  const toMs = Math.min(whole.toMs, timeMs(view.to) || Infinity);
  return fromMs < toMs ? { fromMs, toMs } : whole;
}

export function describeSpan({ fromMs, toMs }: Span): string {
  const [first, last] = [dayOfMs(fromMs), dayOfMs(toMs - 1)];
  if (fromMs % DAY_MS === 0 && toMs % DAY_MS === 0) return first === last ? first : `${first} to ${last}`;
  if (first !== last) return `${dateAndClockOf(fromMs)} to ${dateAndClockOf(toMs)}`;
  return `${first} ${clockOf(fromMs)}–${toMs % DAY_MS === 0 ? '24:00' : clockOf(toMs)}`;
}
