/** Logins from .netrc. Its `default` entry is ignored, so a password only reaches a host that is named for it. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { decodeText } from '../../base/bytes/unicode.js';
import { unless } from '../../lake/files.js';
import type { Archive } from './schema.js';

export interface Credentials {
  user: string;
  password: string;
}

function netrcPath(): string {
  return process.env.NETRC || join(homedir(), process.platform === 'win32' ? '_netrc' : '.netrc');
}

export function findLogin(netrc: string, hostname: string): Credentials | undefined {
  const text = netrc.replace(/^\s*macdef\b[^]*?(\n\s*\n|$(?![^]))/gm, '\n').replace(/^\s*#.*/gm, '');
  const words = [...text.matchAll(/"((?:\\.|[^"\\\n])*)"|\S+/g)].map(([word, quoted]: (string | undefined)[]) =>
    quoted === undefined ? word : quoted.replace(/\\(.)/g, '$1'),
  );
  const entries: Record<string, string | undefined>[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === 'machine' || word === 'default') entries.unshift({});
    if (/^(machine|login|password|account)$/.test(word) && entries[0]) entries[0][word] = words.shift();
  }
  const { login, password } = entries.findLast(({ machine }) => machine?.toLowerCase() === hostname) ?? {};
  return login && password !== undefined ? { user: login, password } : undefined;
}

/** Scheme, host and port must all be those of the archive's `login`. */
export function isLoginHost({ login }: Archive, { protocol, host }: URL): boolean {
  return !!login && new URL(login).protocol === protocol && new URL(login).host === host;
}

export function credentialsFor(archive: Archive, url: URL): Credentials | undefined {
  if (!isLoginHost(archive, url)) return undefined;
  return findLogin(unless(['ENOENT'], () => decodeText(readFileSync(netrcPath()))) ?? '', url.hostname);
}

export function loginAdvice({ login }: Archive, url: URL): string {
  if (!login) return `${url.host} wants a login; name it as "login" in the config file and add it to ${netrcPath()}`;
  const line = `machine ${new URL(login).hostname} login USER password PASSWORD`;
  return `the login is missing or was refused; ${netrcPath()} needs the line '${line}'`;
}
