/** One physical event, and how it is named. */
import type { Span } from '../../gnss/space-weather/reports.js';
import { formatTime, SECONDS_PER_DAY } from '../../gnss/time.js';

export interface SpaceEvent {
  /** `storm-2003-10-30`, `flare-2003-10-28T1110`, `burst-2017-09-06T1202` */
  id: string;
  kind: 'storm' | 'flare' | 'burst';
  startUtcS: number;
  peakUtcS: number;
  endUtcS: number;
  /** `moderate`, `intense`, `super`, `G1` to `G5`; `X17.2`; `weak`, `strong`, `severe`. */
  class: string;
  /** In `unit`; NaN if unknown. */
  peakValue: number;
  unit: string;
  source: string;
  name?: string;
  phases?: { phase: 'main' | 'recovery'; startUtcS: number; endUtcS: number }[];
  /** For a burst, the flare it came with. */
  flareId?: string;
  /** For a storm, the extremes of each index that covers it. */
  minDstNt?: number;
  minSymhNt?: number;
  maxKp?: number;
  /** For a flare: whether `peakValue` carries the 0.7 of GOES 8 to 15, and the flux without it. */
  scale?: 'operational' | 'true';
  trueFluxWm2?: number;
}

export function eventId(kind: SpaceEvent['kind'], peakUtcS: number, withTime = kind !== 'storm'): string {
  const time = formatTime(peakUtcS);
  return `${kind}-${withTime ? time.slice(0, 16).replace(':', '') : time.slice(0, 10)}`;
}

export function overlaps(span: Span, fromUtcS: number, toUtcS: number): boolean {
  return span.startUtcS < toUtcS && span.endUtcS > fromUtcS;
}

export function holds(span: Span, utcS: number, marginS = 0): boolean {
  return utcS >= span.startUtcS - marginS && utcS <= span.endUtcS + marginS;
}

/** What two spans share; it ends before it starts if they share nothing. */
export function intersection(a: Span, b: Span): Span {
  return { startUtcS: Math.max(a.startUtcS, b.startUtcS), endUtcS: Math.min(a.endUtcS, b.endUtcS) };
}

export const sharedS = (a: Span, b: Span): number =>
  Math.min(a.endUtcS, b.endUtcS) - Math.max(a.startUtcS, b.startUtcS);

/** Whole UTC days, `last` included. */
export function spanOfDays(first: number, last = first): Span {
  return { startUtcS: first * SECONDS_PER_DAY, endUtcS: (last + 1) * SECONDS_PER_DAY };
}
