/** The addresses that a fetch would ask, worked out with no network. */
import { inShard } from '../../lake/shard.js';
import { candidatesOf } from './fetch-products.js';
import type { Fetcher } from './fetcher.js';
import { listingUrl, listsByStation } from './offers.js';
import { PRODUCTS_OF, type Group, type Product } from './products.js';
import type { StationChoice } from './request.js';

export const DRY_RUN_NOTE =
  'Nothing was asked. For each file the addresses are tried in turn until one has it, and listings decide the ' +
  'stations and names; those shown come from the built-in table.';

function observationUrls(fetcher: Fetcher, day: number, choice: StationChoice): (URL | undefined)[] {
  const { named, count, shard } = choice;
  const places = fetcher.client.rules('observations', day);
  const chosen =
    named.length > 0
      ? named
      : fetcher
          .order([...fetcher.known.keys()], choice)
          .slice(0, count)
          .map((code) => ({ code }));
  // For a whole network, every archive's every name would bury the rest.
  const shown = named.length > 0 ? places : places.slice(0, 1);
  return [
    ...places.filter((place) => !listsByStation(place)).map((place) => listingUrl(place, day)),
    ...chosen
      .filter(({ code }) => inShard(code, shard))
      .map((station) => fetcher.nameOf(station))
      .flatMap((station) => [
        ...shown.filter(listsByStation).map((place) => listingUrl(place, day, station)),
        ...fetcher.offers.guesses(shown, station, day).map(({ url }) => url),
      ]),
  ];
}

export function planAddresses(fetcher: Fetcher, days: number[], groups: Group[], choice: StationChoice): string[] {
  const products: Product[] = groups.flatMap((group) => PRODUCTS_OF[group]);
  if (groups.includes('observations') && choice.named.length === 0) products.unshift('stations');
  const urls = products.flatMap((product) =>
    days.flatMap((day) =>
      product === 'observations'
        ? observationUrls(fetcher, day, choice)
        : candidatesOf(fetcher.client, product, day).map(({ url }) => url),
    ),
  );
  return [...new Set(urls.flatMap((url) => url?.href ?? []))];
}
