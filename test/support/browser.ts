import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, describe } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const candidates = [
  process.env.CHROMIUM ?? '',
  ...(process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];
const executablePath = candidates.find((path) => existsSync(path));
if (!executablePath && process.env.CI === 'true') throw new Error('No Chromium found; install it or set CHROMIUM.');

/** A suite that needs a browser. Without one it is skipped and says so. */
export function describeBrowser(name, suite) {
  if (executablePath) return describe(name, suite);
  process.stderr.write(`Skipped "${name}": no Chromium on PATH (or set CHROMIUM).\n`);
  return describe.skip(name, suite);
}

let browser;
afterAll(async () => (await browser)?.close());

/** Opens a page and waits for its figures. `problems` gathers console errors and requests to any other origin. */
export async function openPage(url, options = {}) {
  browser ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  // Far from UTC, so that any use of the reader's zone shows.
  const page = await (
    await browser
  ).newPage({ viewport: { width: 1280, height: 900 }, timezoneId: 'Pacific/Chatham', ...options });
  const problems: string[] = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  await page.route(
    (address) => address.protocol.startsWith('http') && address.origin !== new URL(url).origin,
    (route) => (problems.push(`outside request: ${route.request().url()}`), route.abort()),
  );
  const settled = () =>
    page.waitForFunction(
      () => document.querySelector('main[aria-busy]') && !document.querySelector('[aria-busy="true"]'),
      null,
      { timeout: 120_000 },
    );
  await page.goto(url);
  await settled();
  return { page, problems, settled };
}

/** Clicks one of a figure's download buttons and returns the file's bytes. */
export async function download(page, figure, format) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.locator(`#${figure} .downloads`).getByText(format).click(),
  ]);
  return readFileSync(await file.path());
}

/** What a reader would mark on the page as it stands: failed figures, captions with no sample size, sideways scrolling. */
export function faultsOf(page) {
  return page.evaluate(() => [
    ...[...document.querySelectorAll('.failed')].map((each) => each.textContent),
    ...[...document.querySelectorAll('figure:has(svg)')]
      .filter((figure) => !figure.querySelector('figcaption').textContent.includes('n = '))
      .map(({ id }) => `${id} states no sample size`),
    ...(/NaN|undefined|Infinity/.exec(document.querySelector('main').textContent) ?? []),
    ...(document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : []),
  ]);
}

/** The names of the figures that have a chart or a table. */
export const drawnFigures = (page) =>
  page.locator('figure:has(svg, table)').evaluateAll((all) => all.map(({ id }) => id));
