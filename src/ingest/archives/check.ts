/** Asks each archive for each thing it should have, and keeps nothing. */
import { formatDay, parseDay } from '../../gnss/time.js';
import type { Client } from './client.js';
import { candidateOf, resolveVersion } from './fetch-products.js';
import { parseObservationName } from './names.js';
import { loginAdvice } from './netrc.js';
import { listingUrl, listsByStation, Offers } from './offers.js';
import type { Product } from './products.js';
import { applies, type Archive, type Rule } from './schema.js';
import { shown, TransferError } from './transport.js';

export type Check = {
  archive: string;
  product: string;
  result: 'ok' | 'missing' | 'failed' | 'skipped';
  detail: string;
  address: string;
};

/** Final products take some weeks. */
const SETTLED_DAYS = 60;
/** For archives that must be asked by station. It is in the IGS network and in Australia's. */
const SAMPLE_STATION = { code: 'ALIC', site: 'ALIC00AUS' };

type Attempt = { url: URL; run: () => Promise<string> };

function attemptsOf(client: Client, archive: Archive, product: Product, rule: Rule, day: number): Attempt[] {
  const probe = async (url: URL): Promise<string> => {
    await client.network.ask(archive, url, (transport) => transport.probe(archive, url));
    return formatDay(day);
  };
  if (product !== 'observations') {
    const candidate = candidateOf(client, archive, product, rule, day);
    return [{ url: candidate.url, run: async () => probe(await resolveVersion(client, candidate)) }];
  }
  const place = { archive, rule };
  const url = listingUrl(place, day, listsByStation(place) ? SAMPLE_STATION : undefined);
  if (!url)
    return new Offers(client)
      .guesses([place], SAMPLE_STATION, day)
      .map((guess) => ({ url: guess.url, run: () => probe(guess.url) }));
  const run = async (): Promise<string> => {
    const codes = new Set(
      (await client.list(archive, url)).flatMap(({ name }) => parseObservationName(name, day)?.code ?? []),
    );
    if (codes.size === 0) throw new TransferError('missing', 'the listing names no daily observation file');
    return `${formatDay(day)}, stations: ${codes.size}`;
  };
  return [{ url, run }];
}

async function checkOne(client: Client, archive: Archive, product: Product, asked?: number): Promise<Check[]> {
  const { today } = client;
  const rules = archive.files[product]!;
  const days = asked === undefined ? [today - SETTLED_DAYS, today - 1, parseDay(rules[0]?.until ?? '') - 1] : [asked];
  const day = days.find((each) => rules.some((rule) => applies(rule, each, today)) && !Number.isNaN(each));
  const row = { archive: archive.name, product };
  const failures: Check[] = [];
  for (const rule of rules.filter((each) => day !== undefined && applies(each, day, today))) {
    for (const { url, run } of attemptsOf(client, archive, product, rule, day!)) {
      try {
        return [{ ...row, result: 'ok', detail: await run(), address: shown(url) }];
      } catch (error) {
        if (!(error instanceof TransferError)) throw error;
        const result = error.failure === 'missing' ? 'missing' : 'failed';
        failures.push({ ...row, result, detail: error.message, address: shown(url) });
      }
    }
  }
  return [...failures.filter(({ result }) => result === 'failed'), ...failures].slice(0, 1);
}

export async function checkArchives(client: Client, day?: number): Promise<Check[]> {
  const named = client.options.archive;
  const tasks = client.archives
    .filter(({ name }) => !named || named.includes(name))
    .flatMap((archive) => (Object.keys(archive.files) as Product[]).map((product) => ({ archive, product })));
  const checks = await client.each('Checking archives', tasks, ({ archive, product }) =>
    checkOne(client, archive, product, day),
  );
  const skipped = (named ? [] : client.locked).map((archive): Check => {
    const detail = loginAdvice(archive, new URL(archive.root));
    return { archive: archive.name, product: 'all', result: 'skipped', detail, address: archive.root };
  });
  return [...checks.flat(), ...skipped];
}
