/** The Hono app: every analysis at /api/NAME, and the dashboards. */
import { join } from 'node:path';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import { ANALYSES } from '../analytics/catalogue.js';
import { PACKAGE_ROOT } from '../ingest/package-root.js';
import { UsageError } from '../ingest/usage-error.js';
import { analysisRoute, type QueryBounds } from './analysis-route.js';
import { loopbackHostOnly, readOnly } from './guards.js';

export interface AppOptions extends Partial<QueryBounds> {
  lake: string;
  loopbackOnly: boolean;
}

const CONTENT_POLICY = {
  defaultSrc: ["'self'"],
  // Vega compiles its expressions, and sets styles on the elements it makes.
  scriptSrc: ["'self'", "'unsafe-eval'"],
  styleSrc: ["'self'", "'unsafe-inline'"],
  imgSrc: ["'self'", 'data:', 'blob:'],
};

export function createApp({ lake, loopbackOnly, maxSeconds = 60, maxRows = 500_000 }: AppOptions): Hono {
  const app = new Hono();
  if (loopbackOnly) app.use(loopbackHostOnly);
  app.use(readOnly, secureHeaders({ contentSecurityPolicy: CONTENT_POLICY, strictTransportSecurity: false }));

  for (const analysis of ANALYSES)
    app.get(`/api/${analysis.name}`, analysisRoute(analysis, lake, { maxSeconds, maxRows }));
  app.use(serveStatic({ root: join(PACKAGE_ROOT, 'dist', 'app') }));

  app.notFound((context) => context.json({ error: 'There is nothing at this address.' }, 404));
  app.onError((error, context) => {
    if (error instanceof UsageError) return context.json({ error: error.message }, 400);
    if (error instanceof HTTPException) return context.json({ error: error.message }, error.status);
    console.error(error);
    return context.json({ error: "The query failed; the server's log has the cause." }, 500);
  });
  return app;
}
