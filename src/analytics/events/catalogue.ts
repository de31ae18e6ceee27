/** The events that the lake knows of, one for each physical event. */
import type { Span } from '../../gnss/space-weather/reports.js';
import { dayOf, SECONDS_PER_DAY } from '../../gnss/time.js';
import { listProductFiles } from '../../lake/products/products.js';
import type { Session } from '../engine/session.js';
import { findBursts } from './bursts.js';
import { findFlares } from './flares.js';
import { overlaps, spanOfDays, type SpaceEvent } from './space-event.js';
import { noteUnknownLeapSeconds, readListed } from './stored-reports.js';
import { widen } from './stored-series.js';
import { findStorms, STORM_REACH_S } from './storms.js';

export type { SpaceEvent };

/** More than the range is read, so an event is the same in every range. */
async function findEvents(session: Session, range: Span): Promise<SpaceEvent[]> {
  const [wide, near] = [widen(range, STORM_REACH_S), widen(range, SECONDS_PER_DAY)];
  const listed = await readListed(session, wide);
  const [storms, flares] = await Promise.all([
    findStorms(session, wide, listed.storm),
    findFlares(session, near, listed),
  ]);
  return [...storms, ...flares, ...(await findBursts(session, near, listed.burst, flares))];
}

/** Every time series asks for its days' events, and a page or a site asks for many series of the same days. */
const recent = new Map<string, SpaceEvent[]>();
const MAX_RECENT = 32;
const TABLES = ['indices', 'xray_flux', 'radio_flux', 'event_reports'];

/** Those that overlap the range, by start. */
export async function listEvents(session: Session, fromUtcS: number, toUtcS: number): Promise<SpaceEvent[]> {
  const days = spanOfDays(dayOf(fromUtcS), dayOf(toUtcS));
  const { lake } = session;
  // These files are named by their content.
  const key = JSON.stringify([days, lake.simulated, TABLES.flatMap((table) => listProductFiles(lake, table))]);
  const events = recent.get(key) ?? (await findEvents(session, days));
  if (recent.size >= MAX_RECENT) recent.clear();
  recent.set(key, events);
  await noteUnknownLeapSeconds(session);
  return events
    .filter((event) => overlaps(event, fromUtcS, toUtcS))
    .sort((a, b) => a.startUtcS - b.startUtcS || a.id.localeCompare(b.id, 'en'));
}
