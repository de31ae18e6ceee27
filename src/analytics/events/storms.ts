/** Storms from Dst and SYM-H, from Kp where that is all there is, and from lists. */
import { groupBy } from '../../base/collections.js';
import { HOUR_S, KP_STEP_S } from '../../gnss/space-weather/indices.js';
import type { Span } from '../../gnss/space-weather/reports.js';
import { dayOf, SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { RANKS, reconcile, settleTimes, type Sighting } from './sightings.js';
import { eventId, holds, intersection, overlaps, type SpaceEvent } from './space-event.js';
import {
  coveredShare,
  describeOrigin,
  extremeRow,
  piecesOf,
  readIndex,
  widen,
  type IndexSeries,
} from './stored-series.js';
import { DST_RULE, extendDstShapes, findShapes, KP_RULE, type Activity, type Shape } from './storm-shapes.js';

/** Longer than any storm on record, so that where a range is cut changes none. */
export const STORM_REACH_S = 20 * SECONDS_PER_DAY;
/** How far SYM-H may move the hourly peak. */
const PEAK_SEARCH_S = 6 * HOUR_S;

function classOfDst(minNt: number): string {
  return minNt <= -250 ? 'super' : minNt <= -100 ? 'intense' : minNt <= -50 ? 'moderate' : 'weak';
}

/** NOAA's scale: 5− to 5+ is G1, and 9− is still G4. */
export function classOfKp(kp: number): string {
  return `G${kp >= 9 ? 5 : Math.min(4, Math.round(kp) - 4)}`;
}

/** Dst, and in the hours without it the mean of SYM-H. */
function ringCurrent(dst: IndexSeries, symh: IndexSeries): Activity {
  const hours = new Map<number, number>();
  for (let row = 0; row < symh.utcS.length;) {
    const hourS = Math.floor(symh.utcS[row] / HOUR_S) * HOUR_S;
    let [sumNt, count] = [0, 0];
    for (; symh.utcS[row] < hourS + HOUR_S; row++, count++) sumNt += symh.value[row];
    hours.set(hourS, -sumNt / count);
  }
  dst.utcS.forEach((hourS, row) => hours.set(hourS, -dst.value[row]));
  const utcS = Float64Array.from(hours.keys()).sort();
  return { utcS, level: utcS.map((hourS) => hours.get(hourS)!), stepS: HOUR_S };
}

/** A storm at the edge of the data may have been deeper outside it, so a source that has all of it is better. */
function outline(
  { utcS, stepS }: Activity,
  { first, peak, last }: Shape,
  startsStormy: boolean,
): Omit<Sighting, 'peakValue'> {
  const isOpen = (startsStormy && utcS[first - 1] !== utcS[first] - stepS) || utcS[last + 1] !== utcS[last] + stepS;
  return {
    kind: 'storm',
    startUtcS: utcS[first],
    peakUtcS: utcS[peak],
    endUtcS: utcS[last] + stepS,
    namingUtcS: utcS[peak],
    ...(isOpen ? { rank: RANKS.cutShort, source: '; cut short by missing data' } : { rank: RANKS.series, source: '' }),
  };
}

type Indices = Record<'dst' | 'symh' | 'kp', IndexSeries>;

function ringCurrentStorms({ dst, symh }: Indices): Sighting[] {
  const activity = ringCurrent(dst, symh);
  const shapes = findShapes(activity, DST_RULE);
  extendDstShapes(activity, shapes);
  const storms = shapes.map((shape): Sighting => {
    const storm = outline(activity, shape, activity.level[shape.first] >= DST_RULE.threshold);
    const hour = { startUtcS: storm.peakUtcS, endUtcS: storm.peakUtcS + HOUR_S };
    const dstRow = extremeRow(dst, hour, -1);
    const near = dstRow < 0 ? storm : widen(hour, PEAK_SEARCH_S);
    const symhRow = coveredShare(symh, hour) > 0 ? extremeRow(symh, intersection(near, storm), -1) : -1;
    const peakValue = dstRow < 0 ? symh.value[symhRow] : dst.value[dstRow];
    const sources = [
      dstRow >= 0 && `Dst, ${describeOrigin(dst.origin[dstRow])}`,
      symhRow >= 0 && `SYM-H, ${describeOrigin(symh.origin[symhRow])}`,
    ];
    const source = sources.filter(Boolean).join('; timed by ') + storm.source;
    return {
      ...storm,
      peakUtcS: symh.utcS[symhRow] ?? storm.peakUtcS,
      peakValue,
      class: classOfDst(peakValue),
      source,
    };
  });
  storms.forEach((storm, at) => {
    const around = {
      startUtcS: storm.startUtcS - HOUR_S / 2,
      endUtcS: Math.min(storm.startUtcS + 1.5 * HOUR_S, storm.peakUtcS),
    };
    const onsetUtcS = symh.utcS[extremeRow(symh, around, 1)] ?? storm.startUtcS;
    if (storms[at - 1]?.endUtcS >= Math.min(onsetUtcS, storm.startUtcS)) storms[at - 1].endUtcS = onsetUtcS;
    storm.startUtcS = onsetUtcS;
  });
  return storms;
}

function kpStorms({ dst, symh, kp }: Indices, known: Sighting[]): Sighting[] {
  const activity = { utcS: kp.utcS, level: kp.value, stepS: KP_STEP_S };
  return findShapes(activity, KP_RULE).flatMap((shape) => {
    const storm = outline(activity, shape, true);
    const isJudged = Math.max(coveredShare(dst, storm), coveredShare(symh, storm)) > 0.75;
    if (isJudged || known.some((other) => overlaps(other, storm.startUtcS, storm.endUtcS))) return [];
    const peakValue = kp.value[shape.peak];
    return {
      ...storm,
      peakValue,
      class: classOfKp(peakValue),
      source: `Kp, ${describeOrigin(kp.origin[shape.peak])}${storm.source}`,
    };
  });
}

function withExtremes(storm: Sighting, { dst, symh, kp }: Indices): Sighting {
  // An index that misses the peak would give too mild a figure.
  const peak = { startUtcS: storm.peakUtcS, endUtcS: storm.peakUtcS + 60 };
  const extreme = (series: IndexSeries, sign: 1 | -1): number | undefined =>
    coveredShare(series, peak) > 0 ? series.value[extremeRow(series, storm, sign)] : undefined;
  return { ...storm, minDstNt: extreme(dst, -1), minSymhNt: extreme(symh, -1), maxKp: extreme(kp, 1) };
}

async function stormsFromIndices(session: Session, range: Span): Promise<Sighting[]> {
  const found: Sighting[] = [];
  for (const piece of piecesOf(session, 'indices', range)) {
    const { startUtcS, endUtcS } = widen(piece, STORM_REACH_S);
    const [dst, symh, kp] = await Promise.all(
      (['dst', 'symh', 'kp'] as const).map((name) => readIndex(session, name, startUtcS, endUtcS)),
    );
    const indices = { dst, symh, kp };
    const storms = ringCurrentStorms(indices);
    for (const storm of [...storms, ...kpStorms(indices, storms)]) {
      if (storm.namingUtcS! >= piece.startUtcS && storm.namingUtcS! < piece.endUtcS)
        found.push(withExtremes(storm, indices));
    }
  }
  return found;
}

function isSameStorm(better: Sighting, worse: Sighting): boolean {
  const span = (storm: Sighting): Span => settleTimes(storm, SECONDS_PER_DAY);
  const isPeakIn = (a: Sighting, b: Sighting): boolean => holds(span(b), a.peakUtcS) && a.peakUtcS !== b.endUtcS;
  const isComputed = ({ rank }: Sighting): boolean => rank === RANKS.series || rank === RANKS.cutShort;
  if (isComputed(better) && isComputed(worse)) return false;
  if (better.rank === worse.rank) return better.startUtcS === worse.startUtcS || better.peakUtcS === worse.peakUtcS;
  return isPeakIn(worse, better) || (worse.rank >= RANKS.builtIn && isPeakIn(better, worse));
}

const isKp = ({ peakValue, class: name = '' }: Sighting): boolean =>
  peakValue ? peakValue > 0 && peakValue <= 9 : /^G\d$/.test(name);

/** The day of the peak. Of two on one day the lesser takes the day it began if that is free, or else adds the time. */
function nameStorms(storms: Sighting[]): Map<Sighting, string> {
  const namingOf = (storm: Sighting): number => storm.namingUtcS ?? storm.peakUtcS;
  const sizeOf = (storm: Sighting): number => Math.abs(storm.minDstNt ?? storm.peakValue);
  const byDay = groupBy(storms, (storm) => dayOf(namingOf(storm)));
  const ids = new Map<Sighting, string>();
  for (const ofDay of byDay.values()) {
    ofDay.sort((a, b) => sizeOf(b) - sizeOf(a) || a.startUtcS - b.startUtcS);
    ofDay.forEach((storm, place) => {
      const isStartFree = place === 1 && !byDay.has(dayOf(storm.startUtcS));
      ids.set(storm, isStartFree ? eventId('storm', storm.startUtcS) : eventId('storm', namingOf(storm), place > 0));
    });
  }
  return ids;
}

export async function findStorms(session: Session, range: Span, listed: Sighting[]): Promise<SpaceEvent[]> {
  const sightings = [...listed, ...(await stormsFromIndices(session, range))];
  const storms = reconcile(sightings, STORM_REACH_S, SECONDS_PER_DAY, isSameStorm);
  return [...nameStorms(storms)].map(([storm, id]) => {
    const { startUtcS, peakUtcS, endUtcS, peakValue } = storm;
    const phases = [
      { phase: 'main', startUtcS, endUtcS: peakUtcS },
      { phase: 'recovery', startUtcS: peakUtcS, endUtcS },
    ] as const;
    // Kp says when it was stormy, not when the ring current grew and decayed.
    const hasPhases = !storm.source.startsWith('Kp') && !/peak.* assumed/.test(storm.source);
    return {
      ...storm,
      id,
      class: storm.class ?? (Number.isNaN(peakValue) ? '' : isKp(storm) ? classOfKp(peakValue) : classOfDst(peakValue)),
      unit: isKp(storm) ? 'Kp' : 'nT',
      phases: hasPhases ? phases.filter((phase) => phase.endUtcS > phase.startUtcS) : undefined,
    };
  });
}
