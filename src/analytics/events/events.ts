/** The `events` analysis: storms, flares and radio bursts. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { EVENT_KINDS, fluxOfClass, type Span } from '../../gnss/space-weather/reports.js';
import { dayOf, formatDay, formatTime } from '../../gnss/time.js';
import { defineAnalysis } from '../engine/analysis.js';
import { listOf, oneOf, type Kind } from '../engine/parameters.js';
import { column, minor, type RowOf } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';
import { BURST_CLASSES_SFU } from './bursts.js';
import { listEvents, type SpaceEvent } from './catalogue.js';
import { dayConditions } from './conditions.js';
import { classOfKp } from './storms.js';
import { askedSpans, utcRangeFlags } from './utc-range.js';

const COLUMNS = {
  id: column.text('What `impact` takes'),
  kind: column.text('storm, flare or burst'),
  start_utc: column.time('Start'),
  peak_utc: column.time('Peak; for an hourly or three-hourly index, the start of that interval'),
  end_utc: column.time('End'),
  class: column.text('moderate, intense, super or G1 to G5; the X-ray class as published; weak, strong or severe'),
  peak_value: column.number('Dst (SYM-H or Kp without it), X-ray flux as published, or flux at 1415 MHz'),
  unit: column.text('Of peak_value'),
  name: minor(column.text('The name it is known by')),
  phases: minor(column.text("A storm's main and recovery phases, each as start/end")),
  min_dst: minor(column.number("A storm's lowest Dst", 'nT')),
  min_symh: minor(column.number("A storm's lowest SYM-H", 'nT')),
  max_kp: minor(column.number("A storm's highest Kp")),
  true_flux: minor(column.number("A flare's peak without the 0.7 scaling of GOES 8 to 15", 'W/m²')),
  flare_id: minor(column.text('The flare that a burst came with')),
  source: column.text('Where the row comes from'),
};

export interface LeastClass {
  kind: SpaceEvent['kind'];
  admits(event: SpaceEvent): boolean;
}

const DST_CLASSES = ['moderate', 'intense', 'super'];
/** For storms that have only the other kind of class. */
const NEAREST_G = [1, 3, 5];

function readLeastClass(text: string): LeastClass | undefined {
  const name = text.toLowerCase();
  const fluxWm2 = fluxOfClass(name);
  if (fluxWm2 > 0) return { kind: 'flare', admits: ({ peakValue }) => peakValue >= fluxWm2 };
  const burstClasses = Object.keys(BURST_CLASSES_SFU);
  if (burstClasses.includes(name)) {
    return { kind: 'burst', admits: (event) => burstClasses.indexOf(event.class) >= burstClasses.indexOf(name) };
  }
  const level = (each: string): number => NEAREST_G[DST_CLASSES.indexOf(each)] ?? Number(/^g([1-5])$/i.exec(each)?.[1]);
  if (!level(name)) return undefined;
  const classOf = (storm: SpaceEvent): string =>
    name[0] === 'g' && storm.maxKp ? classOfKp(storm.maxKp) : storm.class;
  return { kind: 'storm', admits: (storm) => level(classOf(storm)) >= level(name) };
}

const MIN_CLASS: Kind<LeastClass> = {
  placeholder: 'classes',
  expected: 'a class such as M5, X, intense, G3 or strong',
  read: readLeastClass,
};

function rowOf(event: SpaceEvent): Partial<RowOf<typeof COLUMNS>> {
  const { id, kind, unit, name, source, phases } = event;
  return {
    ...{ id, kind, unit, name, source, class: event.class || null, peak_value: event.peakValue },
    start_utc: formatTime(event.startUtcS),
    peak_utc: formatTime(event.peakUtcS),
    end_utc: formatTime(event.endUtcS),
    phases: phases?.map((each) => `${each.phase} ${formatTime(each.startUtcS)}/${formatTime(each.endUtcS)}`).join('; '),
    ...{ min_dst: event.minDstNt, min_symh: event.minSymhNt, max_kp: event.maxKp },
    ...{ true_flux: event.trueFluxWm2, flare_id: event.flareId },
  };
}

const ADVICE = '`slipscope ingest` reads Dst, SYM-H, Kp and OMNI files, and flare lists.';
const MAX_DAYS_JUDGED = 400;
const MAX_DAYS_NAMED = 7;

/** No row may mean a quiet day or no data, and the user must know which. */
async function noteConditions(session: Session, spans: Span[], isEmpty: boolean): Promise<void> {
  const dayCount = ({ startUtcS, endUtcS }: Span): number => dayOf(endUtcS - 0.001) - dayOf(startUtcS) + 1;
  if (spans.reduce((sum, span) => sum + dayCount(span), 0) > MAX_DAYS_JUDGED) {
    if (isEmpty)
      session.note('empty', 'No event is known. A --day, or a range of up to a year, tells quiet from no index data.');
    return;
  }
  const days = spans.flatMap((span) => Array.from({ length: dayCount(span) }, (_, at) => dayOf(span.startUtcS) + at));
  const conditions = await dayConditions(session, days);
  const byState = groupBy(days, (day) => conditions.get(day)!.state);
  if (days.length > MAX_DAYS_NAMED) {
    const counts = [...byState].map(
      ([state, { length }]) => `${length} ${state === 'unknown' ? 'with no index data' : state}`,
    );
    session.note('day-condition', `Of ${days.length} days: ${counts.join(', ')}.`);
  }
  for (const [day, { state, why }] of days.length > MAX_DAYS_NAMED ? [] : conditions) {
    if (state === 'unknown')
      session.note('day-condition', `${formatDay(day)}: ${why}, so a storm cannot be ruled out.`);
    else if (state === 'quiet' || isEmpty) session.note('day-condition', `${formatDay(day)} was ${state}: ${why}.`);
  }
  if (byState.has('unknown')) session.note('advice', ADVICE);
}

export const events = defineAnalysis({
  name: 'events',
  summary: 'Storms, flares and radio bursts, one row for each',
  parameters: z.strictObject({
    ...utcRangeFlags,
    kind: listOf(oneOf(EVENT_KINDS, 'kinds'), 'storm, flare or burst'),
    minClass: listOf(MIN_CLASS, 'least class, one for each kind to list: M5,intense,strong'),
  }),
  columns: COLUMNS,
  async compute(session, parameters) {
    const { kind: kinds, minClass } = parameters;
    const spans = askedSpans(parameters);
    const known = new Map<string, SpaceEvent>();
    for (const { startUtcS, endUtcS } of spans) {
      for (const event of await listEvents(session, startUtcS, endUtcS))
        known.set(`${event.id} ${event.startUtcS}`, event);
    }
    const wanted: string[] = kinds.length > 0 ? kinds : minClass.map(({ kind }) => kind);
    const chosen = [...known.values()]
      .filter(({ kind }) => wanted.length === 0 || wanted.includes(kind))
      .filter((event) => minClass.every((least) => least.kind !== event.kind || least.admits(event)));
    if (chosen.length === 0 && known.size > 0)
      session.note('empty', `--kind or --min-class left out all ${known.size} events.`);
    if (chosen.some(({ source }) => source.startsWith('built-in'))) {
      session.note('advice', `The built-in list has only well-known events. ${ADVICE}`);
    }
    if (chosen.some(({ scale }) => scale === 'operational')) {
      session.note(
        'flux-scale',
        'Flare classes from before GOES-16 are as published: 0.7 times the flux in true_flux.',
      );
    }
    await noteConditions(session, spans, chosen.length === 0);
    return { names: Object.keys(COLUMNS), rows: chosen.map(rowOf) };
  },
});
