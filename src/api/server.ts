/** Listens, on loopback unless told otherwise. */
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { UsageError } from '../base/errors.js';
import { hasCode } from '../lake/files.js';
import { Lake } from '../lake/lake.js';
import { isLoopback } from './guards.js';
import type { QueryBounds } from './queue.js';

export interface ServeOptions extends Partial<QueryBounds> {
  lake?: string;
  /** By default 8420, or any free port if that is taken. */
  port?: number;
  host?: string;
}

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

const DEFAULT_PORT = 8420;
/** Where others may ask too, no page may hold a place in the queue for ever. */
const SHARED_FOLLOWED_SECONDS = 3600;

function listen(server: Server, port: number, host: string): Promise<void> {
  return new Promise((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
}

export async function serve({ lake, port, host = '127.0.0.1', ...given }: ServeOptions = {}): Promise<RunningServer> {
  const [{ createAdaptorServer }, { createApp }, { DEFAULT_BOUNDS, QueryQueue }] = await Promise.all([
    import('@hono/node-server'),
    import('./app.js'),
    import('./queue.js'),
  ]);
  const bounds = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const maxFollowedSeconds = given.maxSeconds ?? (isLoopback(host) ? Infinity : SHARED_FOLLOWED_SECONDS);
  const queue = new QueryQueue(Lake.open(lake).root, { ...DEFAULT_BOUNDS, maxFollowedSeconds, ...bounds });
  const app = createApp(queue, { loopbackOnly: isLoopback(host) });
  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  // A busy client may reuse a connection just as Node's default of 5 s closes it.
  server.keepAliveTimeout = 65_000;
  try {
    await listen(server, port ?? DEFAULT_PORT, host);
  } catch (error) {
    if (!hasCode(error, 'EADDRINUSE')) throw error;
    if (port !== undefined) throw new UsageError(`--port ${port} is in use; choose another, or 0 for any free one.`);
    await listen(server, 0, host);
  }
  await queue.warmUp();
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await Promise.all([closed, queue.close()]);
    },
  };
}
