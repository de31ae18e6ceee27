/** The Hono app: every analysis at /api/NAME, and the dashboards. */
import { join } from 'node:path';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { formatDay } from '../gnss/time.js';
import { Lake } from '../lake/lake.js';
import { listDays } from '../lake/state.js';
import { ANALYSES } from '../analytics/catalogue.js';
import { mergeLeftovers } from '../monitor/journal/recover.js';
import { analysisRoute } from './analysis-route.js';
import { failureOf } from './failure.js';
import { loopbackHostOnly, readOnly } from './guards.js';
import { liveRoute } from './live.js';
import { openApiDocument } from './openapi.js';
import type { QueryQueue } from './queue.js';
import { referencePage } from './reference.js';

const CONTENT_POLICY = {
  defaultSrc: ["'self'"],
  // Vega compiles its expressions, and sets styles on the elements it makes.
  scriptSrc: ["'self'", "'unsafe-eval'"],
  styleSrc: ["'self'", "'unsafe-inline'"],
  imgSrc: ["'self'", 'data:', 'blob:'],
};

export function createApp(queue: QueryQueue, { loopbackOnly }: { loopbackOnly: boolean }): Hono {
  const app = new Hono();
  if (loopbackOnly) app.use(loopbackHostOnly);
  app.use(readOnly, secureHeaders({ contentSecurityPolicy: CONTENT_POLICY, strictTransportSecurity: false }));

  app.use('/api/*', async (_, next) => {
    for (const { text } of await mergeLeftovers(queue.lake)) console.error(text);
    await next();
  });
  for (const analysis of ANALYSES) app.get(`/api/${analysis.name}`, analysisRoute(analysis, queue));
  app.get('/api/live', liveRoute(queue.lake));
  app.get('/api/openapi.json', (context) => context.json(openApiDocument(ANALYSES)));
  app.get('/api', (context) => context.redirect('api/'));
  app.on('GET', ['/api/', '/api/docs'], (context) => {
    const day = listDays(Lake.open(queue.lake)).map(formatDay).at(-1);
    return context.html(referencePage(ANALYSES, queue.bounds, new URL(context.req.url).origin, day));
  });
  app.use(serveStatic({ root: join(PACKAGE_ROOT, 'dist', 'app') }));

  app.notFound((context) => context.json({ error: 'There is nothing at this address; /api/ lists the routes.' }, 404));
  app.onError((error, context) => {
    const { body, status } = failureOf(error, queue.lake);
    return context.json(body, status);
  });
  return app;
}
