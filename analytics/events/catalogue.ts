/** The events that the lake knows of, one for each physical event. */
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../session.js';
import { findBursts } from './bursts.js';
import { findFlares } from './flares.js';
import { overlaps, type SpaceEvent } from './space-event.js';
import { noteUnknownLeapSeconds, readListed } from './stored-reports.js';
import { widen } from './stored-series.js';
import { findStorms, STORM_REACH_S } from './storms.js';

export type { SpaceEvent };

/** Those that overlap the range, by start. More than the range is read, so an event is the same in every range. */
export async function listEvents(session: Session, fromUtcS: number, toUtcS: number): Promise<SpaceEvent[]> {
  const range = { startUtcS: fromUtcS, endUtcS: toUtcS };
  const [wide, near] = [widen(range, STORM_REACH_S), widen(range, SECONDS_PER_DAY)];
  const listed = await readListed(session, wide);
  const [storms, flares] = await Promise.all([
    findStorms(session, wide, listed.storm),
    findFlares(session, near, listed),
  ]);
  const bursts = await findBursts(session, near, listed.burst, flares);
  await noteUnknownLeapSeconds(session);
  return [...storms, ...flares, ...bursts]
    .filter((event) => overlaps(event, fromUtcS, toUtcS))
    .sort((a, b) => a.startUtcS - b.startUtcS || a.id.localeCompare(b.id, 'en'));
}
