/** Chooses stations and brings days into the cache. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultLakePath, Lake, MARKER_FILE } from '../../lake/lake.js';
import { inShard } from '../../lake/shard.js';
import { inBox, orderStations } from './choice.js';
import { Client, type ClientOptions } from './client.js';
import { describeDays, Products } from './fetch-products.js';
import { Offers, type StationName } from './offers.js';
import { BUILT_IN_STATIONS, parseStationList, stationsInLake, type KnownStation } from './positions.js';
import type { Group } from './products.js';
import {
  parseDays,
  parseGroups,
  parseStations,
  type DayOptions,
  type StationChoice,
  type StationOptions,
} from './request.js';

export interface FetcherOptions extends ClientOptions {
  /** Its stations' positions help to choose. It is not written to. */
  lake?: string;
}

export interface FetchOptions extends FetcherOptions, DayOptions, StationOptions {
  /** By default everything. */
  what?: string[];
}

export interface FetchReport {
  cache: string;
  /** Everything that was asked for and had, new or not: what to ingest. */
  files: string[];
  stations: string[];
  downloaded: { files: number; bytes: number };
  /** What was needed and could not be had. */
  missing: string[];
  warnings: string[];
}

interface Got {
  code: string;
  /** By day. */
  paths: (string | undefined)[];
}

/** Stations in a row that yield nothing before the search for more ends. */
const MAX_FRUITLESS = 40;

export class Fetcher {
  readonly client: Client;
  readonly products: Products;
  readonly offers: Offers;
  /** The built-in table outranks the lake, whose station of the same code may be another site. */
  readonly known: Map<string, KnownStation>;

  constructor(options: FetcherOptions) {
    this.client = new Client(options);
    this.products = new Products(this.client);
    this.offers = new Offers(this.client);
    const path = options.lake ?? defaultLakePath();
    const inLake = existsSync(join(path, MARKER_FILE)) ? stationsInLake(Lake.open(path)) : [];
    this.known = new Map([...inLake, ...BUILT_IN_STATIONS].map((station) => [station.code, station]));
  }

  async fetch(days: number[], groups: Group[], choice: StationChoice): Promise<FetchReport> {
    const { client } = this;
    const wantsObservations = groups.includes('observations');
    const share = wantsObservations ? await this.fetchStations(days, choice) : undefined;
    const got = share ?? [];
    const observed = got.flatMap(({ paths }) => paths.filter((path) => path !== undefined));
    const gaps = got.flatMap(({ code, paths }) => {
      const lacking = days.filter((_, index) => !paths[index]);
      return lacking.length > 0 ? `no archive gave ${code} for ${describeDays(lacking)}` : [];
    });
    const isEmpty = share !== undefined && observed.length === 0;
    if (isEmpty || gaps.length > 0) client.throwIfOffline();

    const { files, lacking } = await this.products.fetch(groups, days);
    const absent = [...lacking].map(([group, when]) => `no ${group} could be had for ${describeDays(when)}`);
    const hasNothing = !wantsObservations && files.length === 0;
    if (hasNothing) client.throwIfOffline();
    const isNamed = choice.named.length > 0;
    const where = choice.box ? ' from a station known to be in the region' : '';
    const missing = isNamed ? gaps : isEmpty ? [`no archive gave observations${where} for ${describeDays(days)}`] : [];
    return {
      ...{ cache: client.cache, files: [...files, ...observed], downloaded: client.downloaded },
      stations: got.flatMap(({ code, paths }) => (paths.some(Boolean) ? code : [])).sort(),
      missing: hasNothing ? absent : missing,
      warnings: [...client.warnings, ...(isNamed || isEmpty ? [] : gaps), ...(hasNothing ? [] : absent)],
    };
  }

  /** The codes that suit the choice, best first. */
  order(codes: string[], { box, sunlitAtGpsS }: StationChoice): string[] {
    const inside = codes.filter((code) => !box || (this.known.has(code) && inBox(this.known.get(code)!, box)));
    return orderStations(inside, this.known, sunlitAtGpsS);
  }

  /** The first of the other days that is offered with at least half of the stations, or else with the most. */
  async firstWithStations<Other extends { day: number }>(
    day: number,
    others: Other[],
    choice: StationChoice,
  ): Promise<Other | undefined> {
    const own = await this.offers.stations(day);
    if (choice.named.length === 0) await this.learnPositions(day);
    const named = choice.named.map(({ code }) => code).filter((code) => own.codes.has(code));
    const suited = choice.named.length > 0 ? named : this.order([...own.codes], choice);
    // Listings that do not show the day itself say nothing of the others.
    if (suited.length === 0 || (own.isBlind && !own.hasListing)) return others.at(0);
    let best: { other?: Other; shared: number } = { shared: 0 };
    for (const other of others) {
      const { codes } = await this.offers.stations(other.day);
      const shared = suited.filter((code) => codes.has(code)).length;
      if (2 * shared >= Math.min(suited.length, choice.count)) return other;
      if (shared > best.shared) best = { other, shared };
    }
    return best.other;
  }

