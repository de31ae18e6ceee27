/** Flares and storms found in TEC alone, and only then matched to the catalogue. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { dayOf, formatTime, gpsToUtcS, SECONDS_PER_DAY } from '../../gnss/time.js';
import { stationDayName } from '../../lake/lake.js';
import { defineAnalysis } from '../engine/analysis.js';
import { DAY, listOf, oneOf, orWord, withDefault, type Parsed } from '../engine/parameters.js';
import { column } from '../engine/results/table.js';
import { scopeFlags } from '../engine/selection/flags.js';
import { resolveScope, toGpsS } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { ownDepartures } from './attribution.js';
import { listEvents } from './catalogue.js';
import { severity } from './severity.js';
import { eventId, sharedS, type SpaceEvent } from './space-event.js';
import { findSuddenRises } from './sudden-rise.js';
import { findSustained, hourlyDepartures } from './sustained.js';

const COLUMNS = {
  id: column.text('Starts with detected-'),
  kind: column.text('flare for a sudden rise across sunlit stations, storm for a sustained departure'),
  detected: column.boolean('Always true: the row comes from TEC, not from a catalogue'),
  start_utc: column.time('Start'),
  peak_utc: column.time('When a rise was nine tenths done, or a departure largest'),
  end_utc: column.time('End'),
  steepest_utc: column.time('When a rise was fastest'),
  change_tecu: column.number('The rise, or the departure, in vertical TEC at the typical station', 'TECU'),
  stations: column.integer('Stations that it rests on'),
  event: column.text('The catalogue event of that kind that it overlaps, if any'),
  class: column.text("That event's class"),
};

const FLAGS = {
  ...scopeFlags,
  kind: listOf(oneOf(['flare', 'storm'], 'kinds'), 'what to look for', 'flare,storm'),
  control: withDefault(orWord(DAY, 'auto'), 'auto', 'the day that departures are measured from'),
};

interface Found {
  kind: 'flare' | 'storm';
  startGpsS: number;
  peakGpsS: number;
  endGpsS: number;
  steepestGpsS?: number;
  tecu: number;
  stations: number;
}

/** How far outside an event's listed times its effect on TEC may lie. */
const SLACK_S = { flare: 300, storm: 6 * 3600 };

async function find(session: Session, { kind, control, ...flags }: Parsed<typeof FLAGS>): Promise<Found[]> {
  const { states, windows } = await resolveScope(session, flags);
  const found: Found[] = [];
  for (const [day, ofDay] of kind.includes('flare') ? groupBy(states, (state) => state.day) : []) {
    const rises = await findSuddenRises(session, ofDay, [day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY]);
    const asked = rises.filter((rise) =>
      windows.some((w) => rise.endGpsS > toGpsS(w.fromS, flags) && rise.startGpsS < toGpsS(w.toS, flags)),
    );
    found.push(...asked.map((rise) => ({ ...rise, kind: 'flare' as const, tecu: rise.riseTecu })));
  }
  if (kind.includes('storm') && states.length > 0) {
    const departures = await hourlyDepartures(session, flags, control);
    if (departures.length === 0)
      session.note('control-missing', 'Storms cannot be looked for without TEC on a control day.');
    const positions = new Map(states.map((state) => [stationDayName(state), state.position]));
    const placed = departures.flatMap((row) => {
      const position = positions.get(stationDayName({ station: row.station, day: dayOf(row.gpsS) }));
      return position ? { ...row, ecefM: position.ecefM } : [];
    });
    const storms = findSustained(await ownDepartures(session, placed, control !== 'auto'));
    found.push(...storms.map((each) => ({ ...each, kind: 'storm' as const, tecu: each.departureTecu })));
  }
  if (found.length === 0 && states.length > 0)
    session.note('empty', 'No event is found in TEC. A flare needs dual-frequency stations in daylight.');
  return found.sort((a, b) => a.startGpsS - b.startGpsS);
}

export const detect = defineAnalysis({
  name: 'detect',
  summary: 'Find flares and storms in TEC alone, and match them to the catalogue',
  isCostly: true,
  parameters: z.strictObject(FLAGS),
  columns: COLUMNS,
  async compute(session, parameters) {
    const rows: object[] = [];
    const utc = (gpsS: number): string => formatTime(Math.round(gpsToUtcS(gpsS) / 60) * 60);
    for (const { kind, startGpsS, peakGpsS, endGpsS, steepestGpsS, tecu, stations } of await find(
      session,
      parameters,
    )) {
      const span = { startUtcS: gpsToUtcS(startGpsS), endUtcS: gpsToUtcS(endGpsS) };
      const near = await listEvents(session, span.startUtcS - SLACK_S[kind], span.endUtcS + SLACK_S[kind]);
      // A storm is the one that shares most of the time; flares overlap, and the strongest does most.
      const closeness = (event: SpaceEvent): number => (kind === 'storm' ? sharedS(event, span) : severity(event));
      const match = near
        .filter((event) => event.kind === kind)
        .sort((a, b) => closeness(b) - closeness(a) || severity(b) - severity(a))
        .at(0);
      rows.push({
        ...{ id: `detected-${eventId(kind, Math.round(gpsToUtcS(peakGpsS) / 60) * 60, true)}`, kind, detected: true },
        ...{
          start_utc: utc(startGpsS),
          peak_utc: utc(peakGpsS),
          end_utc: utc(endGpsS),
          steepest_utc: steepestGpsS && utc(steepestGpsS),
        },
        ...{ change_tecu: tecu, stations, event: match?.id, class: match?.class },
      });
    }
    return { names: Object.keys(COLUMNS), rows };
  },
});
