/** What the readers of event lists share. */
import type { Warnings } from '../../../base/problems.js';
import type { Report, Span } from '../../../gnss/space-weather/reports.js';
import { dayOf, formatTime, SECONDS_PER_DAY } from '../../../gnss/time.js';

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
