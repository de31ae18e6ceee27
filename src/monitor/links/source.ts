/** The sources that `monitor` takes, as the user writes them. */
import { statSync } from 'node:fs';
import { UsageError } from '../../base/errors.js';
import { expandPattern } from '../../ingest/pipeline/patterns.js';

interface Named {
  /** Safe to show and to store: it never holds a login. */
  label: string;
  station?: string;
}

interface Address {
  host: string;
  port: number;
}

export interface NtripSource extends Address, Named {
  kind: 'ntrip';
  tls: boolean;
  mountpoint: string;
  /** `user:password` */
  login?: string;
  /** By default 2 is asked for, and either is understood. */
  version: 1 | 2;
  /** How many redirects led here. */
  redirects?: number;
}

export type LinkSource = Named &
  (({ kind: 'tcp' } & Address) | NtripSource | { kind: 'serial'; path: string; baud: number } | { kind: 'stdin' });
export type FileSource = Named & { kind: 'file'; path: string };

export const USUAL_PORTS: Record<string, number | undefined> = { ntrip: 2101, ntrips: 443, http: 80, https: 443 };
const USUAL_BAUD = 115_200;
const FORMS =
  'tcp://HOST:PORT, ntrip[s]://[USER:PASSWORD@]HOST[:PORT]/MOUNTPOINT, serial://DEVICE[?baud=N], - or a file';

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A password may hold `@`, `/` or `#`, which URL parsers take for structure, so the login is cut off first. */
function parseNetwork(scheme: string, rest: string): LinkSource {
  const at = rest.lastIndexOf('@');
  const parts = /^(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/([!->@-~]*))?(?:\?(.*))?$/i.exec(rest.slice(at + 1));
  // What could not be read may be a login, so it is not repeated.
  if (!parts) throw new UsageError(`A ${scheme}:// source could not be read; expected ${FORMS}.`);
  const [, name, digits, mountpoint = '', query] = parts;
  const port = Number(digits ?? USUAL_PORTS[scheme]);
  if (!(port > 0 && port < 65_536)) throw new UsageError(`A ${scheme}:// source needs a port from 1 to 65535.`);
  const [host, label] = [name.replace(/^\[|\]$/g, ''), `${scheme}://${name}:${port}`];
  if (scheme === 'tcp') return { kind: 'tcp', host, port, label };
  if (!mountpoint) throw new UsageError(`An ${scheme}:// source needs a mountpoint: ${scheme}://HOST/MOUNTPOINT.`);
  if (query !== undefined && !/^version=[12]$/.test(query)) {
    throw new UsageError(`${label}/${mountpoint}: expected ?version=1 or ?version=2 after the mountpoint.`);
  }
  const { SLIPSCOPE_NTRIP_LOGIN: usualLogin } = process.env;
  const login = at >= 0 ? unescaped(rest.slice(0, at)) : usualLogin || undefined;
  const version = query === 'version=1' ? 1 : 2;
  return {
    kind: 'ntrip',
    host,
    port,
    tls: scheme === 'ntrips',
    mountpoint,
    login,
    version,
    label: `${label}/${mountpoint}`,
  };
}

function parseUnnamed(text: string): LinkSource | FileSource {
  if (text === '-') return { kind: 'stdin', label: 'standard input' };
  const [, scheme, rest] = /^(\w+):\/\/(.*)$/s.exec(text) ?? [];
  if (scheme === 'serial') {
    const [, path, baud = USUAL_BAUD] = /^(\/[^?]+)(?:\?baud=(\d+))?$/.exec(rest) ?? [];
    if (!path) throw new UsageError('Expected a serial source such as serial:///dev/ttyUSB0?baud=115200.');
    return { kind: 'serial', path, baud: Number(baud), label: path };
  }
  if (/^(tcp|ntrips?)$/i.test(scheme)) return parseNetwork(scheme.toLowerCase(), rest);
  if (scheme) throw new UsageError(`There are no ${scheme}:// sources; expected ${FORMS}.`);
  const stats = statSync(expandPattern(text)[0], { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`There is no file ${text.replace(/^.*@/s, '…@')}; expected ${FORMS}.`);
  if (stats.isCharacterDevice()) return { kind: 'serial', path: text, baud: USUAL_BAUD, label: text };
  return { kind: 'file', path: text, label: text };
}

/** `ABCD=SOURCE` names the station. */
export function parseSource(text: string): LinkSource | FileSource {
  const [, station, rest] = /^(?:([a-z\d]{4})=)?(.*)$/is.exec(text)!;
  return { ...parseUnnamed(rest), station: station?.toUpperCase() };
}
