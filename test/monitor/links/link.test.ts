import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ResponseReader } from '../../../src/ingest/formats/rtcm/response.js';
import { Link } from '../../../src/monitor/links/link.js';
import { parseSource } from '../../../src/monitor/links/source.js';
import { scratch } from '../../support/scratch.js';
import {
  describeWith,
  epochsOf,
  freePort,
  listening,
  seconds,
  start,
  startMonitor,
  until,
} from '../../support/streams.js';

vi.setConfig({ testTimeout: 300_000 });

const LOGIN = 'ann:s3cr@t/#x';
const BASIC = `Basic ${btoa(LOGIN)}`;

function follow(source, more = {}) {
  const stopper = new AbortController();
  const seen = { seconds: [], states: [], warnings: [] };
  const [onState, onWarning] = [seen.states, seen.warnings].map((list) => (text) => list.push(text));
  const link = new Link(parseSource(source), {
    signal: stopper.signal,
    date: '2020-01-01',
    onState,
    onWarning,
    ...more,
  });
  const ended = (async () => {
    for await (const events of link.events()) seen.seconds.push(...epochsOf(events).map(({ ticks }) => ticks / 1e7));
  })();
  onTestFinished(() => stopper.abort());
  return { ...seen, ended };
}

/** Node's own server does the chunked coding, in pieces that cut every frame. */
function caster(request, response) {
  if (request.url !== '/ROOF00XYZ0') return response.writeHead(404).end();
  if (request.headers.authorization !== BASIC)
    return response.writeHead(401, `No ${request.headers.authorization}`).end();
  if (request.headers['ntrip-version'] !== 'Ntrip/2.0') return response.writeHead(400).end();
  const bytes = seconds(0, 130);
  for (let at = 0; at < bytes.length; at += 17) response.write(bytes.subarray(at, at + 17));
}

test('NTRIP 2, with a login and chunks', async () => {
  const seen = follow(`ntrip://${LOGIN}@127.0.0.1:${await listening(createHttpServer(caster))}/ROOF00XYZ0`);
  await until(() => seen.seconds.length === 129);
  expect(seen.warnings).toEqual([]);
});

test('NTRIP 1; a caster that falls silent is dropped and asked again', async () => {
  const requests = [];
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .once('data', (request) => {
        socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), seconds(10 * requests.length, 3)]));
        requests.push(String(request));
      }),
  );
  const seen = follow(`ntrip://ann:a%20b@127.0.0.1:${await listening(server)}/ROOF?version=1`, { silenceS: 2 });
  await until(() => seen.seconds.length >= 5);
  expect(seen.seconds.map((second) => second % 10).slice(0, 5)).toEqual([0, 1, 2, 0, 1]);
  expect(seen.states).toContain('nothing came for 2 s; trying again in 1 s');
  expect(requests[0]).toMatch(
    /^GET \/ROOF HTTP\/1\.0\r\n(?![^]*Ntrip-Version)[^]*User-Agent: NTRIP [^]*Basic YW5uOmEgYg==\r\n/,
  );
});

test('a refusal says why, and no message holds the login', async () => {
  const address = `127.0.0.1:${await listening(createHttpServer(caster))}`;
  const message = `ntrip://${address}/ROOF00XYZ0: the caster refused the login.`;
  await expect(follow(`ntrip://ann:wrong@${address}/ROOF00XYZ0`).ended).rejects.toMatchObject({ message });
  await expect(follow(`ntrip://${LOGIN}@${address}/NONE`).ended).rejects.toThrow('no such mountpoint');
  for (const text of ['ntrip://ann:s3cr', 'ntrip://ann:s3cr@', 'http://ann:s3cr@localhost/A', 'ann:s3cr@localhost/A']) {
    expect(() => parseSource(text)).toThrow(/^(?!.*s3cr).*expected/);
  }
});

/** A caster that gives every request the same bytes. */
async function answering(bytes) {
  const server = createServer((socket) => socket.on('error', () => {}).once('data', () => socket.end(bytes)));
  return `127.0.0.1:${await listening(server)}`;
}

function chunked(bytes, size) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size, (n + 1) * size),
  );
  return Buffer.concat(
    pieces.flatMap((piece) => [`${piece.length.toString(16)}\r\n`, piece, '\r\n']).map((part) => Buffer.from(part)),
  );
}

test.each([
  ['chunks that it declares', 'ICY 200 OK\r\nServer: x\r\nTransfer-Encoding: Chunked\r\n\r\n', true],
  ['chunks that it does not declare', 'ICY 200 OK\r\n', true],
  ['chunks after a blank line', 'ICY 200 OK\r\n\r\n', true],
  ['header fields and no blank line', 'ICY 200 OK\r\nServer: x\r\n', false],
])('ICY 200 with %s loses nothing', async (_, head, isChunked) => {
  const data = seconds(0, 100);
  const answer = Buffer.concat([Buffer.from(head), isChunked ? chunked(data, 90) : data]);
  const reader = new ResponseReader();
  expect(Buffer.concat([...answer].map((byte) => reader.push(Buffer.of(byte))))).toEqual(data);

  const seen = follow(`ntrip://${await answering(answer)}/ROOF`);
  await until(() => seen.states.length > 1);
  expect(seen.seconds).toEqual([...Array(100).keys()]);
  expect(seen.warnings).toEqual([]);
});

