/** Real HTTP, HTTPS, FTP and FTPS servers on loopback. `files` maps a path, with no leading slash, to its bytes. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { FileSystem, FtpSrv } from 'ftp-srv';
import { afterAll } from 'vitest';
import { scratch } from './scratch.js';

const closers = [];
afterAll(() => Promise.all(closers.map((close) => close())));

let made;
/** For 127.0.0.1. A command trusts it through NODE_EXTRA_CA_CERTS. */
export function certificate() {
  if (made) return made;
  const [keyPath, path] = [join(scratch(), 'key.pem'), join(scratch(), 'cert.pem')];
  const options = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=loopback';
  const names = ['-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', [...options.split(' '), ...names, '-keyout', keyPath, '-out', path], { stdio: 'pipe' });
  return (made = { path, tls: { key: readFileSync(keyPath), cert: readFileSync(path) } });
}

export const digest = (algorithm, bytes) => createHash(algorithm).update(bytes).digest('hex');

const namesIn = (files, folder) =>
  Object.keys(files).flatMap((path) => (dirname(path) + '/' === folder ? path.slice(folder.length) : []));

/** Apache's index, or the reply to CDDIS's `*?list`. */
function listingOf(files, path) {
  const folder = path.replace(/\*\?list$/, '');
  const names = namesIn(files, folder);
  if (names.length === 0) return undefined;
  if (folder !== path)
    return `${names.map((name) => `${name}   ${files[folder + name].length}\n`).join('')}# Total: ${names.length}\n`;
  const rows = names.map((name) => `<tr><td><a href="${name}">${name.slice(0, 20)}..&gt;</a></td><td>1.2M</td></tr>`);
  return `<html><head><title>Index of /${folder}</title></head><body><a href="?C=N;O=D">Name</a>${rows.join('\n')}`;
}

export function sendFile(request, response, bytes) {
  const etag = `"${digest('md5', bytes)}"`;
  const { range, 'if-range': ifRange = etag, 'if-none-match': held } = request.headers;
  const start = ifRange === etag ? Number(/^bytes=(\d+)-$/.exec(range)?.[1] ?? 0) : 0;
  if (held === etag) return response.writeHead(304).end();
  if (start > 0 && start >= bytes.length) return response.writeHead(416).end();
  const part = start > 0 && { 'content-range': `bytes ${start}-${bytes.length - 1}/${bytes.length}` };
  response.writeHead(part ? 206 : 200, { etag, 'content-length': bytes.length - start, ...part });
  return response.end(bytes.subarray(start));
}

/** Promises the whole file and sends its start. */
export function sendStart(response, bytes, count, then = () => setTimeout(() => response.destroy(), 50)) {
  response.writeHead(200, { etag: `"${digest('md5', bytes)}"`, 'content-length': bytes.length });
  return response.write(bytes.subarray(0, count), then) || true;
}

/** `intercept` answers a request itself by returning something. */
export async function httpServer(files = {}, { intercept = undefined, secure = false } = {}) {
  const requests = [];
  const handle = (request, response) => {
    const path = request.url.slice(1);
    requests.push({ path, headers: request.headers, atMs: Date.now() });
    if (intercept?.(request, response, path)) return;
    const body = files[path] ?? listingOf(files, path);
    if (body === undefined) response.writeHead(404).end('<html>Not Found</html>');
    else sendFile(request, response, Buffer.from(body));
  };
  const server = secure ? https.createServer(certificate().tls, handle) : http.createServer(handle);
  await new Promise((ready) => server.listen(0, '127.0.0.1', ready));
  const close = () => new Promise((done) => server.close(done).closeAllConnections());
  closers.push(close);
  const root = `${secure ? 'https' : 'http'}://127.0.0.1:${server.address().port}/`;
  return { root, files, requests, server, close, asked: (part) => requests.filter(({ path }) => path.includes(part)) };
}

/** A loopback address that was ours a moment ago. */
export async function closedRoot(scheme = 'http') {
  const { root, close } = await httpServer();
  await close();
  return root.replace('http', scheme);
}

/** `cutAt` ends the first transfer early. */
export async function ftpServer(files, { secure = false, cutAt = 0 } = {}) {
  const [folder, reads, logins] = [scratch(), [], []];
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  class Watched extends FileSystem {
    read(path, options) {
      const isCut = reads.push({ path, start: options.start ?? 0 }) === 1 && cutAt > 0;
      return isCut ? Readable.from([files[path.slice(1)].subarray(0, cutAt)]) : super.read(path, options);
    }
  }
  const quiet = () => undefined;
  const log = { child: () => log, trace: quiet, debug: quiet, info: quiet, warn: quiet, error: quiet };
  const root = await closedRoot('ftp');
  const signals = ['SIGTERM', 'SIGINT', 'SIGQUIT'].map((name) => [name, process.listeners(name)]);
  const server = new FtpSrv({
    url: root,
    pasv_url: '127.0.0.1',
    pasv_min: 20_000 + 500 * closers.length,
    log,
    tls: secure && certificate().tls,
  });
  // It would otherwise take over the test runner's signals.
  for (const [name, before] of signals)
    for (const each of process.listeners(name)) if (!before.includes(each)) process.off(name, each);
  server.on('login', ({ connection, username }, accept) => {
    logins.push({ username, secure: connection.secure });
    accept({ fs: new Watched(connection, { root: folder, cwd: '/' }) });
  });
  await server.listen();
  closers.push(() => server.close());
  return { root: secure ? root.replace('ftp', 'ftps') : root, reads, logins };
}

/** CDDIS behind Earthdata: to the login host, back with a code that earns a cookie, then to the file. */
export async function earthdata(files, { secure = false } = {}) {
  const expected = `Basic ${Buffer.from('ada:s3cret word').toString('base64')}`;
  const login = await httpServer(
    {},
    {
      secure,
      intercept: (request, response) => {
        if (request.headers.authorization !== expected)
          return response.writeHead(401).end('HTTP Basic: Access denied.');
        const state = new URL(request.url, login.root).searchParams.get('state');
        return response
          .writeHead(302, { location: `${data.root}proxyauth?code=c0de&state=${encodeURIComponent(state)}` })
          .end();
      },
    },
  );
  const data = await httpServer(files, {
    secure,
    intercept: (request, response, path) => {
      if (path.startsWith('proxyauth')) {
        const location = new URL(request.url, data.root).searchParams.get('state');
        return response.writeHead(302, { location, 'set-cookie': 'ProxyAuth=yes; Path=/' }).end();
      }
      const location = `${login.root}oauth/authorize?state=${encodeURIComponent(request.url)}`;
      return !request.headers.cookie?.includes('ProxyAuth=yes') && response.writeHead(302, { location }).end();
    },
  });
  return { login, data, entry: { root: data.root, login: login.root } };
}
