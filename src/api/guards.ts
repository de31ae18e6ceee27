/** What keeps a local server local. */
import type { MiddlewareHandler } from 'hono';

export function isLoopback(host: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|::1|\[::1\])$/i.test(host);
}

/** A page elsewhere can point its own name at 127.0.0.1 (DNS rebinding), but cannot forge the Host header. */
export const loopbackHostOnly: MiddlewareHandler = async (context, next) => {
  const host = (context.req.header('host') ?? '').replace(/:\d+$/, '');
  if (isLoopback(host)) return next();
  return context.json({ error: 'This server answers only as localhost. Start it with --host to share it.' }, 403);
};

export const readOnly: MiddlewareHandler = async (context, next) => {
  if (context.req.method === 'GET' || context.req.method === 'HEAD') return next();
  return context.json({ error: 'The API is read-only; use GET.' }, 405, { Allow: 'GET, HEAD' });
};
