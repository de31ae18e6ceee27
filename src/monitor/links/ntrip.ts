/** An NTRIP client for versions 1 and 2 (RTCM 10410). Version 1's answer is not HTTP, so it works on the socket. */
import { connect, isIP, type Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { connect as connectTls, TLSSocket } from 'node:tls';
import { messageOf } from '../../base/errors.js';
import { VERSION } from '../../base/package-root.js';
import { hasCode } from '../../lake/files.js';
import { ResponseReader, type ResponseHead } from '../../ingest/formats/rtcm/response.js';
import { USUAL_PORTS, type NtripSource } from './source.js';

/** The caster's considered answer, which asking again at once would not change. */
export class Refusal extends Error {}

export class Redirect extends Error {
  constructor(readonly target: NtripSource) {
    super('the caster redirects');
  }
}

const MAX_REDIRECTS = 5;
const REDIRECT_CODES = [301, 302, 303, 307, 308];
/** Request Timeout and Too Many Requests: the only client errors that waiting can mend. */
const PASSING_CODES = [408, 429];
/** Not Implemented and HTTP Version Not Supported. */
const LASTING_CODES = [501, 505];
const NO_MOUNTPOINT = 'the caster has no such mountpoint now';
const SOURCE_TABLE = /^\s*(STR;|CAS;|NET;|(END)?SOURCETABLE)/;
const SNIFFED_BYTES = 16;

const addressOf = ({ host, port }: NtripSource): string => `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;

export function dialCaster(source: NtripSource): Socket {
  const { host, port, tls, mountpoint, login, version } = source;
  const socket = tls ? connectTls({ host, port, servername: isIP(host) ? undefined : host }) : connect({ host, port });
  const lines = [
    `GET /${mountpoint} HTTP/1.${version - 1}`,
    `Host: ${addressOf(source)}`,
    version === 2 && 'Ntrip-Version: Ntrip/2.0',
    `User-Agent: NTRIP slipscope/${VERSION}`,
    login && `Authorization: Basic ${Buffer.from(login).toString('base64')}`,
    'Connection: close',
  ];
  // Only once the certificate has been checked.
  socket.once(tls ? 'secureConnect' : 'connect', () => socket.write(`${lines.filter(Boolean).join('\r\n')}\r\n\r\n`));
  return socket;
}

/** The login goes along only to the same host and port, or to the same host over TLS. */
function redirected(source: NtripSource, location: string | undefined): NtripSource {
  const { redirects = 0 } = source;
  if (redirects === MAX_REDIRECTS) throw new Refusal(`the caster redirects more than ${MAX_REDIRECTS} times`);
  const base = `${source.tls ? 'https' : 'http'}://${addressOf(source)}/${source.mountpoint}`;
  const url = location && URL.canParse(location, base) ? new URL(location, base) : undefined;
  const usualPort = url?.hostname && USUAL_PORTS[url.protocol.slice(0, -1)];
  if (!url || !usualPort) throw new Refusal('the caster redirects, but not to the address of a caster');
  const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port || usualPort)];
  const tls = url.protocol.endsWith('s:');
  if (source.tls && !tls) throw new Refusal(`the caster redirects to ${url.host} without TLS`);
  const isSame = host.toLowerCase() === source.host.toLowerCase() && (port === source.port || (tls && !source.tls));
  const [mountpoint, login] = [url.pathname.slice(1) + url.search, isSame ? source.login : undefined];
  return { ...source, host, port, tls, mountpoint, login, redirects: redirects + 1 };
}

function whyUnauthorised(source: NtripSource): string {
  if (source.login) return 'the caster refused the login';
  if (!source.redirects) return 'the caster wants a login: put USER:PASSWORD in SLIPSCOPE_NTRIP_LOGIN';
  return (
    `the caster redirects to ${addressOf(source)}, which wants a login. ` +
    'A login is not passed to another host or port: if you trust that one, give it as the source, with its login'
  );
}

/** A caster's own words are never repeated: some echo the request, login included. */
function checkAnswer({ status, headers }: ResponseHead, source: NtripSource): void {
  const code = Number(/^(?:ICY|HTTP\/1\.\d) (\d{3})/.exec(status)?.[1]);
  const type = headers.get('content-type')?.toLowerCase() ?? '';
  if (REDIRECT_CODES.includes(code)) throw new Redirect(redirected(source, headers.get('location')));
  if (SOURCE_TABLE.test(status) || type.includes('sourcetable') || code === 404) throw new Refusal(NO_MOUNTPOINT);
  if (code === 401 || code === 403 || /^ERROR.*password/i.test(status)) throw new Refusal(whyUnauthorised(source));
  if (!code || (code === 200 && type.includes('html'))) throw new Refusal('the server is not an NTRIP caster');
  if (code === 200) return;
  if (code >= 500 ? !LASTING_CODES.includes(code) : PASSING_CODES.includes(code)) {
    throw new Error(`the caster answered with status ${code}`);
  }
  const advice = source.version === 2 ? ', or add ?version=1' : '';
  throw new Refusal(`the caster rejected the request with status ${code}; check the mountpoint${advice}`);
}

async function* bodyOf(socket: Readable, source: NtripSource): AsyncGenerator<Buffer> {
  const response = new ResponseReader();
  let isChecked = false;
  try {
    for await (const chunk of socket) {
      const body = response.push(chunk as Buffer);
      if (response.head && !isChecked) checkAnswer(response.head, source);
      isChecked = response.head !== undefined;
      if (body.length > 0) yield body;
    }
  } catch (error) {
    if (hasCode(error, 'ERR_SSL_WRONG_VERSION_NUMBER', 'ERR_SSL_PACKET_LENGTH_TOO_LONG')) {
      throw new Refusal('the caster does not speak TLS on that port');
    }
    if (!(socket instanceof TLSSocket && socket.authorizationError)) throw error;
    const cause = messageOf(error).split(/[:;]/)[0];
    throw new Refusal(`the caster's certificate was refused (${cause}); NODE_EXTRA_CA_CERTS adds a private authority`);
  }
}

/** Some casters answer an unknown mountpoint with status 200 and their source table as plain text. */
export async function* casterData(socket: Readable, source: NtripSource): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0);
  for await (const body of bodyOf(socket, source)) {
    if (!start) yield body;
    else {
      start = Buffer.concat([start, body]);
      if (SOURCE_TABLE.test(start.toString('latin1'))) throw new Refusal(NO_MOUNTPOINT);
      if (start.length < SNIFFED_BYTES) continue;
      yield start;
      start = undefined;
    }
  }
}
