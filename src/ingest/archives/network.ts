/** Politeness: a few connections to each host, back-off, and no more requests to an archive that is down. */
import { setTimeout as sleep } from 'node:timers/promises';
import { once } from '../../base/collections.js';
import { Limiter } from '../../base/concurrency.js';
import type { Archive, TransferSettings } from './schema.js';
import { asTransferError, failedWith, TransferError, type Transport } from './transport.js';

/** Files in a row that use up their attempts before the archive is given up. */
const MAX_FAILED_FILES = 3;
const NOTICEABLE_WAIT_S = 5;

export class Network {
  /** By archive: why it is asked no more. */
  readonly givenUp = new Map<string, TransferError>();
  private readonly answered = new Set<string>();
  private readonly failedFiles = new Map<string, number>();
  private readonly hosts = new Map<string, { limiter: Limiter; pausedUntilMs: number }>();
  private readonly transports = new Map<string, Promise<Transport>>();

  constructor(
    private readonly settings: TransferSettings,
    private readonly onNote?: (text: string) => void,
  ) {}

  /** Something was asked, and no host could be reached. */
  get isOffline(): boolean {
    return this.answered.size === 0 && this.givenUp.size > 0;
  }

  /** An attempt after which `progress` is higher than ever is not counted, so a bad line still finishes a file. */
  async ask<T>(
    archive: Archive,
    url: URL,
    action: (transport: Transport) => Promise<T>,
    progress = () => 0,
  ): Promise<T> {
    const { connections, attempts, backoffS, longestWaitS } = this.settings;
    const transport = await this.transportFor(url);
    const host = once(this.hosts, url.host, () => ({ limiter: new Limiter(connections), pausedUntilMs: 0 }));
    return host.limiter.run(async () => {
      for (let attempt = 1, furthest = progress(); ; attempt++) {
        while (Date.now() < host.pausedUntilMs) await sleep(host.pausedUntilMs - Date.now());
        if (this.givenUp.has(archive.name)) throw this.givenUp.get(archive.name)!;
        try {
          const result = await action(transport);
          this.answered.add(archive.name);
          this.failedFiles.delete(archive.name);
          return result;
        } catch (cause) {
          const error = asTransferError(cause);
          if (!failedWith(error, 'unreachable')) this.answered.add(archive.name);
          if (!failedWith(error, 'passing', 'unreachable', 'shut')) throw error;
          if (progress() > furthest) [furthest, attempt] = [progress(), 1];
          const waitS = Math.max(error.retryAfterS ?? 0, Math.min(longestWaitS, backoffS * 2 ** (attempt - 1)));
          if (error.failure === 'shut') throw this.giveUp(archive, error.message);
          if (waitS > longestWaitS) throw this.giveUp(archive, `it asks to be left for ${Math.ceil(waitS)} s`);
          // Others who wait for this host must keep off too, even if this file is now given up.
          if (error.retryAfterS) host.pausedUntilMs = Math.max(host.pausedUntilMs, Date.now() + waitS * 1000);
          if (attempt >= (this.answered.has(archive.name) ? attempts : Math.min(2, attempts))) {
            throw this.countFailedFile(archive, error);
          }
          if (waitS >= NOTICEABLE_WAIT_S) this.onNote?.(`${url.host}: ${error.message}; waiting ${Math.ceil(waitS)} s`);
          await sleep(waitS * 1000);
        }
      }
    });
  }

  async close(): Promise<void> {
    for (const made of await Promise.allSettled(this.transports.values())) {
      if (made.status === 'fulfilled') await made.value.close();
    }
  }

  private countFailedFile(archive: Archive, error: TransferError): TransferError {
    const count = (this.failedFiles.get(archive.name) ?? 0) + 1;
    this.failedFiles.set(archive.name, count);
    if (error.failure === 'unreachable') return this.giveUp(archive, `it cannot be reached (${error.message})`);
    return count < MAX_FAILED_FILES ? error : this.giveUp(archive, `it keeps failing (${error.message})`);
  }

  private giveUp({ name }: Archive, reason: string): TransferError {
    return once(this.givenUp, name, () => new TransferError('shut', reason));
  }

  private transportFor({ protocol }: URL): Promise<Transport> {
    const { timeoutS } = this.settings;
    return protocol.startsWith('ftp')
      ? once(this.transports, 'ftp', async () => new (await import('./ftp.js')).FtpTransport(timeoutS))
      : once(this.transports, 'http', async () => new (await import('./http.js')).HttpTransport(timeoutS));
  }
}
