import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { events, ingest, ingestDemo, slips } from '../../../src/index.js';
import { keyOf, withoutBlanks } from '../../../src/dashboards/ask.js';
import { sliceOf } from '../../../src/dashboards/export/cube.js';
import { NOT_PUBLISHED, publishedSource } from '../../../src/dashboards/export/published.js';
import { readStored, replaceSite } from '../../../src/dashboards/export/site-files.js';
import { PAGES } from '../../../src/dashboards/pages.js';
import { lakeSource } from '../../../src/cli/plot.js';
import { describeBrowser, openPage } from '../../support/browser.js';
import { slipscope } from '../../support/cli.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';

const root = scratch();
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const host = createServer((request, response) => {
  const path = join(root, new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html'));
  if (!existsSync(path)) response.writeHead(404).end();
  else response.writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'text/plain' }).end(readFileSync(path));
});
beforeAll(() => new Promise((ready) => host.listen(0, '127.0.0.1', ready)));
afterAll(() => void host.close());

const ADDRESSES = {
  'file://': (site) => pathToFileURL(join(root, site, 'index.html')).href,
  'a sub-path': (site) => `http://127.0.0.1:${host.address().port}/${site}/`,
};
const read = (site, name) => readFileSync(join(root, site, name), 'utf8');
const contentsOf = (site) => JSON.parse(read(site, 'data/contents.js').replace(/^\w+=/, ''));

async function publish(lake, site, ...args) {
  const { code, stderr } = await slipscope(['publish', '--lake', lake, '--out', join(root, site), ...args]);
  expect(code, stderr).toBe(0);
}

function drivesEveryPage(site, places = Object.keys(ADDRESSES)) {
  it.each(places)('shows every page from %s', async (where) => {
    const { page, problems, settled } = await openPage(ADDRESSES[where](site));
    for (const { title } of PAGES) {
      await page.locator('header nav').getByRole('link', { name: title }).click();
      await settled();
      expect(await page.locator('.failed').allTextContents(), title).toEqual([]);
      expect(await page.locator('figure svg').count(), title).toBeGreaterThan(0);
    }
    await page.getByRole('link', { name: 'Method' }).click();
    await page.locator('h2#slips').waitFor();
    await page.getByRole('link', { name: 'Data and credits' }).click();
    await page.locator('h2#inputs').waitFor();
    expect(problems).toEqual([]);
    await page.close();
  });
}

