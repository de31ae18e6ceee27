/** Listens, on loopback unless told otherwise. */
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hasCode } from '../ingest/lake/files.js';
import { Lake } from '../ingest/lake/lake.js';
import { UsageError } from '../ingest/usage-error.js';
import type { AppOptions } from './app.js';
import { isLoopback } from './guards.js';

export interface ServeOptions extends Partial<Omit<AppOptions, 'loopbackOnly'>> {
  /** By default 8420, or any free port if that is taken. */
  port?: number;
  host?: string;
}

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

const DEFAULT_PORT = 8420;

function listen(server: Server, port: number, host: string): Promise<void> {
  return new Promise((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
}

export async function serve({ port, host = '127.0.0.1', ...options }: ServeOptions = {}): Promise<RunningServer> {
  const [{ createAdaptorServer }, { createApp }] = await Promise.all([import('@hono/node-server'), import('./app.js')]);
  const app = createApp({ ...options, lake: Lake.open(options.lake).root, loopbackOnly: isLoopback(host) });
  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server;
  try {
    await listen(server, port ?? DEFAULT_PORT, host);
  } catch (error) {
    if (!hasCode(error, 'EADDRINUSE')) throw error;
    if (port !== undefined) throw new UsageError(`--port ${port} is in use; choose another, or 0 for any free one.`);
    await listen(server, 0, host);
  }
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
