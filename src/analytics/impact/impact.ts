/** What an event did, and how sure that is. */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { listDays } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { binFlags, filterFlags, healthyByDefault } from '../engine/dimensions.js';
import { DAY, flag, listOf, optional, orWord, TEXT, TIME, type Parsed } from '../engine/parameters.js';
import type { Row } from '../engine/results/table.js';
import { scopeFlags, selectionFlags } from '../engine/selection/flags.js';
import { toGpsS, windowsOf } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { listEvents, type SpaceEvent } from '../events/catalogue.js';
import { severity } from '../events/severity.js';
import { countFlag } from '../slips/slips.js';
import { DETAIL_COLUMNS, IMPACT_COLUMNS, RANK_COLUMNS } from './columns.js';
import { measureImpact } from './measure.js';
import type { Impact } from './report.js';
import { daysOf, findEvent, windowOf, type Subject } from './window.js';

const FLAGS = {
  event: optional(
    { ...TEXT, placeholder: 'event' },
    'an id from `slipscope events`, or a day or time for the strongest event then',
  ),
  all: flag('rank every storm, burst and flare from M1 that the lake has observations of'),
  ...scopeFlags,
  ...filterFlags,
  interval: selectionFlags.interval,
  health: healthyByDefault,
  from: optional(TIME, 'start of the window, with or without an event; with --all, of the events to rank'),
  to: optional(TIME, 'end of the same'),
  control: listOf(
    { ...orWord(DAY, 'auto', 'none'), placeholder: 'days|auto|none' },
    "quiet days to compare with; none uses the same day's other hours",
    'auto',
  ),
  detail: flag('add a row for each window and station behind the leading verdict'),
  count: countFlag,
};

const UNBINNED = z.object(binFlags).parse({});

async function subjectOf(session: Session, parameters: Parsed<typeof FLAGS>): Promise<Subject> {
  const { from, to, day } = parameters;
  if (day.length > 0)
    throw new UsageError('--day goes with --all; for one event give the day itself: `slipscope impact DAY`.');
  const event = parameters.event === undefined ? undefined : await findEvent(session, parameters.event);
  const usual = event && (await windowOf(session, event));
  const fromS = from === undefined ? usual!.fromS : toGpsS(from, parameters);
  const toS = to === undefined ? usual!.toS : toGpsS(to, parameters);
  if (fromS >= toS) throw new UsageError('--from and --to leave no time in the window.');
  return { event, window: { fromS, toS }, hasFixedEnd: to !== undefined };
}

async function measureOne(session: Session, parameters: Parsed<typeof FLAGS>): Promise<object[]> {
  const subject = await subjectOf(session, parameters);
  const measured = await measureImpact(session, subject, { ...parameters, ...UNBINNED });
  if (!measured) return [];
  const { rows, details, summary } = measured;
  session.note('verdict', `Verdict on ${subject.event?.id ?? 'the window'}: ${summary}`, { finding: summary });
  return parameters.detail ? [...rows.map((row) => ({ ...row, part: 'verdict' })), ...details] : rows;
}

async function rankAll(session: Session, parameters: Parsed<typeof FLAGS>): Promise<Row[]> {
  const days = listDays(session.lake);
  const ranges = windowsOf(parameters);
  const known =
    days.length > 0 ? await listEvents(session, days[0] * SECONDS_PER_DAY, (days.at(-1)! + 1) * SECONDS_PER_DAY) : [];
  const isNear = (fromS: number, toS: number): boolean =>
    days.some((day) => day * SECONDS_PER_DAY < toS && fromS < (day + 1) * SECONDS_PER_DAY);
  const isRanked = (event: SpaceEvent): boolean => event.kind === 'storm' || severity(event) >= 0.999;
  // A burst is measured with its flare, unless that is too weak to be ranked.
  const events = known
    .filter((event) => isRanked(event) && !known.some((flare) => flare.id === event.flareId && isRanked(flare)))
    .filter(
      ({ startUtcS, endUtcS }) =>
        isNear(startUtcS, endUtcS) && ranges.some(({ fromS, toS }) => startUtcS < toS && fromS <= endUtcS),
    );
  const found: Impact[] = [];
  for (const [done, event] of events.entries()) {
    const window = await windowOf(session, event);
    if (!daysOf(window).some((day) => days.includes(day))) continue;
    const measured = await session.quietly(() =>
      measureImpact(session, { event, window }, { ...parameters, ...UNBINNED }),
    );
    if (measured?.lead) found.push(measured);
    session.options.onProgress?.({ step: 'Measuring events', done: done + 1, total: events.length });
  }
  session.note(
    'advice',
    found.length > 0
      ? "`slipscope impact EVENT` gives each event's other rows, its control and what was left out."
      : 'No known event falls on these observations; `slipscope events` says whether that is calm or a lack of indices.',
  );
  found.sort((a, b) => a.order.map((each, at) => each - b.order[at]).find(Boolean) ?? 0);
  return found.map(({ lead, summary }, at) => ({ ...lead, verdict: summary, rank: at + 1 }));
}

export const impact = defineAnalysis({
  name: 'impact',
  isCostly: true,
  summary: 'What a storm, flare or burst did to each system, band and generation, with a verdict',
  parameters: z.strictObject(FLAGS),
  argument: 'event',
  columns: { ...RANK_COLUMNS, ...IMPACT_COLUMNS, ...DETAIL_COLUMNS },
  async compute(session, parameters) {
    const { event, all, from, to, detail } = parameters;
    if (all ? event !== undefined : event === undefined && (from === undefined || to === undefined)) {
      throw new UsageError(
        'Name one event, as in `slipscope impact 2003-10-28`, give a window with --from and --to, or pass --all.',
      );
    }
    if (all && detail) throw new UsageError('--detail goes with one event, not with --all.');
    const names = Object.keys({ ...IMPACT_COLUMNS, ...(detail && DETAIL_COLUMNS) });
    if (!all) return { names, rows: await measureOne(session, parameters) };
    return { names: ['rank', 'event', 'kind', 'class', ...names.slice(1)], rows: await rankAll(session, parameters) };
  },
});
