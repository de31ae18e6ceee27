/** The control day: the same stations at the same time of day, on another day. */
import { listSome } from '../../../base/collections.js';
import { dayOf, formatDay, SECONDS_PER_DAY } from '../../../gnss/time.js';
import { listStationDays, type StationDayState } from '../../../lake/state.js';
import { chooseControlDay, noteChoice } from '../../events/control-day.js';
import type { Session } from '../session.js';
import type { ScopeParameters } from './flags.js';
import type { Scope } from './scope.js';

export interface Control {
  day: number;
  /** By station. */
  states: Map<string, StationDayState>;
}

/** The days that the user asked about; a UTC range also reaches some seconds into the next GPS day. */
export function askedDays({ states, windows }: Scope): number[] {
  const asked = (day: number): boolean =>
    windows.some(({ fromS, toS }) => dayOf(fromS) <= day && day <= dayOf(toS - 1e-3));
  return [...new Set(states.map(({ day }) => day))].filter(asked);
}

/** A range that happens to hold the control day does not compare that day with itself, unless --day names it. */
export function withoutControlDay(session: Session, scope: Scope, { control, day }: ScopeParameters): Scope {
  if (typeof control !== 'number' || day.includes(control) || askedDays(scope).length < 2) return scope;
  if (askedDays(scope).includes(control))
    session.note('control-selected', `The control day ${formatDay(control)} is left out of the range.`);
  const [startS, endS] = [control * SECONDS_PER_DAY, (control + 1) * SECONDS_PER_DAY];
  const windows = scope.windows.flatMap(({ fromS, toS }) => [
    { fromS, toS: Math.min(toS, startS) },
    { fromS: Math.max(fromS, endS), toS },
  ]);
  const states = scope.states.filter((state) => state.day !== control);
  return { states, windows: windows.filter(({ fromS, toS }) => fromS < toS) };
}

/** Spans that differ by more than this are other hours of the day. */
const MAX_MISMATCH_S = 3600;

/** Densities have a daily course, so a few hours must not silently stand against a whole day. */
function noteOtherHours(session: Session, { states, windows }: Scope, beside: Control['states']): void {
  const differs = (state: StationDayState): boolean => {
    const twin = beside.get(state.station);
    if (!twin) return false;
    const shiftS = (state.day - twin.day) * SECONDS_PER_DAY;
    return windows.some(({ fromS, toS }) => {
      const within = (gpsS: number): number => Math.min(Math.max(gpsS, fromS), toS);
      const apartS = (edge: 'firstGpsS' | 'lastGpsS'): number =>
        Math.abs(within(state[edge]) - within(twin[edge] + shiftS));
      return apartS('firstGpsS') + apartS('lastGpsS') > MAX_MISMATCH_S;
    });
  };
  const names = [...new Set(states.filter(differs).map(({ station }) => station))];
  if (names.length === 0) return;
  session.note(
    'control-mismatch',
    `The control day covers other hours at ${listSome(names)}; match them with --from and --to, or --by time.`,
  );
}

async function chooseDay(session: Session, scope: Scope): Promise<number | undefined> {
  const choice = await chooseControlDay(session, askedDays(scope), new Set(scope.states.map(({ station }) => station)));
  noteChoice(session, choice);
  return choice?.day;
}

export async function resolveControl(
  session: Session,
  scope: Scope,
  wanted: number | 'auto' | undefined,
): Promise<Control | undefined> {
  if (wanted === undefined || scope.states.length === 0) return undefined;
  const day = wanted === 'auto' ? await chooseDay(session, scope) : wanted;
  if (day === undefined) return undefined;
  const stations = new Set(scope.states.map(({ station }) => station));
  const found = await session.use(listStationDays(session.lake, [day]).filter(({ station }) => stations.has(station)));
  const states = new Map(found.map((state) => [state.station, state]));
  const lacking = [...stations].filter((station) => !states.has(station));
  if (states.size === 0) {
    session.note(
      'control-missing',
      `--control: none of these stations has data on ${formatDay(day)}; see \`slipscope status\`.`,
    );
  } else if (lacking.length > 0) {
    session.note(
      'control-missing',
      `No control day for ${listSome(lacking)}. Ratios use only the stations that have both days.`,
    );
  }
  noteOtherHours(session, scope, states);
  const days = askedDays(scope).length;
  if (days > 1 && states.size > 0) {
    session.note(
      'control-repeated',
      `The control day is counted beside each of the ${days} days, so totals over them repeat its samples.`,
    );
  }
  if (askedDays(scope).includes(day)) {
    session.note(
      'control-selected',
      `The control day ${formatDay(day)} is itself selected; leave it out with --day, --from or --to.`,
    );
  }
  return { day, states };
}
