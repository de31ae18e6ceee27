/** HTTP and HTTPS. Redirects are followed here, so that each hop gets only its own cookies and credentials. */
import { STATUS_CODES } from 'node:http';
import { CookieJar } from 'tough-cookie';
import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { UsageError } from '../../base/errors.js';
import { VERSION } from '../../base/package-root.js';
import { credentialsFor, isLoginHost, loginAdvice } from './netrc.js';
import type { Archive } from './schema.js';
import { isHtml, nextHop, readText, TransferError, type Sink, type Transport } from './transport.js';

const MAX_REDIRECTS = 10;
type Reply = Dispatcher.ResponseData;

const header = ({ headers }: Reply, name: string): string | undefined => [headers[name]].flat()[0];

/** Retry-After is a count of seconds or a date (RFC 9110 §10.2.3). */
export function retryAfterS(value = '', nowMs = Date.now()): number | undefined {
  const seconds = /^\d+$/.test(value) ? Number(value) : (Date.parse(value) - nowMs) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

function proxyFrom(name: string): string {
  const value = [name, 'all_proxy'].flatMap((each) => process.env[each] || process.env[each.toUpperCase()] || [])[0];
  if (!value) return '';
  const address = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/.test(address) && URL.canParse(address)) return address;
  throw new UsageError(`The proxy in ${name} or all_proxy is not an http:// or https:// address.`);
}

function failureOf(archive: Archive, url: URL, reply: Reply): TransferError {
  const { statusCode: status } = reply;
  const message = `${status} ${STATUS_CODES[status] ?? ''}`;
  if (status === 404 || status === 410) return new TransferError('missing', message);
  if (status === 401) return new TransferError('shut', loginAdvice(archive, url));
  if (status === 407) return new TransferError('shut', message);
  if (status === 403) return new TransferError('forbidden', message);
  if (status !== 408 && status !== 429 && status < 500) return new TransferError('unusable', message);
  return new TransferError('passing', message, retryAfterS(header(reply, 'retry-after')));
}

export class HttpTransport implements Transport {
  private readonly cookies = new CookieJar();
  private readonly dispatcher: Dispatcher;

  constructor(timeoutS: number) {
    const timeoutMs = Math.ceil(timeoutS * 1000);
    this.dispatcher = new EnvHttpProxyAgent({
      ...{ httpProxy: proxyFrom('http_proxy'), httpsProxy: proxyFrom('https_proxy'), proxyTunnel: false },
      ...{ connectTimeout: timeoutMs / 2, headersTimeout: timeoutMs, bodyTimeout: timeoutMs },
    });
  }

  async get(archive: Archive, url: URL, sink: Sink): Promise<void> {
    const { partial, heldValidator: held } = sink;
    const reply = await this.follow(archive, url, {
      ...(partial && { range: `bytes=${partial.bytes}-`, 'if-range': partial.validator }),
      ...(held && { [held.startsWith('"') ? 'if-none-match' : 'if-modified-since']: held }),
    });
    try {
      if (reply.statusCode === 304 && held) return;
      const tag = header(reply, 'etag');
      // A weak tag does not promise the same bytes.
      const validator = tag?.startsWith('"') ? tag : header(reply, 'last-modified');
      const range = /^bytes (\d+)-\d+\/(\d+)$/.exec(header(reply, 'content-range') ?? '');
      if (reply.statusCode === 200) {
        sink.start({ offset: 0, totalBytes: Number(header(reply, 'content-length')) || undefined, validator });
      } else if (
        partial &&
        Number(range?.[1]) === partial.bytes &&
        (validator ?? partial.validator) === partial.validator
      ) {
        sink.start({ offset: partial.bytes, totalBytes: Number(range![2]), validator: partial.validator });
      } else {
        sink.start({ offset: 0 });
        throw new TransferError('passing', 'the server could not resume the file');
      }
      for await (const chunk of reply.body) sink.write(chunk as Uint8Array);
    } finally {
      discard(reply);
    }
  }

  list(archive: Archive, url: URL): Promise<string> {
    return readText((sink) => this.get(archive, url, sink));
  }

  async probe(archive: Archive, url: URL): Promise<void> {
    const { body } = await this.follow(archive, url, { range: 'bytes=0-1023' });
    for await (const chunk of body) {
      if (isHtml(String(chunk))) throw new TransferError('unusable', 'the reply is an HTML page');
      break;
    }
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  private async follow(archive: Archive, first: URL, wanted: Record<string, string>): Promise<Reply> {
    for (let url = first, hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const login = credentialsFor(archive, url);
      const cookie = await this.cookies.getCookieString(url.href);
      const headers = {
        ...{ 'user-agent': `slipscope/${VERSION}`, 'accept-encoding': 'identity', ...wanted },
        ...(cookie && { cookie }),
        ...(login && { authorization: `Basic ${Buffer.from(`${login.user}:${login.password}`).toString('base64')}` }),
      };
      const reply = await request(url, { dispatcher: this.dispatcher, headers });
      for (const line of [reply.headers['set-cookie'] ?? []].flat()) {
        await this.cookies.setCookie(line, url.href, { ignoreError: true });
      }
      const [status, location] = [reply.statusCode, header(reply, 'location')];
      // A login host that answers with a page, and not with the way back, has not let us in.
      const isStopped = isLoginHost(archive, url) && !isLoginHost(archive, first) && [200, 403].includes(status);
      if (!isStopped && [200, 206, 304, 416].includes(status)) return reply;
      await reply.body.dump();
      if (isStopped) throw new TransferError('shut', loginAdvice(archive, url));
      if (!location || status < 300 || status >= 400) throw failureOf(archive, url, reply);
      url = nextHop(url, location);
    }
    throw new TransferError('unusable', `more than ${MAX_REDIRECTS} redirects`);
  }
}

function discard({ body }: Reply): void {
  body.on('error', () => undefined).destroy();
}
