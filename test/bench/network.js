// A simulated network on a quiet day and a flare day: how ingest scales, and how fast a new server draws each page.
//   node test/bench/network.js [FOLDER] [STATIONS]     With a folder, steps that are already done there are skipped.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { simulator } from '../../dist/index.js';
import { formatDay } from '../../dist/gnss/time.js';
import { MAIN, scratchFolder, timed } from './support/measure.js';

const [folder = scratchFolder(), stations = 500] = process.argv.slice(2);
const [rinex, lake] = [join(folder, 'rinex'), join(folder, 'lake')];
const demo = simulator.demoScenario({ stations: Number(stations) });
const scenario = { ...demo, days: demo.days.slice(0, 2) };
const [control, day] = scenario.days.map(formatDay);
const slipscope = (...args) => timed(process.execPath, MAIN, ...args);

async function step(name, work) {
  const mark = join(folder, `${name}.done`);
  if (existsSync(mark)) return;
  console.log(name, JSON.stringify((await work()) ?? ''));
  writeFileSync(mark, '');
}

function sizeOf(path) {
  const files = readdirSync(path, { recursive: true })
    .map((name) => statSync(join(path, name)))
    .filter((stat) => stat.isFile());
  return { files: files.length, megabytes: Math.round(files.reduce((sum, { size }) => sum + size, 0) / 1e6) };
}

mkdirSync(rinex, { recursive: true });
await step('simulate', async () => void (await simulator.writeScenario(scenario, rinex)));
await step('ingest-a-tenth', () => {
  const paths = readdirSync(rinex)
    .sort()
    .map((name) => join(rinex, name));
  const tenth = [
    ...paths.filter((path) => path.includes('_MN.')),
    ...paths.filter((path) => path.includes('_MO.')).slice(0, stations / 5),
  ];
  return slipscope('ingest', ...tenth, '--lake', join(folder, 'tenth'));
});
await step('ingest-all', () => ({ ...slipscope('ingest', rinex, '--lake', lake), ...sizeOf(lake) }));
await step('one-day-query', () => {
  const ask = (path) => slipscope('slips', '--lake', path, '--day', day, '--station', scenario.stations[0].code).cpuMs;
  return { inTheTenthCpuMs: ask(join(folder, 'tenth')), inAllCpuMs: ask(lake) };
});
await step('events', () => {
  const list = `# SIMULATED by the slipscope simulator\nkind,start,peak,end,class\nflare,${day} 11:00,${day} 11:05,${day} 11:40,X10\n`;
  writeFileSync(join(folder, 'events.csv'), list);
  slipscope('ingest', join(folder, 'events.csv'), '--lake', lake);
});
await step('prepare', () => ({ ...slipscope('prepare', day, '--lake', lake), ...sizeOf(lake) }));

async function withNewServer(use) {
  const server = spawn(process.execPath, [MAIN, 'serve', '--lake', lake, '--port', '0', '--no-open'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    return await use(/http\S+/.exec(String((await once(server.stdout, 'data'))[0]))[0]);
  } finally {
    server.kill('SIGINT');
  }
}

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--disable-gpu'],
});
async function timeQuery(url, query) {
  const startMs = performance.now();
  const response = await fetch(`${url}api/${query}`);
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${query} gave ${response.status}`);
  return Math.round(performance.now() - startMs);
}

for (const name of ['overview', 'storm', 'flare', 'blocks', 'station']) {
  const queries = [];
  const drawnMs = await withNewServer(async (url) => {
    const page = await browser.newPage();
    page.on('request', (request) => queries.push(...request.url().split('/api/').slice(1)));
    const startMs = performance.now();
    await page.goto(`${url}?day=${day}&page=${name}`);
    await page.waitForFunction(
      "document.querySelector('figure') && !document.querySelector('[aria-busy=true]')",
      null,
      { timeout: 600_000 },
    );
    const tookMs = Math.round(performance.now() - startMs);
    await page.close();
    return tookMs;
  });
  // One at a time, without the browser on the same cores.
  const timesMs = [];
  await withNewServer(async (url) => {
    for (const query of queries) timesMs.push(await timeQuery(url, query));
  });
  console.log(
    `${name}: drawn in ${drawnMs} ms; the slowest of ${queries.length} queries takes ${Math.max(...timesMs)} ms`,
  );
}
await browser.close();

// Questions that no kept answer covers, so the rollups alone serve them.
rmSync(join(lake, '_state', 'cache', 'answers'), { recursive: true, force: true });
const series = `day=${day}&bootstrap=0&spread=off`;
for (const query of [
  `slips?${series}&by=time,system,band&band=L1,L2,L5`,
  `slips?${series}&by=time,system,band&band=L1,L2,L5&control=${control}`,
  `slips?${series}&by=time,band,generation&system=gps&max-solar-zenith=60`,
  `slips?day=${day}&by=system,band`,
  `slips?day=${day}&by=time,system,band`,
  `outages?${series}&by=time,system`,
  `drops?${series}&by=time,signal,block&system=gps&max-solar-zenith=70&control=${control}`,
  `snr?day=${day}&bootstrap=0&percentiles=off&by=signal,block,elevation`,
]) {
  console.log(`${query}: ${await withNewServer((url) => timeQuery(url, query))} ms`);
}
