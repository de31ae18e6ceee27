import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { ingest, serve, slips, status } from '../../src/index.js';
import { ANALYSES } from '../../src/analytics/catalogue.js';
import { localOnly, optional, TEXT } from '../../src/analytics/engine/parameters.js';
import { withoutPaths } from '../../src/api/local-paths.js';
import { openApiDocument } from '../../src/api/openapi.js';
import { readParameters } from '../../src/api/parameters.js';
import { DEFAULT_BOUNDS, QueryQueue } from '../../src/api/queue.js';
import { referencePage } from '../../src/api/reference.js';
import { scratch } from '../support/scratch.js';
import { simulatedLake } from '../support/simulated.js';

let lake, server, day, folder;
const ask = (path, options = {}, from = server) => fetch(`${from.url}/api/${path}`, options);
const ENDLESS = 'slips?by=time,satellite,band&bin=30s&bootstrap=100000&count=missing,flagged,jumps';

beforeAll(async () => {
  ({ lake } = await simulatedLake());
  folder = scratch();
  writeFileSync(join(folder, 'broken.24o'), 'not what its name says');
  await ingest([join(folder, 'broken.24o')], { lake });
  day = (await status({ lake })).rows[0].day;
  server = await serve({ lake, port: 0, maxRows: 5000 });
});
afterAll(() => server.close());

describe('answers', () => {
  it('are the library’s, in every format', async () => {
    const expected = await slips({ lake, day, system: 'gps', minElevation: 20 });
    const path = `slips?day=${day}&system=gps&min-elevation=20`;
    const counts = expected.rows.map((row) => row.observations);
    expect(counts.length).toBeGreaterThan(1);
    const response = await ask(path);
    expect(await response.json()).toEqual(expected.rows);
    expect(response.headers.get('slipscope-notes').split(',').map(decodeURIComponent)).toEqual(expected.notes);
    expect(await (await ask(`${path}&format=result`)).json()).toEqual(expected);
    const csv = parse(await (await ask(`${path}&format=csv`)).text(), { columns: true });
    expect(csv.map((row) => Number(row.observations))).toEqual(counts);
    const arrow = tableFromIPC(new Uint8Array(await (await ask(`${path}&format=arrow`)).arrayBuffer()));
    expect([...arrow.getChild('observations')].map(Number)).toEqual(counts);
  });

  it.each([
    ['text/csv', '', 'text/csv'],
    ['text/csv;q=0.2, application/vnd.apache.arrow.file', '', 'application/vnd.apache.arrow.file'],
    ['text/html,*/*;q=0.8', '', 'application/json'],
    ['text/csv', '?format=json', 'application/json'],
  ])('follow Accept: %s %s', async (accept, query, type) => {
    expect((await ask(`status${query}`, { headers: { accept } })).headers.get('content-type')).toContain(type);
  });

  it('are compressed only for clients that ask', async () => {
    const encoding = async (accepted) =>
      (await ask('status', { headers: { 'accept-encoding': accepted } })).headers.get('content-encoding');
    expect(await Promise.all(['br, gzip', 'identity', 'gzip;q=0'].map(encoding))).toEqual(['gzip', null, null]);
  });

  it('name a refused file without its folder', async () => {
    const text = await (await ask('status?format=result')).text();
    expect(text).toContain('"file":"broken.24o"');
    expect(text).not.toContain(folder);
  });
});

describe('refusals', () => {
  it.each([
    ['min-elevation=high', 'min-elevation'],
    ['bin=5m&bin=1h', 'bin'],
    ['min-elevation=5&min_elevation=20', 'min-elevation'],
    ['format=xml', 'format'],
    ['block=IX', 'block'],
    ['lake=other', 'lake'],
    ['out=result.csv', 'out'],
    ['constructor=1', 'constructor'],
  ])('%s is a 400 that names %s', async (query, parameter) => {
    const response = await ask(`slips?${query}`);
    expect(response.status).toBe(400);
    expect(await response.json()).toEqual({ parameter, error: expect.stringContaining(parameter) });
  });

  it('keep a quote in a value as text', async () => {
    expect(await (await ask(`slips?station=${encodeURIComponent("O'HI")}`)).json()).toEqual([]);
  });

  it('cover SQL, writes and other host names', async () => {
    expect((await ask('sql?query=SELECT+1')).status).toBe(404);
    expect((await ask('slips', { method: 'POST' })).status).toBe(405);
    expect(server.url).toContain('127.0.0.1');
    const foreign = await new Promise((done) => get(`${server.url}/api/status`, { headers: { host: 'a.test' } }, done));
    expect(foreign.resume().statusCode).toBe(403);
  });

  it('cover a parameter that names a file', () => {
    const shape = { train: localOnly(optional(TEXT, 'a file')), horizon: optional(TEXT, 'hours') };
    const analysis = { ...ANALYSES[0], parameters: z.strictObject(shape) };
    expect(() => readParameters(analysis, { train: ['a.csv'] })).toThrow('--train is for the command line only');
    for (const text of [JSON.stringify(openApiDocument([analysis])), referencePage([analysis], DEFAULT_BOUNDS, '')]) {
      expect(text).toContain('horizon');
      expect(text).not.toContain('train');
    }
  });

  it.each([
    ['no lake at /home/ann/lake. Make one', 'no lake at lake. Make one'],
    ["open '../in/a.gz' (C:\\data\\b.gz)", "open 'a.gz' (b.gz)"],
    ['in /srv/my data/lake/x/y.parquet', 'in y.parquet'],
    ['TECU/min, L1 / L2, https://igs.org/data/', 'TECU/min, L1 / L2, https://igs.org/data/'],
  ])('drop the folders of %s', (text, expected) => expect(withoutPaths(text, ['/srv/my data/lake'])).toBe(expected));
});

