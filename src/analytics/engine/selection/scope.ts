/** Which station-days a question covers, and over what time. */
import { listSome } from '../../../base/collections.js';
import { UsageError } from '../../../base/errors.js';
import { dayOf, formatDay, SECONDS_PER_DAY, utcToGpsS } from '../../../gnss/time.js';
import { inShard } from '../../../lake/shard.js';
import { latitudeOf, listDays, listStationDays, siteOf, type StationDayState } from '../../../lake/state.js';
import type { Session } from '../session.js';
import type { ScopeParameters } from './flags.js';
import { splitReceivers } from './names.js';

/** Half-open, on the time scale that the user chose. */
export interface Window {
  fromS: number;
  toS: number;
}

export interface Scope {
  states: StationDayState[];
  windows: Window[];
}

export function windowsOf({
  from = -Infinity,
  to = Infinity,
  day,
}: Pick<ScopeParameters, 'from' | 'to' | 'day'>): Window[] {
  if (from >= to) throw new UsageError('--to must be later than --from; the range leaves --to itself out.');
  if (day.length === 0) return [{ fromS: from, toS: to }];
  return day
    .map((each) => ({ fromS: Math.max(from, each * SECONDS_PER_DAY), toS: Math.min(to, (each + 1) * SECONDS_PER_DAY) }))
    .filter(({ fromS, toS }) => fromS < toS);
}

export function toGpsS(timeS: number, { timeScale }: Pick<ScopeParameters, 'timeScale'>): number {
  return timeScale === 'utc' ? utcToGpsS(timeS) : timeS;
}

function describeDays(days: number[]): string {
  if (days.length <= 8) return days.map(formatDay).join(', ');
  return `${days.length} days from ${formatDay(days[0])} to ${formatDay(days[days.length - 1])}`;
}

/** Finds nothing only with a note that says which filter emptied it. */
export async function resolveScope(session: Session, parameters: ScopeParameters, refresh = true): Promise<Scope> {
  const { station, receiver, minLatitude = -Infinity, maxLatitude = Infinity } = parameters;
  const windows = windowsOf(parameters);
  const empty = (why: string): Scope => (session.note('empty', why), { states: [], windows });

  const all = listDays(session.lake);
  if (all.length === 0) return empty('The lake has no observations. Add some with `slipscope ingest PATH`.');
  const days = all.filter((day) =>
    windows.some(
      ({ fromS, toS }) => dayOf(toGpsS(fromS, parameters)) <= day && day * SECONDS_PER_DAY < toGpsS(toS, parameters),
    ),
  );
  if (days.length === 0) {
    return empty(
      `No data in the range of --day, --from and --to. The lake has ${describeDays(all)}; see \`slipscope status\`.`,
    );
  }

  const ofDays = listStationDays(session.lake, days);
  const present = [...new Set(ofDays.map((id) => id.station))].sort();
  const absent = station.filter((code) => !present.includes(code));
  if (absent.length > 0) {
    session.note(
      'absent-stations',
      `--station: no data from ${absent.join(', ')} in this range, only from ${listSome(present)}; see \`slipscope status\`.`,
    );
  }
  const named = ofDays.filter((id) => station.length === 0 || station.includes(id.station));
  const ids = named.filter((id) => inShard(id.station, parameters.shard));
  if (named.length > 0 && ids.length === 0) return empty('None of these stations falls in this --shard.');
  const ofStations = refresh ? await session.use(ids) : session.peek(ids);
  if (ofStations.length === 0) return { states: [], windows };

  const typeOf = (state: StationDayState): string => siteOf(state).receiver.toUpperCase();
  const types = [...new Set(ofStations.map(typeOf))];
  const parts = receiver.flatMap((name) => splitReceivers(name, types));
  if (parts.length > receiver.length) session.note('definition', `--receiver is read as the list ${parts.join(', ')}.`);
  const ofReceivers = ofStations.filter((s) => parts.length === 0 || parts.some((part) => typeOf(s).includes(part)));
  if (ofReceivers.length === 0) {
    return empty(`--receiver matches none of ${listSome(types)}; see \`slipscope status\`.`);
  }
  if (minLatitude === -Infinity && maxLatitude === Infinity) return { states: ofReceivers, windows };

  const unplaced = ofReceivers.filter((state) => !state.position).map((state) => state.station);
  if (unplaced.length > 0)
    session.note('no-position', `Left out for having no position: ${listSome([...new Set(unplaced)])}.`);
  const states = ofReceivers.filter((s) => latitudeOf(s)! >= minLatitude && latitudeOf(s)! <= maxLatitude);
  if (states.length > 0) return { states, windows };
  return empty('No station lies between --min-latitude and --max-latitude; see `slipscope status`.');
}
