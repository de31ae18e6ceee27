/** Events as a list gives them, before lists are reconciled. */
import { dayOf, formatTime, SECONDS_PER_DAY } from '../../../gnss/time.js';
import type { Warnings } from '../problems.js';

export const EVENT_KINDS = ['storm', 'flare', 'burst'] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

/** Best first. */
export const LISTS = [
  'SWPC daily events',
  'NOAA yearly flare report',
  'NCEI science flare report',
  'SWPC edited events',
  'SWPC flare list',
  'user CSV',
] as const;
export type ListName = (typeof LISTS)[number];

/** What the list does not give is NaN or absent. */
export interface Report {
  kind: EventKind;
  startUtcS: number;
  peakUtcS: number;
  endUtcS: number;
  class?: string;
  peakValue: number;
  /** Of a flare's flux. */
  scale?: 'operational' | 'true';
  name?: string;
}

export interface Span {
  startUtcS: number;
  endUtcS: number;
}

export interface EventList {
  list: ListName;
  reports: Report[];
  /** When the list is complete, so that no flare in it means none happened. */
  coverage: Span[];
  issuedUtcS?: number;
}

const CLASS_LETTERS = 'ABCMX';

/** `M7.1` is 7.1e-5 W/m². NaN for what is no flare class. */
export function fluxOfClass(text: string): number {
  const parts = /^([ABCMX])(\d+(?:\.\d+)?)?$/i.exec(text);
  return parts ? Number(`${parts[2] ?? 1}e${CLASS_LETTERS.indexOf(parts[1].toUpperCase()) - 8}`) : NaN;
}

/** Truncated as NOAA does it, so that 9.99e-5 is M9.9. */
export function classOfFlux(fluxWm2: number): string {
  const level = Math.max(0, Math.min(4, Math.floor(Math.log10(fluxWm2) + 1e-9) + 8));
  return `${CLASS_LETTERS[level]}${(Math.floor(fluxWm2 / 10 ** (level - 9) + 1e-6) / 10).toFixed(1)}`;
}

/** A time of day `HHMM`, in seconds; NaN for `////` and anything else. */
export function clockS(text: string): number {
  const parts = /^([01]\d|2[0-4])([0-5]\d)$/.exec(text);
  return parts ? Number(parts[1]) * 3600 + Number(parts[2]) * 60 : NaN;
}

/** Lists date only the start: a peak or an end that reads earlier is past midnight. A peak after the end is a misprint. */
export function timesOnDay(day: number, startS: number, peakS: number, endS: number): Span & { peakUtcS: number } {
  const after = (timeS: number): number => (day + (timeS < startS ? 1 : 0)) * SECONDS_PER_DAY + timeS;
  const endUtcS = after(endS);
  return { startUtcS: after(startS), peakUtcS: after(peakS) > endUtcS ? NaN : after(peakS), endUtcS };
}

/** The whole days from the first report to the last. */
export function daysCovered(reports: Report[]): Span[] {
  const days = reports.map(({ startUtcS }) => dayOf(startUtcS)).sort((a, b) => a - b);
  return days.length ? [{ startUtcS: days[0] * SECONDS_PER_DAY, endUtcS: (days.at(-1)! + 1) * SECONDS_PER_DAY }] : [];
}

/** Of flares with one peak time, keeps the first that has the commonest class. */
export function dropRepeatedFlares(reports: Report[], warnings: Warnings): Report[] {
  const byPeak = new Map<number, Report[]>();
  const isTimedFlare = (report: Report): boolean => report.kind === 'flare' && !Number.isNaN(report.peakUtcS);
  for (const flare of reports.filter(isTimedFlare)) {
    byPeak.set(flare.peakUtcS, [...(byPeak.get(flare.peakUtcS) ?? []), flare]);
  }
  const kept = [...byPeak].map(([peakUtcS, same]) => {
    const votes = (flare: Report): number => same.filter((other) => other.class === flare.class).length;
    const best = same.reduce((a, b) => (votes(b) > votes(a) ? b : a));
    if (votes(best) < same.length) {
      const classes = same.map((flare) => flare.class).join(', ');
      warnings.add(`the flare of ${formatTime(peakUtcS)} is listed as ${classes}; ${best.class} is kept`);
    }
    return best;
  });
  return [...kept, ...reports.filter((report) => !isTimedFlare(report))];
}
