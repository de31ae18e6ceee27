/** What HTTP and FTP have in common: one attempt at one address, and how it can fail. */
import { messageOf } from '../../base/errors.js';
import type { Archive } from './schema.js';

export type Failure =
  | 'missing'
  /** Object stores also say this of a file they lack. */
  | 'forbidden'
  /** Another attempt may succeed. */
  | 'passing'
  | 'unreachable'
  /** Nothing more will come from this archive in this run. */
  | 'shut'
  | 'corrupt'
  | 'unusable';

export class TransferError extends Error {
  constructor(
    readonly failure: Failure,
    message: string,
    readonly retryAfterS?: number,
  ) {
    super(message);
  }
}

export const failedWith = (error: unknown, ...failures: Failure[]): error is TransferError =>
  error instanceof TransferError && failures.includes(error.failure);

/** Sorts the errors of sockets and TLS. A full disk is nobody's to retry, so it passes through. */
export function asTransferError(error: unknown): unknown {
  const { code = '', syscall, path } = error as NodeJS.ErrnoException;
  if (error instanceof TransferError || path || /^(ENOSPC|EDQUOT|EFBIG|EIO)$/.test(code)) return error;
  const message = messageOf(error) || code;
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return new TransferError('shut', `its certificate is not trusted (${message}); see NODE_EXTRA_CA_CERTS`);
  }
  const neverConnected =
    message.startsWith('Proxy response') ||
    ['connect', 'getaddrinfo'].includes(syscall ?? '') ||
    /^(ECONNREFUSED|E(NET|HOST)UNREACH|ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/.test(code);
  return new TransferError(neverConnected ? 'unreachable' : 'passing', message);
}

/** Where a download goes. A validator tells one version of a remote file from another. */
export interface Sink {
  /** The start of the file, left by an earlier attempt. */
  partial?: { bytes: number; validator: string };
  /** Of a whole copy that is already held; if it still holds, `start` is never called. */
  heldValidator?: string;
  start(reply: { offset: number; totalBytes?: number; validator?: string }): void;
  write(chunk: Uint8Array): void;
}

export interface Transport {
  get(archive: Archive, url: URL, sink: Sink): Promise<void>;
  /** The folder's listing, as the server words it. */
  list(archive: Archive, url: URL): Promise<string>;
  /** Whether the file is there, without fetching it. Throws if not. */
  probe(archive: Archive, url: URL): Promise<void>;
  close(): Promise<void>;
}

const MAX_TEXT_BYTES = 64 * 2 ** 20;

export async function readText(get: (sink: Sink) => Promise<void>): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  await get({
    start: () => undefined,
    write: (chunk) => {
      if ((bytes += chunk.length) > MAX_TEXT_BYTES) throw new TransferError('unusable', 'the listing has no end');
      chunks.push(chunk);
    },
  });
  return Buffer.concat(chunks).toString();
}

/** For messages and the cache's notes: a query can hold a signature or a login code. */
export const shown = ({ protocol, host, pathname }: URL): string => `${protocol}//${host}${pathname}`;

export const isHtml = (text: string): boolean => /^\s*(<[?!][^>]*>\s*)*<(html|head|body|title)\b/i.test(text);

/** Earthdata's chain has been seen to drop to http://, so a hop from HTTPS stays on it. */
export function nextHop(from: URL, location: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!to || !/^https?:$/.test(to.protocol)) throw new TransferError('unusable', 'it points away from HTTP');
  if (from.protocol === 'https:') to.protocol = 'https:';
  to.username = to.password = '';
  return to;
}
