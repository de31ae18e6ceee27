/** Events as a list gives them, before lists are reconciled. */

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