  nameOf(station: StationName): StationName {
    return { site: this.known.get(station.code)?.site, ...station };
  }

  /** Adds the published station list to what is known. */
  async learnPositions(day: number): Promise<void> {
    const path = await this.products.get('stations', day);
    for (const station of path ? parseStationList(readFileSync(path, 'utf8')) : [])
      this.known.set(station.code, station);
  }

  /** Undefined for a shard that none of the stations falls to. */
  private async fetchStations(days: number[], choice: StationChoice): Promise<Got[] | undefined> {
    const { named, count, shard, isPaired } = choice;
    const mine = ({ code }: StationName): boolean => inShard(code, shard);
    if (named.length > 0) return this.download(named.filter(mine), days, true);

    await this.learnPositions(days.at(-1)!);
    const { queue, isGuessed } = await this.queue(days, choice);
    // Shards cannot see one another's failures, so they take no replacements.
    if (shard && queue.length > 0) {
      const share = queue.slice(0, count).filter(mine);
      return share.length > 0 ? this.download(share, days) : undefined;
    }
    const isGood = ({ paths }: Got): boolean => (isPaired ? paths.every(Boolean) : paths.some(Boolean));
    const [good, failed]: Got[][] = [[], []];
    for (let fruitless = 0; good.length < count && queue.length > 0 && fruitless < MAX_FRUITLESS;) {
      const round = await this.download(queue.splice(0, count - good.length), days);
      good.push(...round.filter(isGood));
      failed.push(...round.filter((each) => !isGood(each)));
      fruitless = round.some(isGood) ? 0 : fruitless + round.length;
    }
    if (good.length === 0) return failed.filter(({ paths }) => paths.some(Boolean)).slice(0, count);
    if (failed.length > 0 && !isGuessed) {
      this.client.warn(`left out, as a file could not be had: ${failed.map(({ code }) => code).join(', ')}`);
    }
    return good;
  }

  /** Stations that have every day come first. With no listing at all, every known station is worth a try. */
  private async queue(days: number[], choice: StationChoice): Promise<{ queue: StationName[]; isGuessed: boolean }> {
    const listed = await this.client.each('Reading listings', days, (day) => this.offers.stations(day));
    const offered = [...new Set(listed.flatMap(({ codes }) => [...codes]))];
    const isGuessed = listed.some(({ isBlind, hasListing }) => isBlind && !hasListing);
    const codes = isGuessed ? [...new Set([...offered, ...BUILT_IN_STATIONS.map(({ code }) => code)])] : offered;
    const isComplete = (code: string): boolean => isGuessed || listed.every((day) => day.codes.has(code));
    const [complete, others] = [codes.filter(isComplete), codes.filter((code) => !isComplete(code))];
    const pick = (suited: StationChoice): string[] => {
      const first = this.order(complete, suited);
      return choice.isPaired && first.length > 0 ? first : [...first, ...this.order(others, suited)];
    };
    let queue = pick(choice);
    if (queue.length === 0 && choice.sunlitAtGpsS !== undefined) {
      queue = pick({ ...choice, sunlitAtGpsS: undefined });
      if (queue.length > 0)
        this.client.warn('no station on offer was sunlit at the peak, so night-side ones are taken');
    }
    return { queue: queue.map((code) => ({ code })), isGuessed };
  }

  private async download(stations: StationName[], days: number[], isNamed = false): Promise<Got[]> {
    const tasks = stations.flatMap((station) => days.map((day) => ({ station: this.nameOf(station), day })));
    const paths = await this.client.each('Fetching observations', tasks, ({ station, day }) =>
      this.offers.fetch(station, day, isNamed),
    );
    return stations.map(({ code }, index) => ({
      code,
      paths: paths.slice(index * days.length, (index + 1) * days.length),
    }));
  }
}

/** Downloads into the cache; pass the report's `files` to `ingest`. */
export async function fetchFiles(options: FetchOptions): Promise<FetchReport> {
  const request = [parseDays(options), parseGroups(options.what), parseStations(options)] as const;
  const fetcher = new Fetcher(options);
  try {
    return await fetcher.fetch(...request);
  } finally {
    await fetcher.client.close();
  }
}
