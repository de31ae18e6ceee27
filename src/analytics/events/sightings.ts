/** Several sources report one event; this makes them one. */
import type { SpaceEvent } from './space-event.js';

/** An event as one source has it. Unknown times are NaN, and what is absent may come from another source. */
export type Sighting = Omit<SpaceEvent, 'id' | 'class' | 'unit' | 'phases' | 'flareId'> & {
  class?: string;
  /** The lower, the more trusted. */
  rank: number;
  /** For a storm: the hourly minimum, which names it whatever refines its times. */
  namingUtcS?: number;
};

/** After the lists, which take their places in `LISTS`. */
export const RANKS = { series: 100, builtIn: 200, cutShort: 300 };

/**
 * One sighting for each physical event. The best one gives the row, and those of the same event fill its blanks.
 * Sightings that start more than `reachS` apart are never the same. Their times are then settled.
 */
export function reconcile(
  sightings: Sighting[],
  reachS: number,
  usualS: number,
  isSame: (better: Sighting, worse: Sighting) => boolean,
): Sighting[] {
  const size = ({ peakValue }: Sighting): number => Math.abs(peakValue) || 0;
  const ordered = sightings.toSorted((a, b) => a.rank - b.rank || size(b) - size(a) || a.startUtcS - b.startUtcS);
  const buckets = new Map<number, Sighting[]>();
  for (const sighting of ordered) {
    const bucket = Math.floor(sighting.startUtcS / reachS);
    const distanceS = (other: Sighting): number => Math.abs(other.peakUtcS - sighting.peakUtcS) || reachS;
    const [kept] = [bucket - 1, bucket, bucket + 1]
      .flatMap((near) => buckets.get(near) ?? [])
      .filter((better) => isSame(better, sighting))
      .sort((a, b) => distanceS(a) - distanceS(b));
    if (kept) fillBlanks(kept, sighting);
    else buckets.set(bucket, [...(buckets.get(bucket) ?? []), { ...sighting }]);
  }
  return [...buckets.values()].flat().map((sighting) => settleTimes(sighting, usualS));
}

function fillBlanks(kept: Sighting, other: Sighting): void {
  const isInside = other.peakUtcS >= kept.startUtcS && !(other.peakUtcS > kept.endUtcS);
  if (Number.isNaN(kept.peakUtcS) && isInside) [kept.peakUtcS, kept.namingUtcS] = [other.peakUtcS, other.namingUtcS];
  if (Number.isNaN(kept.endUtcS) && other.endUtcS >= (kept.peakUtcS || kept.startUtcS)) kept.endUtcS = other.endUtcS;
  if (Number.isNaN(kept.peakValue) && !kept.class) {
    Object.assign(kept, { peakValue: other.peakValue, class: other.class, scale: other.scale });
  }
  kept.name ??= other.name;
  if (other.scale === 'true' && kept.scale !== 'true') kept.trueFluxWm2 ??= other.peakValue;
  // A well-known storm keeps its id when Kp or SYM-H puts the peak on another day.
  if (other.rank === RANKS.builtIn && kept.minDstNt === undefined) kept.namingUtcS = other.peakUtcS;
  kept.minDstNt ??= other.minDstNt;
  kept.minSymhNt ??= other.minSymhNt;
  kept.maxKp ??= other.maxKp;
}

/** Gives a time to what no source timed. `usualS` is how long such an event is taken to last. */
export function settleTimes(sighting: Sighting, usualS: number): Sighting {
  const { startUtcS, source } = sighting;
  const assumed = (['peak', 'end'] as const).filter((time) => Number.isNaN(sighting[`${time}UtcS`]));
  const peakUtcS = assumed.includes('peak') ? startUtcS : sighting.peakUtcS;
  // Lists round to the minute, so a short burst can start and end at once.
  const endUtcS = assumed.includes('end') ? peakUtcS + usualS : Math.max(sighting.endUtcS, startUtcS + 60);
  return {
    ...sighting,
    peakUtcS,
    endUtcS,
    source: assumed.length ? `${source}; ${assumed.join(' and ')} assumed` : source,
  };
}
