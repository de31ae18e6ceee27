/** A query as lines of JSON: its status until it ends, which also keeps proxies from hanging up, and then its result. */
import { PassThrough, Readable, type Transform } from 'node:stream';
import { constants, createGzip } from 'node:zlib';
import { failureOf } from './failure.js';
import type { Asked, QueryQueue } from './queue.js';

export const FOLLOWED_TYPE = 'application/x-ndjson';
const STATUS_MS = 500;

export function follow(queue: QueryQueue, asked: Asked, withdrawn: AbortSignal, isGzip: boolean): ReadableStream {
  const lines: Transform = isGzip ? createGzip({ level: 3, flush: constants.Z_SYNC_FLUSH }) : new PassThrough();
  const lineOf = (value: object): string => `${JSON.stringify(value)}\n`;
  const timer = setInterval(() => {
    if (!lines.writableNeedDrain) lines.write(lineOf({ status: queue.statusOf(asked) }));
  }, STATUS_MS);
  void queue
    .ask(asked, withdrawn, queue.bounds.maxFollowedSeconds)
    .then(
      ({ body }) => Buffer.concat([body, Buffer.from('\n')]),
      (error: unknown) => lineOf(failureOf(error, queue.lake).body),
    )
    .then((last) => {
      clearInterval(timer);
      lines.end(last);
    });
  return Readable.toWeb(lines) as ReadableStream;
}
