import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { logger, parse, View, Warn } from 'vega';
import { compile } from 'vega-lite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ingest } from '../../src/index.js';
import { askOf, remembering } from '../../src/dashboards/ask.js';
import { PAGES } from '../../src/dashboards/pages.js';
import { resolveView } from '../../src/dashboards/resolve.js';
import { viewFromQuery } from '../../src/dashboards/view.js';
import { describeBrowser, download, drawnFigures, faultsOf, openPage } from '../support/browser.js';
import { startServing } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const lake = join(scratch(), 'lake');
let server;
beforeAll(async () => {
  server = await startServing(['demo', '--stations', '2', '--lake', lake]);
});
afterAll(() => server?.stop());

const address = (query) => new URL(`/?${query}`, server.url).href;
const source = remembering(async ({ analysis, flags }) => {
  const response = await fetch(
    new URL(`/api/${analysis}?${new URLSearchParams({ ...flags, format: 'result' })}`, server.url),
  );
  if (!response.ok) throw new Error(await response.text());
  return response.json();
});
const ask = askOf(source);
const resolved = (query) => resolveView(viewFromQuery(query), ask);
const figureNamed = (name) => PAGES.flatMap(({ figures }) => figures).find((figure) => figure.name === name);

describe('without a browser', () => {
  test.each([
    ['day=2021-06-19', { page: 'overview', event: '' }],
    ['day=2021-171', { page: 'flare', day: '2021-06-20', 'max-solar-zenith': '60', from: '2021-06-20T08:00' }],
    ['day=2021-06-21', { page: 'storm', event: 'storm-2021-06-21', control: 'auto' }],
    ['page=storm', { day: '2021-06-21' }],
    ['page=flare&event=storm-2021-06-21', { day: '2021-06-21' }],
    ['page=storm&day=2021-06-19', { event: '' }],
    ['page=station&day=2021-06-19', { station: 'SM01' }],
  ])('?%s opens the most telling view', async (query, expected) => {
    expect(await resolved(query)).toMatchObject(expected);
  });

  test.each(['day=soon', 'days=0', 'from=noon', 'event=none'])('?%s is refused by name', async (query) => {
    await expect(resolved(query)).rejects.toThrow(new RegExp(`^${query.split('=')[0]}: `));
  });

  test.each(PAGES)('every figure of $title compiles and draws with no warning, and fits', async ({ name, figures }) => {
    const view = await resolved(`page=${name}&system=${name === 'storm' ? '' : 'GPS'}`);
    const warnings = [];
    const log = logger(Warn, undefined, (_, __, words) => warnings.push([...words].join(' ')));
    for (const figure of figures) {
      const { spec, table, caption, empty, data } = await figure.load(view, ask, { widthPx: 700, dark: false });
      expect(empty, figure.name).toBeUndefined();
      expect(caption, figure.name).toContain('n = ');
      expect(data.rows.length, figure.name).toBeGreaterThan(0);
      if (table) continue;
      const vega = compile(JSON.parse(JSON.stringify(spec)), { logger: log }).spec;
      const svg = await new View(parse(vega), { renderer: 'none', logger: log }).toSVG();
      expect(warnings, figure.name).toEqual([]);
      expect(svg, figure.name).not.toContain('NaN');
      expect(svg.includes('Simulated data'), figure.name).toBe(figure.name !== 'constellation');
      expect(Number(/width="(\d+)/.exec(svg)[1]), figure.name).toBeLessThan(780);
    }
  });

  test('in a lake of years, the Overview asks `status` only for its own day', async () => {
    const asked = new Set();
    const inLargeLake = askOf(async (request) => {
      if (request.analysis === 'status') asked.add(request.flags.day);
      const answer = await source(request);
      if (request.analysis !== 'calendar') return answer;
      return { ...answer, rows: answer.rows.map((row) => ({ ...row, stations: 100_000 })) };
    });
    const view = await resolveView(viewFromQuery('day=2021-06-19'), inLargeLake);
    for (const name of ['stations', 'coverage']) {
      expect((await figureNamed(name).load(view, inLargeLake, { widthPx: 700, dark: false })).spec).toBeDefined();
    }
    expect([...asked]).toEqual(['2021-06-19']);
  });

  test('a zoom brings finer bins, or keeps the coarse ones where the source has no others', async () => {
    const view = await resolved('day=2021-06-20&from=2021-06-20T11:00&to=2021-06-20T12:00');
    const canvas = { widthPx: 700, dark: false };
    const coarseOnly = askOf((request) =>
      request.flags.bin === '1m' ? Promise.reject(new Error('not published')) : source(request),
    );
    const [fine, coarse] = await Promise.all(
      [ask, coarseOnly].map((each) => figureNamed('slips').load(view, each, canvas)),
    );
    expect([fine, coarse].map(({ data }) => new Set(data.rows.map(({ time }) => time)).size)).toEqual([60, 12]);
    expect(coarse.notes.join()).toContain('not published');
    expect(coarse.data.noteDetails.at(-1).code).toBe('no-finer-bins');
    expect(coarse.data.noteDetails.map(({ text }) => text)).toEqual(coarse.data.notes);
  });
});

describeBrowser('the demo in a browser', () => {
  test('it is labelled as simulated, shows both generations, and zooms, slides and downloads', async () => {
    const { page, problems, settled } = await openPage(`${server.url}&system=GPS`);
    expect(await page.locator('#simulated').isVisible()).toBe(true);
    expect(await page.locator('#generations svg').textContent()).toMatch(/legacy.*modernized.*Simulated data/s);
    expect(await faultsOf(page)).toEqual([]);

    const box = await page.locator('#flux .time_0_group > g > .background').boundingBox();
    await page.mouse.move(box.x + box.width / 2, box.y + 20);
    await page.mouse.down();
    await page.mouse.move(box.x + (box.width * 2) / 3, box.y + 20, { steps: 2 });
    await page.mouse.up();
    await settled();
    expect(page.url()).toContain('from=2021-06-20T11:00&to=2021-06-20T12:00');
    expect(await page.locator('#drops figcaption').textContent()).toMatch(/1 min bins.*11:00–12:00/);

    await page.locator('#map').getByRole('slider').press('End');
    await settled();
    expect(page.url()).toContain('at=2021-06-20T11:55');
    expect(await page.locator('#map svg').textContent()).toContain('11:55–12:00');

    expect(String(await download(page, 'flux', 'SVG'))).toMatch(/^<svg.*Simulated data/s);
    expect(String((await download(page, 'flux', 'PNG')).subarray(1, 4))).toBe('PNG');
    expect(compile(JSON.parse(await download(page, 'flux', 'Spec'))).spec.marks.length).toBeGreaterThan(0);

    await page.goBack();
    await settled();
    expect(await page.locator('#drops figcaption').textContent()).toContain('08:00–14:00');
    expect(problems).toEqual([]);
  });

  test('on a dark phone, the keyboard reaches an event and every page', async () => {
    const { page, problems, settled } = await openPage(address('system=GPS&bin=1h'), {
      viewport: { width: 375, height: 700 },
      colorScheme: 'dark',
    });
    expect(await faultsOf(page)).toEqual([]);
    await page.locator('#events').getByText('Intense storm').press('Enter');
    await settled();
    expect(await page.locator('h1').textContent()).toBe('Intense storm of 2021-06-21');
    expect(await page.locator('#storm-grid svg').evaluate((svg) => svg.style.backgroundColor)).toBe('rgb(25, 29, 34)');
    expect(await faultsOf(page)).toEqual([]);
    for (const { title, figures } of PAGES.slice(3)) {
      await page.getByRole('navigation').getByText(title).press('Enter');
      await settled();
      expect(await drawnFigures(page)).toEqual(figures.map(({ name }) => name));
      expect(await faultsOf(page)).toEqual([]);
    }
    expect(problems).toEqual([]);
  });

  test('text from the address and from files stays text', async () => {
    const [markup, list] = ['<b id=x>bold</b>', join(scratch(), 'events.csv')];
    writeFileSync(
      list,
      `kind,start_utc,peak_utc,end_utc,class,name\nflare,2021-06-19T03:00,2021-06-19T03:10,2021-06-19T03:20,X1.0,${markup}\n`,
    );
    expect((await ingest([list], { lake })).refused).toEqual([]);
    const { page, settled } = await openPage(address(`day=${markup}`));
    expect(await page.locator('#summary').textContent()).toContain(`found '${markup}'`);
    await page.goto(address('day=2021-06-19&station=NONE'));
    await settled();
    expect(await page.locator('#summary').textContent()).toContain(markup);
    expect(await page.locator('#slips .state').textContent()).toContain('choose another station');
    expect(await page.locator('#x').count()).toBe(0);
  });

  test('figures out of view wait for those in view, or for the reader; a slow one shows its progress', async () => {
    const { page, settled } = await openPage(address('page=blocks&system=SBAS'), {
      viewport: { width: 800, height: 420 },
    });
    const status = { isRunning: true, progress: { step: 'Counting', done: 1, total: 4 } };
    const slow = createServer((_, response) => {
      response.writeHead(200, { 'Content-Type': 'application/x-ndjson' });
      const timer = setInterval(() => response.write(`${JSON.stringify({ status })}\n`), 100);
      response.on('close', () => (clearInterval(timer), slow.emit('left')));
    });
    await once(slow.listen(0, '127.0.0.1'), 'listening');
    const asked = [];
    page.on('request', (request) => asked.push(new URL(request.url()).pathname));
    await page.route('**/api/snr*', (route) => route.continue({ url: `http://127.0.0.1:${slow.address().port}/` }));
    await page.getByLabel('System', { exact: true }).selectOption('Galileo');
    await page.getByText('Counting: 1 of 4').waitFor();
    expect(asked).not.toContain('/api/constellation');

    await page.locator('#constellation').scrollIntoViewIfNeeded();
    await page.locator('#constellation[aria-busy=false]').waitFor();
    await page.unroute('**/api/snr*');
    await Promise.all([once(slow, 'left'), page.getByLabel('System', { exact: true }).selectOption('SBAS')]);
    await settled();
    expect(await page.locator('.progress:visible').count()).toBe(0);
    slow.close();
  });

  test('a figure whose query fails says so, and can be tried again', async () => {
    const { page, settled } = await openPage(address('page=blocks&system=SBAS'));
    await page.route('**/api/constellation*', (route) => route.abort());
    await page.getByLabel('System', { exact: true }).selectOption('Galileo');
    await settled();
    expect(await page.locator('#constellation .failed').textContent()).toContain('slipscope serve');
    await page.unroute('**/api/constellation*');
    await page.getByText('Try again').click();
    await settled();
    expect(await drawnFigures(page)).toContain('constellation');
  });
});
