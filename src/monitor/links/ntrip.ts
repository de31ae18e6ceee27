/** An NTRIP client for versions 1 and 2 (RTCM 10410). Version 1's answer is not HTTP, so it works on the socket. */
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { VERSION } from '../../base/package-root.js';
import { ResponseReader, type ResponseHead } from '../../ingest/formats/rtcm/response.js';
import type { NtripSource } from './source.js';

/** The caster's considered answer, which asking again at once would not change. */
export class Refusal extends Error {}

export function dialCaster({ host, port, tls, mountpoint, login, version }: NtripSource): Socket {
  const socket = tls ? connectTls({ host, port, servername: isIP(host) ? undefined : host }) : connect({ host, port });
  const lines = [
    `GET /${mountpoint} HTTP/1.${version - 1}`,
    `Host: ${isIP(host) === 6 ? `[${host}]` : host}:${port}`,
    version === 2 && 'Ntrip-Version: Ntrip/2.0',
    `User-Agent: NTRIP slipscope/${VERSION}`,
    login && `Authorization: Basic ${Buffer.from(login).toString('base64')}`,
    'Connection: close',
  ];
  // Only once the certificate has been checked.
  socket.once(tls ? 'secureConnect' : 'connect', () => socket.write(`${lines.filter(Boolean).join('\r\n')}\r\n\r\n`));
  return socket;
}

/** A caster's own words are never repeated: some echo the request, login included. */
function checkAnswer({ status, headers }: ResponseHead, { login }: NtripSource): void {
  const code = Number(/^(?:ICY|HTTP\/1\.\d) (\d{3})/.exec(status)?.[1]);
  const type = headers.get('content-type') ?? '';
  if (status.startsWith('SOURCETABLE') || type.includes('sourcetable') || code === 404) {
    throw new Refusal('the caster has no such mountpoint now');
  }
  if (code === 401 || code === 403 || /^ERROR.*password/i.test(status)) {
    const advice = 'the caster wants a login: put USER:PASSWORD in SLIPSCOPE_NTRIP_LOGIN';
    throw new Refusal(login ? 'the caster refused the login' : advice);
  }
  if (!code || (code === 200 && type.includes('html'))) throw new Refusal('the server is not an NTRIP caster');
  if (code !== 200) throw new Error(`the caster answered with status ${code}`);
}

export async function* casterData(chunks: AsyncIterable<Buffer>, source: NtripSource): AsyncGenerator<Buffer> {
  const response = new ResponseReader();
  let isChecked = false;
  for await (const chunk of chunks) {
    const body = response.push(chunk);
    if (response.head && !isChecked) checkAnswer(response.head, source);
    isChecked = response.head !== undefined;
    if (body.length > 0) yield body;
  }
}
