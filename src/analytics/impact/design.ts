/** What is compared with what: the window, the control days, and the stations that have them. */
import { groupBy, listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { countWithoutOrbit, listStationDays, siteOf, type StationDayState } from '../../lake/state.js';
import { inList } from '../engine/dimension.js';
import type { SelectionParameters } from '../engine/selection/flags.js';
import { resolveScope, type Window } from '../engine/selection/scope.js';
import { select, type Selection } from '../engine/selection/selection.js';
import type { Session } from '../engine/session.js';
import { chooseControlDay, noteChoice, noteUnsuitable } from '../events/control-day.js';
import type { SlipKind } from '../slips/slips.js';
import { daysOf } from './window.js';

export type ImpactParameters = Omit<SelectionParameters, 'control'> & {
  control: (number | 'auto' | 'none')[];
  count: SlipKind[];
};

export interface Design {
  /** Of the event's days and the control days together. */
  selection: Selection;
  /** Of the event's days, with the first control day as the baseline of SNR and TEC. */
  ofEvent: Selection;
  window: Window;
  /** By station, on the event's days. */
  stations: Map<string, StationDayState>;
  /** By station. One with none is compared with the other hours of the event's days. */
  controlDays: Map<string, number[]>;
  /** SQL on `station` and `day` that leaves out the control days on which another receiver ran. */
  comparableSql: string;
  /** Sentences on named control days that are disturbed or far off. */
  controlDoubts: string[];
}

/** With this much of the event's days left over, they make a better control than a disturbed day. */
const ENOUGH_HOURS_S = 8 * 3600;

async function chooseAuto(session: Session, window: Window, stations: string[]): Promise<number[]> {
  const [days, lengthS] = [daysOf(window), window.toS - window.fromS];
  const choice = await chooseControlDay(session, days, new Set(stations));
  const isShort = days.length * SECONDS_PER_DAY - lengthS >= ENOUGH_HOURS_S && lengthS < 6 * 3600;
  if (choice?.state === 'disturbed' && isShort) {
    const calmest = `the calmest, ${formatDay(choice.day)}, is disturbed (${choice.why})`;
    session.note('control-missing', `--control auto: no quiet day has these stations; ${calmest}.`);
    return [];
  }
  noteChoice(session, choice);
  return choice ? [choice.day] : [];
}

async function wantedDays(
  session: Session,
  window: Window,
  stations: string[],
  control: ImpactParameters['control'],
): Promise<number[]> {
  if (control.includes('none') && control.length > 1) throw new UsageError('--control none goes with no other day.');
  const days = new Set<number>();
  for (const wanted of control) {
    if (wanted === 'auto') for (const day of await chooseAuto(session, window, stations)) days.add(day);
    else if (wanted === 'none') continue;
    else if (daysOf(window).includes(wanted)) {
      const why = 'holds part of the event, which cannot be compared with itself';
      session.note('control-selected', `--control ${formatDay(wanted)} ${why}.`);
    } else if (listStationDays(session.lake, [wanted]).some(({ station }) => stations.includes(station))) {
      days.add(wanted);
    } else session.note('control-missing', `--control: none of these stations has data on ${formatDay(wanted)}.`);
  }
  return [...days];
}

/** With no orbit a mask would leave nothing to judge. */
function maskFor(session: Session, states: StationDayState[], given: number | 'none'): number | 'none' {
  if (given === 'none' || states.some((state) => countWithoutOrbit(state) < state.records)) return given;
  const lacking = 'so there is no elevation mask, and outages and SNR drops are not measured';
  session.note('no-orbit', `These records have no orbit, ${lacking}. Ingest a navigation or SP3 file for the day.`);
  return 'none';
}

/** Undefined, with a note, if no station has data on the window's days. */
export async function designOf(
  session: Session,
  window: Window,
  parameters: ImpactParameters,
): Promise<Design | undefined> {
  const whole = { ...parameters, from: undefined, to: undefined, control: undefined, timeScale: 'gps' } as const;
  const scope = await resolveScope(session, { ...whole, day: daysOf(window) });
  if (scope.states.length === 0) return undefined;
  const stations = new Map(scope.states.map((state) => [state.station, state]));
  const days = await wantedDays(session, window, [...stations.keys()], parameters.control);
  const selection = await select(
    session,
    {
      ...whole,
      day: [...daysOf(window), ...days],
      station: [...stations.keys()],
      minElevation: maskFor(session, scope.states, parameters.minElevation),
    },
    { leavesOutStraySignals: true },
  );

  const receiverOf = (state: StationDayState): string => siteOf(state).receiver;
  const twins = selection.states.filter(({ day }) => days.includes(day));
  const refitted = twins.filter((twin) => receiverOf(twin) !== receiverOf(stations.get(twin.station)!));
  const names = refitted.map(({ station, day }) => `${station} ${formatDay(day)}`);
  if (names.length > 0)
    session.note('control-mismatch', `Left out of the control, as another receiver ran: ${listSome(names)}.`);
  const alike = twins.filter((twin) => !refitted.includes(twin));
  const byStation = groupBy(alike, ({ station }) => station);
  const lacking = [...stations.keys()].filter((station) => !byStation.has(station));
  if (lacking.length > 0) {
    const instead = "the same day's hours outside the event serve instead";
    session.note('control-missing', `No control day for ${listSome(lacking)}: ${instead}.`);
  }
  const controlDoubts: string[] = [];
  for (const day of days.filter((each) => parameters.control.includes(each)))
    controlDoubts.push(...(await noteUnsuitable(session, day, daysOf(window))));
  const first = new Map(alike.filter(({ day }) => day === days[0]).map((twin) => [twin.station, twin]));
  return {
    selection,
    ofEvent: selection.narrowed(scope, first.size > 0 ? { day: days[0], states: first } : undefined),
    window,
    stations,
    controlDays: new Map([...byStation].map(([station, own]) => [station, own.map(({ day }) => day)])),
    comparableSql: names.length > 0 ? `NOT ${inList("station || ' ' || day", names)}` : 'true',
    controlDoubts,
  };
}
