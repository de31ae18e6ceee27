/** Everything but observations: files whose names follow from the date. */
import { once } from '../../base/collections.js';
import { formatDay, SECONDS_PER_DAY } from '../../gnss/time.js';
import { checkedMs, productPath } from './cache.js';
import type { Client, Wanted } from './client.js';
import { COVERED_BY, PRODUCTS_OF, type Group, type Product } from './products.js';
import type { Archive, Rule } from './schema.js';
import { fill } from './template.js';
import { TransferError } from './transport.js';

type Candidate = Wanted & { rule: Rule };

export function candidateOf(client: Client, archive: Archive, product: Product, rule: Rule, day: number): Candidate {
  const path = fill(rule.path, day);
  return {
    archive,
    product,
    rule,
    url: new URL(archive.root + path),
    path: productPath(client.cache, archive.name, path),
  };
}

export function candidatesOf(client: Client, product: Product, day: number): Candidate[] {
  return client.rules(product, day).map(({ archive, rule }) => candidateOf(client, archive, product, rule, day));
}

/** A `*` in a name stands for a version; the folder's listing gives the latest. */
export async function resolveVersion(client: Client, { archive, url }: Wanted): Promise<URL> {
  const [start, end] = url.pathname.split('/').at(-1)!.split('*') as [string, string?];
  if (end === undefined) return url;
  const latest = (await client.list(archive, new URL('.', url)))
    .map(({ name }) => name)
    .filter((name) => name.startsWith(start) && name.endsWith(end))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  if (latest.length === 0) throw new TransferError('missing', 'the listing has no such name');
  return new URL(latest[0], url);
}

/** A changing file is current for a while after each look, and for good if that was long enough after the day. */
function isCurrent({ path, rule: { refreshHours, finalAfterDays = Infinity } }: Candidate, day: number): boolean {
  const lookedMs = checkedMs(path);
  if (lookedMs === undefined || refreshHours === undefined) return lookedMs !== undefined;
  return (
    Date.now() - lookedMs < refreshHours * 3_600_000 || lookedMs / 1000 / SECONDS_PER_DAY > day + 1 + finalAfterDays
  );
}

export class Products {
  /** By path in the cache: a monthly or yearly file is asked for once in a run. */
  private readonly asked = new Map<string, Promise<boolean>>();

  constructor(private readonly client: Client) {}

  /** The file's path in the cache, if it could be had. */
  async get(product: Product, day: number): Promise<string | undefined> {
    const { client } = this;
    const candidates = candidatesOf(client, product, day);
    const current = candidates.find((candidate) => isCurrent(candidate, day));
    if (current) return current.path;
    for (const candidate of candidates) {
      if (await once(this.asked, candidate.path, () => this.download(candidate))) return candidate.path;
    }
    const old = candidates.find(({ path }) => checkedMs(path) !== undefined);
    if (old) client.warn(`${old.path} could not be refreshed; the cached copy is used`);
    return old?.path;
  }

  /** `lacking` has, for each group, the days on which none of its products could be had. */
  async fetch(groups: Group[], days: number[]): Promise<{ files: string[]; lacking: Map<Group, number[]> }> {
    const tasks = groups
      .filter((group) => group !== 'observations')
      .flatMap((group) => days.map((day) => ({ group, day })));
    const found = await this.client.each('Fetching products', tasks, async ({ group, day }) => {
      const paths = new Map<Product | undefined, string>();
      for (const product of PRODUCTS_OF[group]) {
        const path = paths.has(COVERED_BY[product]) ? undefined : await this.get(product, day);
        if (path) paths.set(product, path);
      }
      return [...paths.values()];
    });
    const lacking = new Map<Group, number[]>();
    tasks.forEach(({ group, day }, index) => {
      if (found[index].length === 0) lacking.set(group, [...(lacking.get(group) ?? []), day]);
    });
    return { files: [...new Set(found.flat())], lacking };
  }

  private async download(candidate: Candidate): Promise<boolean> {
    const url = await resolveVersion(this.client, candidate).catch((error) => this.client.excuse(candidate.url, error));
    return !!url && this.client.download({ ...candidate, url });
  }
}

export function describeDays(days: number[]): string {
  const more = days.length > 3 ? ` and ${days.length - 3} more days` : '';
  return days.slice(0, 3).map(formatDay).join(', ') + more;
}
