/** One run's dealings with the archives: listings, and checked downloads into the cache. */
import { once } from '../../base/collections.js';
import { mapLimited } from '../../base/concurrency.js';
import { UsageError } from '../../base/errors.js';
import type { WorkOptions } from '../../base/pool.js';
import { dayOf } from '../../gnss/time.js';
import { userCacheFolder } from '../../lake/files.js';
import { checkedMs, Draft, withLock } from './cache.js';
import { loadConfig } from './config.js';
import { parseChecksums, parseListing, type Listed } from './listing.js';
import { credentialsFor } from './netrc.js';
import { Network } from './network.js';
import type { Product } from './products.js';
import { applies, type Archive, type Rule } from './schema.js';
import { failedWith, readText, shown, TransferError } from './transport.js';
import { verifyContent, verifyDigest } from './verify.js';

export interface ClientOptions extends Pick<WorkOptions, 'onProgress'> {
  /** A JSON file; by default `SLIPSCOPE_CONFIG`, or `~/.config/slipscope/archives.json`. */
  config?: string;
  /** By default `SLIPSCOPE_CACHE`, or `~/.cache/slipscope`. */
  cache?: string;
  /** Observations come from these alone, in this order; anything else from these first. */
  archive?: string[];
  /** Told of long waits as they begin. */
  onNote?: (text: string) => void;
}

export interface Wanted {
  archive: Archive;
  product: Product;
  url: URL;
  /** In the cache. */
  path: string;
  bytes?: number;
}

const FILES_AT_ONCE = 12;

export class Client {
  readonly cache: string;
  readonly archives: Archive[];
  /** Left out for want of a login. */
  readonly locked: Archive[];
  readonly network: Network;
  readonly today = dayOf(Date.now() / 1000);
  readonly downloaded = { files: 0, bytes: 0 };
  private readonly warned = new Set<string>();
  private readonly listings = new Map<string, Promise<Listed[]>>();
  private readonly checksums = new Map<string, Promise<Map<string, string>>>();

  constructor(readonly options: ClientOptions) {
    const { archives, configured, transfer } = loadConfig(options.config);
    const named = [...new Set(options.archive)].map((name) => {
      const archive = archives.find((each) => each.name === name);
      if (archive) return archive;
      throw new UsageError(
        `--archive: expected one of ${archives.map((each) => each.name).join(', ')}, found '${name}'.`,
      );
    });
    const others = archives.filter((archive) => !named.includes(archive));
    this.locked = others.filter((a) => a.login && !configured.includes(a.name) && !credentialsFor(a, new URL(a.login)));
    this.archives = [...named, ...others.filter((archive) => !this.locked.includes(archive))];
    this.cache = userCacheFolder(options.cache);
    this.network = new Network(transfer, options.onNote);
  }

  /** Where a product may be on a day, in the order to ask. */
  rules(product: Product, day: number): { archive: Archive; rule: Rule }[] {
    const named = this.archives.filter(({ name, files }) => files.observations && this.options.archive?.includes(name));
    return (product === 'observations' && named.length > 0 ? named : this.archives).flatMap((archive) =>
      (archive.files[product] ?? [])
        .filter((rule) => applies(rule, day, this.today))
        .map((rule) => ({ archive, rule })),
    );
  }

  warn(text: string): void {
    this.warned.add(text);
  }

  get warnings(): string[] {
    const givenUp = [...this.network.givenUp].map(([name, { message }]) => `${name} was given up: ${message}`);
    return [...givenUp.sort(), ...this.warned];
  }

  /** A file that an archive lacks is no news; other failures are warned of. What is no failure of transfer is thrown. */
  excuse(url: URL, error: unknown): void {
    if (!(error instanceof TransferError)) throw error;
    if (!['missing', 'forbidden', 'shut'].includes(error.failure)) this.warn(`${shown(url)}: ${error.message}`);
  }

  /** Call when something that was needed did not come. */
  throwIfOffline(): void {
    if (!this.network.isOffline) return;
    const [[name, { message }], ...others] = this.network.givenUp;
    throw new Error(
      `No network: no archive answered. ${name}: ${message}${others.length > 0 ? `, nor can ${others.length} more` : ''}.\n` +
        'Behind a proxy, set https_proxy. `slipscope fetch --check` tests each archive.\n' +
        'To use local files: `slipscope run PATH...` (--dry-run prints the addresses to get them from elsewhere).\n' +
        'With no data at all: `slipscope demo`.',
    );
  }

  list(archive: Archive, url: URL): Promise<Listed[]> {
    return once(this.listings, url.href, async () =>
      parseListing(await this.network.ask(archive, url, (transport) => transport.list(archive, url))),
    );
  }

  /** True if the cache now has the file. */
  async download(wanted: Wanted): Promise<boolean> {
    if (this.network.givenUp.has(wanted.archive.name)) return false;
    const before = checkedMs(wanted.path);
    try {
      await withLock(wanted.path, async () => {
        // Another process may have fetched it while we waited.
        if (checkedMs(wanted.path) !== before) return;
        await this.transfer(wanted).catch((error: unknown) => {
          if (!failedWith(error, 'corrupt')) throw error;
          return this.transfer(wanted);
        });
      });
      return true;
    } catch (error) {
      this.excuse(wanted.url, error);
      return false;
    }
  }

  each<Item, T>(step: string, items: readonly Item[], action: (item: Item) => Promise<T>): Promise<T[]> {
    return mapLimited(items, FILES_AT_ONCE, action, (count) => this.options.onProgress?.({ step, ...count }));
  }

  close(): Promise<void> {
    return this.network.close();
  }

  private async transfer({ archive, product, url, path, bytes }: Wanted): Promise<void> {
    const draft = new Draft(path, shown(url));
    try {
      await this.network.ask(
        archive,
        url,
        async (transport) => {
          await transport.get(archive, url, draft.sink());
          const expected = draft.totalBytes ?? bytes ?? draft.bytes;
          if (!draft.isStarted || draft.bytes === expected) return;
          const failure = draft.bytes < expected ? 'passing' : 'corrupt';
          throw new TransferError(failure, `expected ${expected} bytes, received ${draft.bytes}`);
        },
        () => draft.resumableBytes,
      );
      if (draft.isStarted) {
        await verifyContent(draft.path, product);
        if (bytes !== undefined && bytes !== draft.bytes) {
          throw new TransferError('corrupt', `it is listed with ${bytes} bytes, and has ${draft.bytes}`);
        }
        const digest = await this.digestOf(archive, url);
        if (digest) await verifyDigest(draft.path, digest);
        if (product !== 'stations') this.downloaded.files++;
        this.downloaded.bytes += draft.bytes;
      }
      draft.publish();
    } catch (error) {
      if (failedWith(error, 'corrupt', 'unusable') || draft.bytes === 0) draft.discard();
      throw error;
    }
  }

  private async digestOf(archive: Archive, file: URL): Promise<string | undefined> {
    if (!archive.checksums) return undefined;
    const url = new URL(archive.checksums, file);
    const sums = await once(this.checksums, url.href, () =>
      this.network
        .ask(archive, url, (transport) => readText((sink) => transport.get(archive, url, sink)))
        .then(parseChecksums, (error: unknown) => (this.excuse(url, error), new Map<string, string>())),
    );
    return sums.get(file.pathname.split('/').at(-1)!);
  }
}
