/** Radio bursts at 1415 MHz, from lists and from RSTN flux. */
import { groupBy, once } from '../../base/collections.js';
import { LISTS, type Span } from '../../gnss/space-weather/reports.js';
import { dayOf, SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { RANKS, reconcile, settleTimes, type Sighting } from './sightings.js';
import { eventId, holds, overlaps, spanOfDays, type SpaceEvent } from './space-event.js';
import { piecesOf, readIndex, rowsIn, widen, type IndexSeries } from './stored-series.js';

export const BURST_CLASSES_SFU = { weak: 0, strong: 1000, severe: 10_000 };
const MIN_EXCESS_SFU = 500;
/** Interference comes as single spikes. */
const MIN_SAMPLES = 5;
const JOIN_S = 300;
const USUAL_S = 600;

function classOfBurst(peakSfu: number): string {
  return Object.entries(BURST_CLASSES_SFU).findLast(([, leastSfu]) => peakSfu >= leastSfu)?.[0] ?? '';
}

/** As in the lists, the flux is that above the quiet Sun: here the median of the UTC day. */
function burstsIn(flux: IndexSeries): Sighting[] {
  const backgrounds = new Map<number, number>();
  const medianOn = (day: number): number => {
    const { first, end } = rowsIn(flux, spanOfDays(day));
    return flux.value.slice(first, end).sort()[(end - first) >> 1];
  };
  const runs: { utcS: number; sfu: number }[][] = [];
  flux.utcS.forEach((utcS, row) => {
    const sfu = flux.value[row] - once(backgrounds, dayOf(utcS), () => medianOn(dayOf(utcS)));
    if (sfu < MIN_EXCESS_SFU) return;
    if (runs.length === 0 || utcS - runs.at(-1)!.at(-1)!.utcS > JOIN_S) runs.push([]);
    runs.at(-1)!.push({ utcS, sfu });
  });
  return runs
    .filter((run) => run.length >= MIN_SAMPLES)
    .map((run) => {
      const peak = run.reduce((a, b) => (b.sfu > a.sfu ? b : a));
      const times = { startUtcS: run[0].utcS, peakUtcS: peak.utcS, endUtcS: run.at(-1)!.utcS + 1 };
      return { kind: 'burst', ...times, peakValue: peak.sfu, rank: RANKS.series, source: '1415 MHz flux' };
    });
}

async function burstsFromFlux(session: Session, range: Span): Promise<Sighting[]> {
  const found: Sighting[] = [];
  for (const piece of piecesOf(session, 'radio_flux', range)) {
    const { startUtcS, endUtcS } = widen(piece, SECONDS_PER_DAY);
    const bursts = burstsIn(await readIndex(session, 'radio_1415', startUtcS, endUtcS));
    found.push(...bursts.filter(({ peakUtcS }) => peakUtcS >= piece.startUtcS && peakUtcS < piece.endUtcS));
  }
  return found;
}

function isSameBurst(better: Sighting, worse: Sighting): boolean {
  const [a, b] = [better, worse].map((burst) => settleTimes(burst, USUAL_S));
  return overlaps(a, b.startUtcS, b.endUtcS) || eventId('burst', a.peakUtcS) === eventId('burst', b.peakUtcS);
}

/** Observatories report one burst each in their own way: it spans them all, and peaks with the highest. */
function joinObservatories(reports: Sighting[]): Sighting[] {
  if (LISTS[reports[0].rank] === 'user CSV') return reports;
  const joined: Sighting[] = [];
  for (const report of reports.toSorted((a, b) => a.startUtcS - b.startUtcS)) {
    const last = joined.at(-1);
    if (!last || !isSameBurst(last, report)) joined.push(report);
    else {
      const endUtcS = Math.max(last.endUtcS, report.endUtcS) || last.endUtcS || report.endUtcS;
      joined[joined.length - 1] = {
        ...(report.peakValue > (last.peakValue || 0) ? report : last),
        startUtcS: last.startUtcS,
        endUtcS,
      };
    }
  }
  return joined;
}

/** The largest flare under way at the burst's peak, or else the largest that it overlaps. */
function flareOf(burst: Sighting, flares: SpaceEvent[]): SpaceEvent | undefined {
  const near = flares
    .filter((flare) => overlaps(flare, burst.startUtcS - JOIN_S, burst.endUtcS))
    .sort((a, b) => b.peakValue - a.peakValue);
  return near.find((flare) => holds(flare, burst.peakUtcS)) ?? near[0];
}

export async function findBursts(
  session: Session,
  range: Span,
  listed: Sighting[],
  flares: SpaceEvent[],
): Promise<SpaceEvent[]> {
  const reports = [...groupBy(listed, ({ rank }) => rank).values()].flatMap(joinObservatories);
  const sightings = [...reports, ...(await burstsFromFlux(session, range))];
  return reconcile(sightings, SECONDS_PER_DAY, USUAL_S, isSameBurst).map((burst) => ({
    ...burst,
    id: eventId('burst', burst.peakUtcS),
    class: classOfBurst(burst.peakValue) || (burst.class ?? ''),
    unit: 'sfu',
    flareId: flareOf(burst, flares)?.id,
  }));
}
