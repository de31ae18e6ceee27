/** What an event did, and how sure that is. */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { formatTime, SECONDS_PER_DAY } from '../../gnss/time.js';
import { listDays } from '../../lake/state.js';
import { defineAnalysis } from '../engine/analysis.js';
import { binFlags, filterFlags } from '../engine/dimensions.js';
import { DAY, flag, optional, orWord, TEXT, TIME, withDefault, type Parsed } from '../engine/parameters.js';
import type { Row } from '../engine/results/table.js';
import { scopeFlags, selectionFlags } from '../engine/selection/flags.js';
import { toGpsS, windowsOf } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { listEvents, type SpaceEvent } from '../events/catalogue.js';
import { severity } from '../events/severity.js';
import { countFlag } from '../slips/slips.js';
import { IMPACT_COLUMNS, RANK_COLUMNS } from './columns.js';
import { measureImpact } from './measure.js';
import { EFFECTS, type Effect } from './verdict.js';
import { daysOf, findEvent, windowOf } from './window.js';

const FLAGS = {
  event: optional(
    { ...TEXT, placeholder: 'event' },
    'an id from `slipscope events`, or a day or time for the strongest event then',
  ),
  all: flag('rank every storm, burst and flare from M1 that the lake has observations of'),
  ...scopeFlags,
  ...filterFlags,
  interval: selectionFlags.interval,
  from: optional(TIME, "start of the window, instead of the catalogue's; with --all, of the events to rank"),
  to: optional(TIME, 'end of the same'),
  control: withDefault(
    orWord(DAY, 'auto', 'none'),
    'auto',
    "the day to compare with; none uses the same day's other hours",
  ),
  count: countFlag,
};

const UNBINNED = z.object(binFlags).parse({});

/** Clearest effect first: by the kind of verdict, then by how much it is at least. */
function byEffect(a: Row, b: Row): number {
  const least = (row: Row): number => (Number(row.ratio_ci_low) || 0) * (Number(row.density_percent) || 0);
  return EFFECTS.indexOf(a.effect as Effect) - EFFECTS.indexOf(b.effect as Effect) || least(b) - least(a);
}

async function measureOne(session: Session, text: string, parameters: Parsed<typeof FLAGS>): Promise<Row[]> {
  const { from, to, day } = parameters;
  if (day.length > 0)
    throw new UsageError('--day goes with --all; for one event give the day itself: `slipscope impact DAY`.');
  const event = await findEvent(session, text);
  const usual = await windowOf(session, event);
  const window = {
    fromS: from === undefined ? usual.fromS : toGpsS(from, parameters),
    toS: to === undefined ? usual.toS : toGpsS(to, parameters),
  };
  if (window.fromS >= window.toS) throw new UsageError('--from and --to leave no time in the window.');
  const rows = await measureImpact(session, event, window, { ...parameters, ...UNBINNED });
  const worst = rows.toSorted(byEffect).at(0);
  if (worst) {
    const when = `${formatTime(window.fromS)} to ${formatTime(window.toS)} GPS time`;
    const where = String(worst.effect).endsWith('crease')
      ? `most of all on ${worst.system} ${worst.band} (${worst.generation}), `
      : '';
    session.note('verdict', `Verdict on ${event.id} (${event.class}), ${when}: ${where}${worst.verdict}.`, {
      finding: `${where}${worst.verdict}`,
    });
  }
  return rows;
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
  const rows: Row[] = [];
  for (const [done, event] of events.entries()) {
    const window = await windowOf(session, event);
    if (!daysOf(window).some((day) => days.includes(day))) continue;
    const measured = await session.quietly(() => measureImpact(session, event, window, { ...parameters, ...UNBINNED }));
    rows.push(...measured.sort(byEffect).slice(0, 1));
    session.options.onProgress?.({ step: 'Measuring events', done: done + 1, total: events.length });
  }
  session.note(
    'advice',
    rows.length > 0
      ? "`slipscope impact EVENT` gives each event's other rows, its control and what was left out."
      : 'No known event falls on these observations; `slipscope events` says whether that is calm or a lack of indices.',
  );
  return rows.sort(byEffect).map((row, at) => ({ ...row, rank: at + 1 }));
}

export const impact = defineAnalysis({
  name: 'impact',
  isCostly: true,
  summary: 'What a storm, flare or burst did to each system, band and generation, with a verdict',
  parameters: z.strictObject(FLAGS),
  argument: 'event',
  columns: { ...RANK_COLUMNS, ...IMPACT_COLUMNS },
  async compute(session, parameters) {
    const { event, all } = parameters;
    if (all === (event !== undefined))
      throw new UsageError('Name one event, as in `slipscope impact 2003-10-28`, or pass --all.');
    const names = Object.keys(IMPACT_COLUMNS);
    if (event !== undefined) return { names, rows: await measureOne(session, event, parameters) };
    return { names: ['rank', 'event', 'kind', 'class', ...names.slice(1)], rows: await rankAll(session, parameters) };
  },
});
