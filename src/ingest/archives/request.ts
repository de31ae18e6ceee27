/** What to fetch, as a user words it and as the fetcher needs it. */
import { UsageError } from '../../base/errors.js';
import { dayOf, formatDay, GPS_WEEK_ZERO_S, parseDay, parseTime, SECONDS_PER_DAY } from '../../gnss/time.js';
import { parseShard, type Shard } from '../../lake/shard.js';
import { parseRegion, type Box } from './choice.js';
import type { StationName } from './offers.js';
import { GROUPS, type Group } from './products.js';

const DEFAULT_STATIONS = 20;

export interface StationOptions {
  /** Codes, or nine-character names. */
  station?: string[];
  /** A name, or `SOUTH,NORTH,WEST,EAST`. */
  region?: string;
  /** By default 20, or all of a region. */
  stations?: number | 'all';
  /** `i/n` */
  shard?: string;
}

export interface DayOptions {
  day?: string[];
  from?: string;
  /** The first day that is not fetched. */
  to?: string;
}

export interface StationChoice {
  named: StationName[];
  box?: Box;
  count: number;
  shard?: Shard;
  sunlitAtGpsS?: number;
  /** Only stations that have every day. */
  isPaired?: boolean;
}

export function parseStations({ station = [], region, stations, shard }: StationOptions): StationChoice {
  if (station.length > 0 && (region !== undefined || stations !== undefined)) {
    throw new UsageError('--station names the stations, so it cannot go with --region or --stations.');
  }
  const named = station.map((text): StationName => {
    const [name, code, rest] = /^([A-Z0-9]{4})(\d\d[A-Z]{3})?$/.exec(text.toUpperCase()) ?? [];
    if (!name) throw new UsageError(`--station: expected a name such as BRUX or BRUX00BEL, found '${text}'.`);
    return rest ? { code, site: name, isExact: true } : { code };
  });
  return {
    named: [...new Map(named.map((each) => [each.site ?? each.code, each])).values()],
    box: region === undefined ? undefined : parseRegion(region),
    count: stations === 'all' ? Infinity : (stations ?? (region ? Infinity : DEFAULT_STATIONS)),
    shard: shard === undefined ? undefined : parseShard(shard),
  };
}

export function parseGroups(what: string[] = [...GROUPS]): Group[] {
  const unknown = what.find((name) => !GROUPS.includes(name as Group));
  if (unknown !== undefined) throw new UsageError(`--what: expected any of ${GROUPS.join(', ')}, found '${unknown}'.`);
  return GROUPS.filter((group) => what.includes(group));
}

/** A day that an archive could hold. */
export function checkDay(day: number, flag: string, text: string): number {
  if (Number.isNaN(day))
    throw new UsageError(`${flag}: expected a day such as 2015-03-17 or 2015-076, found '${text}'.`);
  if (day < dayOf(GPS_WEEK_ZERO_S)) throw new UsageError(`${flag}: ${formatDay(day)} is before GPS began.`);
  if (day > dayOf(Date.now() / 1000)) throw new UsageError(`${flag}: ${formatDay(day)} is in the future.`);
  return day;
}

export function parseDays({ day = [], from, to }: DayOptions): number[] {
  const days = day.map((text) => checkDay(parseDay(text), '--day', text));
  if ((from === undefined) !== (to === undefined)) throw new UsageError('--from and --to go together.');
  if (from !== undefined && to !== undefined) {
    const first = checkDay(dayOf(parseTime(from)), '--from', from);
    const last = Math.ceil(parseTime(to) / SECONDS_PER_DAY) - 1;
    if (last < first)
      throw new UsageError('--to is not included, so it must come after --from; for one day use --day.');
    checkDay(last, '--to', to);
    for (let each = first; each <= last; each++) days.push(each);
  }
  if (days.length === 0) throw new UsageError('Say which days: --day 2015-03-17, or --from and --to.');
  return [...new Set(days)].sort((a, b) => a - b);
}
