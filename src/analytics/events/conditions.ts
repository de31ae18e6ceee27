/** Whether a day was quiet, disturbed, or cannot be judged. */
import type { Span } from '../../gnss/space-weather/reports.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { BURST_CLASSES_SFU } from './bursts.js';
import { listEvents } from './catalogue.js';
import { overlaps, sharedS, spanOfDays, type SpaceEvent } from './space-event.js';
import { readListed, type Listed } from './stored-reports.js';
import { coveredShare, extremeRow, readIndex, type IndexSeries } from './stored-series.js';
import { KP_RULE } from './storm-shapes.js';
import { classOfKp } from './storms.js';

export interface DayCondition {
  state: 'quiet' | 'disturbed' | 'unknown';
  why: string;
}

const STRONG_FLARE_WM2 = 5e-5;
/** Of a day, to speak for all of it. */
const MIN_COVERAGE = 0.85;
const CONSULTED = ['dst', 'symh', 'kp', 'xray_long', 'radio_1415'] as const;
/** Days this near one another are read together. */
const BATCH_DAYS = 31;

type Evidence = Record<(typeof CONSULTED)[number], IndexSeries> & {
  events: SpaceEvent[];
  coverage: Listed['coverage'];
};

/** An event of unknown size may have been a strong one. */
function disturbs({ kind, peakValue, class: name }: SpaceEvent): boolean {
  if (kind === 'burst') return Number.isNaN(peakValue) ? name !== 'weak' : peakValue >= BURST_CLASSES_SFU.strong;
  return kind === 'storm' || !(peakValue < STRONG_FLARE_WM2);
}

function describe({ id, kind, class: name, peakValue, unit }: SpaceEvent): string {
  const size =
    kind === 'flare' || Number.isNaN(peakValue)
      ? ''
      : unit === 'Kp'
        ? `Kp ${peakValue.toFixed(1)}`
        : `${peakValue} ${unit}`;
  return name || size ? `${id} (${[name, size].filter(Boolean).join(', ')})` : id;
}

function solarFindings(
  day: Span,
  events: SpaceEvent[],
  { coverage, xray_long: xray, radio_1415: radio }: Evidence,
): string {
  const lists = coverage.filter((span) => sharedS(span, day) >= MIN_COVERAGE * SECONDS_PER_DAY);
  const [largest] = events.filter(({ kind }) => kind === 'flare').sort((a, b) => b.peakValue - a.peakValue);
  if (lists.length === 0 && coveredShare(xray, day) < MIN_COVERAGE) return 'flares could not be checked';
  const hasBursts = lists.some(({ list }) => /^SWPC .*events/.test(list)) || coveredShare(radio, day) >= MIN_COVERAGE;
  return `${largest ? `largest flare ${largest.class}` : 'no flare'}${hasBursts ? '' : '; bursts could not be checked'}`;
}

function judge(day: Span, evidence: Evidence): DayCondition {
  const events = evidence.events.filter((event) => overlaps(event, day.startUtcS, day.endUtcS));
  const strong = events.filter(disturbs);
  if (strong.length > 0) return { state: 'disturbed', why: strong.map(describe).join(', ') };
  const { dst, symh, kp } = evidence;
  const maxKp = kp.value[extremeRow(kp, day, 1)];
  if (maxKp >= KP_RULE.threshold)
    return { state: 'disturbed', why: `Kp reached ${maxKp.toFixed(1)} (${classOfKp(maxKp)})` };
  const covers = (series: IndexSeries): boolean => coveredShare(series, day) >= MIN_COVERAGE;
  const ring = [dst, symh].find(covers);
  if (!ring && !covers(kp)) {
    const isPartial = [dst, symh, kp].some((series) => coveredShare(series, day) > 0);
    return { state: 'unknown', why: isPartial ? 'no index data for part of the day' : 'no index data' };
  }
  const figures = [
    ring && `lowest ${ring === dst ? 'Dst' : 'SYM-H'} ${ring.value[extremeRow(ring, day, -1)]} nT`,
    covers(kp) && `highest Kp ${maxKp.toFixed(1)}`,
    solarFindings(day, events, evidence),
  ];
  return { state: 'quiet', why: figures.filter(Boolean).join(', ') };
}

async function gather(session: Session, range: Span): Promise<Evidence> {
  const { startUtcS, endUtcS } = range;
  const series = await Promise.all(
    CONSULTED.map(async (name) => [name, await readIndex(session, name, startUtcS, endUtcS)] as const),
  );
  const [events, { coverage }] = [await listEvents(session, startUtcS, endUtcS), await readListed(session, range)];
  return { ...Object.fromEntries(series), events, coverage } as Evidence;
}

/** Quiet needs an index that covers the UTC day and shows no storm, and no flare from M5 or strong burst. */
export async function dayConditions(
  session: Session,
  days: number[],
  onlyKind?: SpaceEvent['kind'],
): Promise<Map<number, DayCondition>> {
  const conditions = new Map<number, DayCondition>();
  for (let rest = days.toSorted((a, b) => a - b); rest.length > 0;) {
    const batch = rest.filter((day) => day < rest[0] + BATCH_DAYS);
    const evidence = await gather(session, spanOfDays(batch[0], batch.at(-1)));
    if (onlyKind) evidence.events = evidence.events.filter(({ kind }) => kind === onlyKind);
    for (const day of batch) conditions.set(day, judge(spanOfDays(day), evidence));
    rest = rest.slice(batch.length);
  }
  return conditions;
}
