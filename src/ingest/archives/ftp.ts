/** FTP, and FTP with explicit TLS (`ftps://`). Connections are kept for the next file. */
import { Writable } from 'node:stream';
import { Client, FTPError } from 'basic-ftp';
import { credentialsFor, loginAdvice } from './netrc.js';
import type { Archive } from './schema.js';
import { TransferError, type Sink, type Transport } from './transport.js';

/** Anonymous servers expect an e-mail address as the password. */
const ANONYMOUS = { user: 'anonymous', password: 'slipscope@example.org' };
const NO_SUCH_FILE = 550;
const NOT_LOGGED_IN = 530;

/** Old servers know neither SIZE nor MDTM. */
function unlessUnknown(error: unknown): undefined {
  if (error instanceof FTPError && error.code >= 500) return undefined;
  throw error;
}

export class FtpTransport implements Transport {
  private readonly idle: { key: string; client: Client }[] = [];

  constructor(private readonly timeoutS: number) {}

  get(archive: Archive, url: URL, sink: Sink): Promise<void> {
    return this.use(archive, url, async (client, path) => {
      const totalBytes = await client.size(path).catch(unlessUnknown);
      const changed = totalBytes ? await client.lastMod(path).catch(unlessUnknown) : undefined;
      const validator = totalBytes ? `${totalBytes} bytes, ${changed?.toJSON()}` : undefined;
      if (changed && validator === sink.heldValidator) return;
      const offset = sink.partial && sink.partial.validator === validator ? sink.partial.bytes : 0;
      sink.start({ offset, totalBytes, validator });
      if (offset === totalBytes) return;
      const write = (chunk: Uint8Array, _: unknown, done: (error?: Error) => void): void => {
        try {
          sink.write(chunk);
          done();
        } catch (error) {
          done(error as Error);
        }
      };
      await client.downloadTo(new Writable({ write }), path, offset).catch((error: unknown) => {
        if (offset === 0 || !(error instanceof FTPError) || error.code < 500) throw error;
        sink.start({ offset: 0 });
        throw new TransferError('passing', 'the server could not resume the file');
      });
    });
  }

  list(archive: Archive, url: URL): Promise<string> {
    return this.use(archive, url, async (client, path) => {
      // Servers differ in how they refuse to list a folder that is not there, but agree on CWD.
      await client.cd(path);
      return (await client.list()).map(({ name }) => name).join('\n');
    });
  }

  async probe(archive: Archive, url: URL): Promise<void> {
    await this.use(archive, url, (client, path) => client.size(path));
  }

  close(): Promise<void> {
    for (const { client } of this.idle.splice(0)) client.close();
    return Promise.resolve();
  }

  private async use<T>(archive: Archive, url: URL, action: (client: Client, path: string) => Promise<T>): Promise<T> {
    const key = `${url.protocol}${url.host} ${archive.login}`;
    const index = this.idle.findIndex((each) => each.key === key && !each.client.closed);
    const client = index < 0 ? await this.connect(archive, url) : this.idle.splice(index, 1)[0].client;
    try {
      const result = await action(client, decodeURIComponent(url.pathname));
      this.idle.push({ key, client });
      return result;
    } catch (error) {
      const isMissing = error instanceof FTPError && [NO_SUCH_FILE, 551].includes(error.code);
      if (isMissing) this.idle.push({ key, client });
      else client.close();
      if (!(error instanceof FTPError)) throw error;
      throw new TransferError(isMissing ? 'missing' : error.code < 500 ? 'passing' : 'unusable', error.message);
    }
  }

  private async connect(archive: Archive, url: URL): Promise<Client> {
    const client = new Client(this.timeoutS * 1000);
    const login = credentialsFor(archive, url);
    const host = url.hostname.replace(/^\[|\]$/g, '');
    try {
      await client.access({
        host,
        port: Number(url.port || 21),
        secure: url.protocol === 'ftps:',
        ...(login ?? ANONYMOUS),
      });
      return client;
    } catch (error) {
      client.close();
      if (error instanceof Error && error.message.startsWith('Timeout'))
        throw new TransferError('unreachable', 'timed out');
      if (!(error instanceof FTPError)) throw error;
      // Anonymous users also get 530 when the server is full.
      if (error.code < 500 || /many|maximum|limit/i.test(error.message))
        throw new TransferError('passing', 'it is busy');
      throw new TransferError(
        'shut',
        error.code === NOT_LOGGED_IN ? loginAdvice(archive, url) : `FTP reply ${error.code}`,
      );
    }
  }
}
