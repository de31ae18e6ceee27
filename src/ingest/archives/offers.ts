/** Which observation files there are for a day: in the cache, in listings, or failing those by their usual names. */
import { join } from 'node:path';
import { groupBy, once } from '../../base/collections.js';
import { listFolder } from '../../lake/files.js';
import { USUAL_NAMES } from './built-in.js';
import { observationFolder } from './cache.js';
import type { Client, Wanted } from './client.js';
import type { Listed } from './listing.js';
import { parseObservationName, type ObservationName } from './names.js';
import { applies, type Archive, type Rule } from './schema.js';
import { fieldsOf, fill, STATION_FIELDS } from './template.js';
import { failedWith, nextHop } from './transport.js';

export interface StationName {
  code: string;
  /** The nine characters of its long name, if known. */
  site?: string;
  /** The user gave the long name, so no other site with this code will do. */
  isExact?: boolean;
}

export interface Place {
  archive: Archive;
  rule: Rule;
}

type Offer = Wanted & ObservationName;

interface DayOffers {
  byCode: Map<string, Offer[]>;
  /** Places whose listing could not be read. */
  unlisted: Place[];
  /** Those of them that may have files all the same. */
  hidden: Place[];
  /** Some place may have files although it lists none for the day as a whole. */
  isBlind: boolean;
}

const listTemplate = ({ rule }: Place): string => rule.list ?? rule.path.replace(/[^/]*$/, '');
export const listsByStation = (place: Place): boolean =>
  fieldsOf(listTemplate(place)).some((field) => STATION_FIELDS.includes(field));

export function listingUrl(place: Place, day: number, station?: StationName): URL | undefined {
  const { root, listing } = place.archive;
  if (listing === false) return undefined;
  const suffix = place.rule.list || root.startsWith('ftp') ? '' : listing;
  return new URL(root + fill(listTemplate(place), day, station) + suffix);
}

const byRank = (a: ObservationName, b: ObservationName): number => a.rank - b.rank;
const fits = ({ code, site, isExact }: StationName, file: ObservationName): boolean =>
  file.code === code && !(isExact && file.site && file.site !== site);

export class Offers {
  private readonly days = new Map<number, Promise<DayOffers>>();
  private readonly cachedDays = new Map<number, Map<string, (ObservationName & { path: string })[]>>();

  constructor(private readonly client: Client) {}

  /** Stations that are known to have a file; `isBlind` if there may be others. */
  async stations(day: number): Promise<{ codes: Set<string>; hasListing: boolean; isBlind: boolean }> {
    const { byCode, isBlind } = await this.listed(day);
    return { codes: new Set([...byCode.keys(), ...this.cached(day).keys()]), hasListing: byCode.size > 0, isBlind };
  }

  /** The path of the best file that can be had. What the cache holds is never replaced. */
  async fetch(station: StationName, day: number, isNamed: boolean): Promise<string | undefined> {
    const cached = (this.cached(day).get(station.code) ?? []).filter((file) => fits(station, file));
    if (cached.length > 0) return cached.sort(byRank)[0].path;
    for await (const offer of this.candidates(station, day, isNamed)) {
      if (fits(station, offer) && (await this.client.download(offer))) return offer.path;
    }
    return undefined;
  }

  guesses(places: Place[], station: StationName, day: number): Offer[] {
    return places.flatMap((place) => {
      const names = (place.archive.names ?? USUAL_NAMES)
        .filter((rule) => applies(rule, day, this.client.today) && (station.site || !rule.path.includes('{SITE}')))
        .map(({ path }) => fill(path, day, station))
        // CDDIS keeps Hatanaka and plain files in folders of their own.
        .filter((name) => !place.rule.path.includes(/(crx|\dd)\./i.test(name) ? '{YY}o/' : '{YY}d/'));
      return names.flatMap((name) => this.offerOf(place, day, { name }));
    });
  }

  private async *candidates(station: StationName, day: number, isNamed: boolean): AsyncGenerator<Offer> {
    const { byCode, unlisted, hidden } = await this.listed(day);
    yield* byCode.get(station.code) ?? [];
    for (const place of this.client.rules('observations', day).filter(listsByStation)) {
      const offers = await this.read(place, day, station);
      yield* Array.isArray(offers) ? offers.sort(byRank) : this.guesses([place], station, day);
    }
    // A folder that seems absent is worth a few guesses for a named station, but not for a whole network.
    yield* this.guesses(isNamed ? unlisted : hidden, station, day).sort(byRank);
  }

  private cached(day: number): Map<string, (ObservationName & { path: string })[]> {
    return once(this.cachedDays, day, () => {
      const folder = observationFolder(this.client.cache, day);
      const files = listFolder(folder).flatMap((name) => {
        const parsed = parseObservationName(name, day);
        return parsed ? { ...parsed, path: join(folder, name) } : [];
      });
      return groupBy(files, ({ code }) => code);
    });
  }

  private listed(day: number): Promise<DayOffers> {
    return once(this.days, day, async () => {
      const all = this.client.rules('observations', day);
      const places = all.filter((place) => !listsByStation(place));
      const results = await Promise.all(places.map((place) => this.read(place, day)));
      const offers = results.flatMap((result) => (Array.isArray(result) ? result : []));
      const byCode = groupBy(offers, ({ code }) => code);
      for (const files of byCode.values()) files.sort(byRank);
      // An index file can be absent from a folder that has data, which a folder's own listing cannot.
      const hides = (place: Place, i: number): boolean =>
        results[i] === 'hidden' || (results[i] === 'failed' && !!place.rule.list);
      return {
        byCode,
        unlisted: places.filter((_, index) => !Array.isArray(results[index])),
        hidden: places.filter(hides),
        isBlind: places.length === 0 || places.some(hides),
      };
    });
  }

  private async read(place: Place, day: number, station?: StationName): Promise<Offer[] | 'hidden' | 'failed'> {
    const url = listingUrl(place, day, station);
    if (!url) return 'hidden';
    try {
      return (await this.client.list(place.archive, url)).flatMap((entry) => this.offerOf(place, day, entry));
    } catch (error) {
      this.client.excuse(url, error);
      return failedWith(error, 'forbidden') ? 'hidden' : 'failed';
    }
  }

  /** Only a name that parses as an observation file's is ever joined to the cache's path. */
  private offerOf({ archive, rule }: Place, day: number, { name, bytes, location }: Listed): Offer[] {
    const parsed = parseObservationName(name, day);
    if (!parsed) return [];
    const usual = new URL(archive.root + fill(rule.path, day, { ...parsed, file: name }));
    const url = location ? nextHop(usual, location) : usual;
    const path = join(observationFolder(this.client.cache, day), name);
    return [{ ...parsed, archive, product: 'observations', url, bytes, path }];
  }
}