describe('bounds', () => {
  it('refuse too many rows', async () => {
    const response = await ask(`slips?day=${day}&by=time,satellite&bin=1m&bootstrap=0`);
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringContaining('limit of 5000')]);
  });

  it('stop a resampling loop, and free its place', async () => {
    const tight = await serve({ lake, port: 0, maxSeconds: 4, maxRunning: 1, maxWaiting: 0 });
    try {
      const late = ask(`${ENDLESS}&day=${day}&system=gps&control=auto`, {}, tight);
      await vi.waitFor(async () => expect(await (await ask('status', {}, tight)).text()).toContain('Too many'), 4000);
      expect((await ask('openapi.json', {}, tight)).status).toBe(200);
      expect([(await late).status, await (await late).text()]).toEqual([503, expect.stringContaining('over 4 s')]);
      await vi.waitFor(async () => expect((await ask('status', {}, tight)).status).toBe(200), 30_000);
    } finally {
      await tight.close();
    }
  });

  it('let a client that follows a query outlast one that does not', async () => {
    const tight = await serve({ lake, port: 0, maxSeconds: 0.2, maxFollowedSeconds: Infinity });
    const linesOf = async (path) => {
      const response = await ask(path, { headers: { Accept: 'application/x-ndjson' } }, tight);
      return (await response.text())
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    };
    try {
      const path = `slips?day=${day}&by=satellite&bootstrap=100000&seed=7`;
      const [lines, plain] = await Promise.all([linesOf(path), ask(`${path}&format=result`, {}, tight)]);
      expect(plain.status).toBe(503);
      expect(lines.at(-1).rows).toEqual((await slips({ lake, day, by: 'satellite', bootstrap: 100000, seed: 7 })).rows);
      expect((await linesOf('slips?by=colour')).at(-1)).toMatchObject({ parameter: 'by' });
    } finally {
      await tight.close();
    }
  });

  it('tell the step that a query is at', async () => {
    const queue = new QueryQueue(lake, DEFAULT_BOUNDS);
    const query = { analysis: 'tec', parameters: { minElevation: '25' }, format: 'json' };
    expect(queue.statusOf(query)).toEqual({ isRunning: false });
    const cut = queue.ask(query, new AbortController().signal).catch(() => {});
    const counted = () => expect(queue.statusOf(query).progress).toMatchObject({ step: 'Estimating TEC' });
    await vi.waitFor(counted, { timeout: 60_000, interval: 5 });
    await Promise.all([queue.close(), cut]);
  });

  it('keep the stored results of a query that was cut short', async () => {
    const queue = new QueryQueue(lake, DEFAULT_BOUNDS);
    const list = () => readdirSync(lake, { recursive: true }).filter((path) => /variant=.*parquet$/.test(path));
    for (const path of list()) rmSync(join(lake, path));
    const query = { analysis: 'drops', parameters: {}, format: 'json' };
    const cut = queue.ask(query, new AbortController().signal).catch(() => {});
    await vi.waitFor(() => expect(list()).not.toEqual([]), { timeout: 60_000, interval: 20 });
    const finished = list();
    await Promise.all([queue.close(), cut]);
    expect(list()).toEqual(expect.arrayContaining(finished));
    expect((await ask(`drops?day=${day}&by=signal`)).status).toBe(200);
  });

  it('share one computation, which outlives a client that withdraws', async () => {
    const queue = new QueryQueue(lake, { ...DEFAULT_BOUNDS, maxRunning: 1, maxWaiting: 0 });
    const clients = [0, 1, 2].map(() => new AbortController());
    const query = { analysis: 'status', parameters: { day }, format: 'json' };
    const [first, ...rest] = clients.map(({ signal }) => queue.ask(query, signal));
    clients[0].abort();
    await expect(first).rejects.toThrow('withdrawn');
    expect(await rest[0]).toBe(await rest[1]);
    await queue.close();
  });

  it('serve 50 clients at once, each its own answer', async () => {
    const masks = Array.from({ length: 50 }, (_, index) => 10 + (index % 10) * 5);
    const counts = await Promise.all(
      masks.map(
        async (mask) => (await (await ask(`slips?day=${day}&by=&min-elevation=${mask}`)).json())[0].observations,
      ),
    );
    expect(counts.slice(10)).toEqual(counts.slice(0, 40));
    for (let index = 1; index < 10; index++) expect(counts[index]).toBeLessThan(counts[index - 1]);
  });
});

describe('documentation', () => {
  it('is valid OpenAPI 3.1 with every analysis', async () => {
    const document = await (await ask('openapi.json')).json();
    const validator = new Validator();
    expect(await validator.validate(document)).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    expect(Object.keys(document.paths)).toEqual(ANALYSES.map(({ name }) => `/api/${name}`));
    const [row] = await (await ask(`slips?day=${day}&control=auto`)).json();
    expect(Object.keys(document.components.schemas['slips-row'].properties)).toEqual(
      expect.arrayContaining(Object.keys(row)),
    );
  });

  it.each(['', '/', '/docs'])('has a reference page at /api%s', async (path) => {
    const html = await (await fetch(`${server.url}/api${path}`)).text();
    for (const { name } of ANALYSES) expect(html).toContain(`GET /api/${name}`);
    expect(html).not.toMatch(/<script|(src|href)="http/);
  });
});