const TABLE = 'STR;ROOF;Roof;RTCM 3.2;\r\nENDSOURCETABLE\r\n';

test.each([
  ['HTTP/1.1 400 Bad Request\r\n\r\n', 'status 400; check the mountpoint, or add ?version=1'],
  [`HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n${TABLE}`, 'no such mountpoint'],
  ['ICY 200 OK\r\nENDSOURCETABLE\r\n', 'no such mountpoint'],
  [TABLE, 'no such mountpoint'],
  ['HTTP/1.1 302 Found\r\nLocation: /Again\r\n\r\n', 'redirects more than 5 times'],
  ['HTTP/1.1 302 Found\r\n\r\n', 'not to the address of a caster'],
])('the answer %j is refused', async (answer, cause) => {
  await expect(follow(`ntrip://${await answering(answer)}/NONE`).ended).rejects.toThrow(cause);
});

test('a busy caster is asked again, and one without TLS is not', async () => {
  const address = await answering('HTTP/1.1 503 Busy\r\n\r\n');
  const seen = follow(`ntrip://${address}/ROOF`);
  await until(() => seen.states.length > 0);
  expect(seen.states[0]).toBe('the caster answered with status 503; trying again in 1 s');
  await expect(follow(`ntrips://${address}/ROOF`).ended).rejects.toThrow('does not speak TLS');
});

test('a redirect is followed, with the login only on the same caster', async () => {
  const logins = [];
  const other = await listening(
    createHttpServer(({ url, headers }, response) => {
      logins.push(headers.authorization);
      return url === '/Open' ? response.write(seconds(0, 11)) : response.writeHead(401).end();
    }),
  );
  const places = {
    '/HERE': '/ROOF00XYZ0',
    '/OPEN': `http://127.0.0.1:${other}/Open`,
    '/SHUT': `ntrip://127.0.0.1:${other}/Shut`,
  };
  const first = createHttpServer((request, response) =>
    request.url in places
      ? response.writeHead(302, { Location: places[request.url] }).end()
      : caster(request, response),
  );
  const address = `ntrip://${LOGIN}@127.0.0.1:${await listening(first)}`;
  const [here, open] = [follow(`${address}/HERE`), follow(`${address}/OPEN`)];
  await until(() => here.seconds.length === 129 && open.seconds.length === 10);
  await expect(follow(`${address}/SHUT`).ended).rejects.toThrow(`redirects to 127.0.0.1:${other}, which wants a login`);
  expect(logins).toEqual([undefined, undefined]);
});

test('the wait doubles while nothing listens', async () => {
  const seen = follow(`tcp://127.0.0.1:${await freePort()}`);
  await until(() => seen.states.length >= 2);
  expect(seen.states.slice(0, 2)).toEqual([1, 2].map((s) => `nothing listens there; trying again in ${s} s`));
});

describeWith(['openssl'], 'TLS', () => {
  test('an unknown certificate gets no login; a trusted one gives data, and the login is stored nowhere', async () => {
    const [key, cert, lake] = [join(scratch(), 'key'), join(scratch(), 'cert'), scratch()];
    const flags =
      '-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=a -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', ['req', ...flags.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
    const handler = vi.fn(caster);
    const port = await listening(createHttpsServer({ key: readFileSync(key), cert: readFileSync(cert) }, handler));
    const seen = follow(`ntrips://${LOGIN}@127.0.0.1:${port}/ROOF00XYZ0`);
    await expect(seen.ended).rejects.toThrow(/certificate was refused \(self.signed certificate\)/);
    expect(handler).not.toHaveBeenCalled();

    const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert, SLIPSCOPE_NTRIP_LOGIN: LOGIN };
    const run = startMonitor(
      [`ntrips://127.0.0.1:${port}/ROOF00XYZ0`, '--date', '2020-01-01', '--no-serve', '--lake', lake],
      { env },
    );
    await until(() => run.stdout.includes('ROOF  2020-01-01T00:02:00'));
    run.child.kill('SIGINT');
    expect(await run.exited).toBe(0);
    const files = readdirSync(lake, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const stored = files.map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'));
    expect(stored.join() + run.stdout + run.stderr).not.toMatch(new RegExp(`s3cr|${btoa(LOGIN).slice(0, 12)}`));
  });
});

describeWith(['script'], 'a serial device', () => {
  // Other systems' `script` takes other flags.
  test.runIf(process.platform === 'linux')('is set to its speed and passes every byte', async () => {
    const peer = start('script', ['-qc', 'tty; exec sleep 300', '/dev/null']);
    const device = await until(() => /(\/dev\/\S+)\s/.exec(peer.stdout)?.[1]);
    const seen = follow(`serial://${device}?baud=19200`);
    await until(() => /19200[^]*-icanon/.test(String(execFileSync('stty', ['-F', device, '-a']))));
    peer.child.stdin.write(seconds(0, 100));
    await until(() => seen.seconds.length === 99);
    expect(seen.warnings).toEqual([]);
  });
});