describe('a site of the demo', () => {
  let lake, storm;
  beforeAll(async () => {
    ({ lake } = await ingestDemo({ lake: join(scratch(), 'lake'), stations: 2 }));
    const broken = join(scratch(), 'broken.24o');
    writeFileSync(broken, 'not what its name says');
    await ingest([broken], { lake });
    [storm] = (await events({ lake, kind: 'storm' })).rows;
    mkdirSync(join(root, 'demo', 'data'), { recursive: true });
    for (const name of ['slipscope-site.json', 'data/old.js', 'CNAME']) writeFileSync(join(root, 'demo', name), '');
    await publish(lake, 'demo', '--event', storm.id, '--combine', '0');
  });

  describeBrowser('in a browser', () => drivesEveryPage('demo', ['file://']));

  it('sums to what the server answers, under any filters', async () => {
    const contents = contentsOf('demo');
    const published = publishedSource({ ...contents, answers: {} }, async (name) =>
      readStored(join(root, 'demo'), name),
    );
    const served = lakeSource(lake, () => {});
    const wholes = Object.keys(contents.cubes).map((key) => {
      const [analysis, ...parts] = JSON.parse(key);
      return {
        analysis,
        flags: Object.fromEntries(parts.flatMap((part, at) => (at % 2 ? [] : [[part, parts[at + 1]]]))),
      };
    });
    expect(new Set(wholes.map(({ analysis, flags }) => analysis + !!flags.control))).toContain('outagestrue');
    const filters = fc.record({
      system: fc.constantFrom('', 'GPS', 'Galileo', 'GPS,GLONASS'),
      'min-elevation': fc.constantFrom('0', '10', '20', '40'),
      'max-solar-zenith': fc.constantFrom('', '60', '90', '120'),
      count: fc.constantFrom('missing,flagged', 'missing,flagged,jumps', 'jumps'),
      bin: fc.constantFrom('5m', '15m', '1h'),
      from: fc.constantFrom('', 'T07:35'),
    });
    let rows = 0;
    for (const [at, changes] of fc.sample(filters, { numRuns: 24, seed: 1 }).entries()) {
      const { analysis, flags } = wholes[at % wholes.length];
      const from = changes.from && flags.day.slice(0, 10) + changes.from;
      const count = analysis === 'slips' ? changes.count : '';
      const request = { analysis, flags: withoutBlanks({ ...flags, ...changes, from, count }) };
      const [actual, expected] = await Promise.all([published(request), served(request)]);
      const digits = (_, value) => (typeof value === 'number' ? Number(value.toFixed(9)) : value);
      expect(JSON.stringify(actual.rows, digits) === JSON.stringify(expected.rows, digits), keyOf(request)).toBe(true);
      expect(actual.notes).toEqual(actual.noteDetails.map(({ text }) => text));
      rows += expected.rows.length;
    }
    expect(rows).toBeGreaterThan(3000);
  });

  it.each([
    { 'min-elevation': '15' },
    { bin: '1m' },
    { bootstrap: '1000' },
    { from: '2024-01-01T00:02' },
    { 'max-background': '1' },
    { by: 'time,elevation' },
  ])('does not sum for %j', (change) => {
    const flags = { day: '2024-01-01', by: 'time', bootstrap: '0' };
    expect(sliceOf({ analysis: 'slips', flags })).toBeDefined();
    expect(sliceOf({ analysis: 'slips', flags: { ...flags, ...change } })).toBeUndefined();
  });

  it('holds no local path and no refused file', () => {
    const site = join(root, 'demo');
    for (const name of readdirSync(site, { recursive: true }).filter((each) => statSync(join(site, each)).isFile())) {
      const stored = /^data.([0-9a-f]{16})\.js$/.exec(name)?.[1];
      const text = stored ? readStored(site, stored) : read('demo', name);
      for (const secret of [`${tmpdir()}/`, process.cwd(), 'broken.24o', 'were refused'])
        expect(text.includes(secret), name).toBe(false);
    }
  });

  it('lists the indices and event lists among its inputs', () => {
    const kinds = JSON.parse(read('demo', 'slipscope-site.json')).files.map(({ kind }) => kind);
    expect(kinds).toEqual(expect.arrayContaining(['observations', 'indices', 'events']));
  });

  it('is labelled simulated throughout', () => {
    for (const name of ['method.html', 'data.html']) expect(read('demo', name)).toContain('Simulated data');
    for (const name of readdirSync(join(root, 'demo', 'downloads'))) expect(name).toMatch(/^simulated-/);
  });

  it('replaces an earlier site, and keeps what was put beside it', () => {
    expect(['data/old.js', 'CNAME'].map((name) => existsSync(join(root, 'demo', name)))).toEqual([false, true]);
  });

  it('leaves an earlier site whole if publishing fails', async () => {
    const before = readdirSync(join(root, 'demo'), { recursive: true });
    await expect(replaceSite(join(root, 'demo'), () => Promise.reject(new Error('full')))).rejects.toThrow('full');
    expect(readdirSync(join(root, 'demo'), { recursive: true })).toEqual(before);
  });

  it('refuses a folder that holds other things, and an unknown event', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'index.html'), 'mine');
    const run = (...args) => slipscope(['publish', '--lake', lake, ...args]);
    expect(await run('--out', folder)).toMatchObject({ code: 2, stderr: expect.stringContaining('--out') });
    expect(readdirSync(folder)).toEqual(['index.html']);
    const unknown = await run('--out', join(folder, 'site'), '--event', 'nope');
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining(storm.id) });
  });
});

describeCorpus('a site of a real day', () => {
  const names = ['asc13010.03o.gz', 'brdc3010.03n.gz'];
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    await ingest(
      names.map((name) => corpus(`days/2003-10-28/${name}`)),
      { lake },
    );
    await publish(lake, 'real');
  });

  it('names its inputs and their publishers, and its downloads exist', () => {
    const sha256 = (name) =>
      createHash('sha256')
        .update(readFileSync(corpus(`days/2003-10-28/${name}`)))
        .digest('hex');
    const { files, version } = JSON.parse(read('real', 'slipscope-site.json'));
    expect(files).toMatchObject(names.map((name) => ({ name, sha256: sha256(name) })));
    const html = read('real', 'data.html');
    for (const text of [version, sha256(names[0]), 'International GNSS Service', 'NOAA']) expect(html).toContain(text);
    const links = html.match(/(?<=href=")downloads[^"]+/g);
    expect(links.length).toBeGreaterThan(4);
    for (const path of links) expect(read('real', path)).toMatch(/^\w+,.*\n./);
  });

  describeBrowser('in a browser', () => {
    drivesEveryPage('real');

    it('follows its filters, and says when a combination is not there', async () => {
      const { page, problems, settled } = await openPage(`${ADDRESSES['file://']('real')}?page=station`);
      const choose = async (name, value) => (await page.selectOption(`[name="${name}"]`, value), settled());
      await choose('min-elevation', '30');
      expect(await page.locator('.failed').count()).toBe(0);
      await choose('max-solar-zenith', '60');
      const { rows } = await slips({ lake, minElevation: 30, maxSolarZenith: 60, by: '' });
      expect(await page.textContent('#slips figcaption')).toContain(
        `n = ${rows[0].observations.toLocaleString('en')} `,
      );
      expect(await page.locator('.failed').first().textContent()).toContain(NOT_PUBLISHED);
      expect(problems).toEqual([]);
    });
  });
});
