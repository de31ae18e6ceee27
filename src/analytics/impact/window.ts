/** Which event is meant, and the window that the catalogue gives it. */
import { listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { dayOf, formatDay, parseTime, SECONDS_PER_DAY, utcToGpsS } from '../../gnss/time.js';
import { listDays } from '../../lake/state.js';
import type { Window } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { listEvents, type SpaceEvent } from '../events/catalogue.js';
import { severity } from '../events/severity.js';

export interface Subject {
  event?: SpaceEvent;
  window: Window;
  /** The user gave its end, so it does not follow the fades. */
  hasFixedEnd?: boolean;
}

export interface Disturbance extends Window {
  isStorm: boolean;
}

/** A storm, and a flare from M5. */
const DISTURBING_SEVERITY = { storm: 1, flare: 2.2, burst: 2 };

export const isDisturbing = (event: SpaceEvent): boolean => severity(event) >= DISTURBING_SEVERITY[event.kind];

/** An X-ray flare's listed start may be an hour before anything happens, and its radio burst may outlast its end. */
const AROUND_PEAK_S = 20 * 60;
const EARLY_RECOVERY_S = 12 * 3600;

function inGps(fromUtcS: number, toUtcS: number): Window {
  return { fromS: utcToGpsS(fromUtcS), toS: utcToGpsS(Math.max(toUtcS, fromUtcS + 300)) };
}

/** A storm's main phase and early recovery, in GPS time. */
function coreOf({ startUtcS, peakUtcS, endUtcS }: SpaceEvent): Window {
  return inGps(startUtcS, Math.min(endUtcS, peakUtcS + EARLY_RECOVERY_S));
}

export async function disturbancesOn(session: Session, days: number[]): Promise<Disturbance[]> {
  const found: Disturbance[] = [];
  for (const day of days) {
    for (const event of await listEvents(session, day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY)) {
      if (event.kind === 'storm') found.push({ ...coreOf(event), isStorm: true });
      else if (isDisturbing(event)) found.push({ ...(await windowOf(session, event)), isStorm: false });
    }
  }
  return found;
}

/** In GPS time. */
export async function windowOf(session: Session, event: SpaceEvent): Promise<Window> {
  const { kind, startUtcS, peakUtcS, endUtcS } = event;
  if (kind === 'burst') return inGps(startUtcS, endUtcS);
  if (kind === 'storm') {
    const core = coreOf(event);
    return daysOf(core).some((day) => listDays(session.lake).includes(day)) ? core : inGps(startUtcS, endUtcS);
  }
  const bursts = (await listEvents(session, startUtcS, endUtcS + 3600)).filter(({ flareId }) => flareId === event.id);
  return inGps(
    Math.min(Math.max(startUtcS, peakUtcS - AROUND_PEAK_S), ...bursts.map((burst) => burst.startUtcS)),
    Math.max(endUtcS, peakUtcS + AROUND_PEAK_S, ...bursts.map((burst) => burst.endUtcS)),
  );
}

export function daysOf({ fromS, toS }: Window): number[] {
  // A window that ends at midnight UTC reaches some seconds into a GPS day that it is not about.
  return Array.from({ length: dayOf(Math.max(fromS, toS - 60)) - dayOf(fromS) + 1 }, (_, n) => dayOf(fromS) + n);
}

/** An id, a name, a day or a time; of several events then, the most severe. */
export async function findEvent(session: Session, text: string): Promise<SpaceEvent> {
  const wanted = text.toLowerCase();
  const atUtcS = parseTime(text);
  const dayS = parseTime(/\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? text.split(/[T ]/i)[0]);
  const known = await listEvents(
    session,
    Number.isNaN(dayS) ? -Infinity : dayS,
    Number.isNaN(dayS) ? Infinity : dayS + SECONDS_PER_DAY,
  );
  const exact = known.find(({ id }) => id.toLowerCase() === wanted);
  if (exact) return exact;
  const isTime = /[T ]/i.test(text) && !Number.isNaN(atUtcS);
  const matches = known.filter((event) => {
    if (isTime) return event.startUtcS <= atUtcS && atUtcS <= event.endUtcS;
    return !Number.isNaN(atUtcS) || event.id.toLowerCase().startsWith(wanted) || event.name?.toLowerCase() === wanted;
  });
  // On a day, an event that peaks then comes before one that only lingers.
  const rank = (event: SpaceEvent): number => severity(event) + (dayOf(event.peakUtcS) === dayOf(dayS) ? 1 : 0);
  const [first, ...others] = matches.sort((a, b) => rank(b) - rank(a));
  if (!first) {
    const advice = Number.isNaN(dayS)
      ? '`slipscope events` lists them'
      : `see \`slipscope events --day ${formatDay(dayOf(dayS))}\``;
    throw new UsageError(
      `No known event matches '${text}'; ${advice}. Ingest indices, flare lists or a CSV of your own to add more.`,
    );
  }
  if (others.length > 0)
    session.note(
      'event-choice',
      `'${text}' is taken as ${first.id}; it also matches ${listSome(
        others.map(({ id }) => id),
        4,
      )}.`,
    );
  return first;
}
