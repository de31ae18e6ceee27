import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { listFolder } from '../../../src/lake/files.js';
import { Lake } from '../../../src/lake/lake.js';
import { ingest } from '../../../src/ingest/pipeline/ingest.js';
import { copyOf, newLake, orbitFile, quarter, rows, tables } from '../../lake/support.js';
import { MAIN } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';

const INTERFERE = new URL('interfere.js', import.meta.url).href;

function run(lake, paths, env = {}, wrapper = []) {
  const [program, ...args] = [...wrapper, process.execPath, '--import', INTERFERE, MAIN, 'ingest', ...paths];
  const child = spawn(program, [...args, '--lake', lake, '--jobs', '1'], { env: { ...process.env, ...env } });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  return new Promise((done) => child.once('close', (code, signal) => done({ code, signal, stderr })));
}

const newLog = () => join(scratch(), 'steps');
const ofStation = (digests, station) => digests.filter((row) => row.station === station);

async function undisturbed(start, paths) {
  const [lake, log] = [copyOf(start), newLog()];
  expect(await run(lake, paths, { STEP_LOG: log })).toMatchObject({ code: 0 });
  const steps = readFileSync(log, 'utf8').trim().split('\n');
  return { start, paths, lake, steps, before: await tables(start), after: await tables(lake) };
}

async function expectRecovery(lake, { paths, before, after }) {
  const found = await tables(lake);
  for (const station of ['SM01', 'SM02']) {
    expect([ofStation(before, station), ofStation(after, station)]).toContainEqual(ofStation(found, station));
  }
  expect((await ingest(paths, { lake, jobs: 1 })).refused).toEqual([]);
  expect(await tables(lake)).toEqual(after);
  expect([...listFolder(join(lake, '_tmp')), ...listFolder(join(lake, '_state', 'pending'))]).toEqual([]);
}

const runs = {};
let orbits, quarters;
beforeAll(async () => {
  orbits = await orbitFile();
  quarters = await Promise.all([0, 1, 2, 3, 4, 5].map(quarter));
  runs.first = await undisturbed(Lake.create(newLake()).root, [orbits, quarters[0]]);
  runs.merging = await undisturbed(runs.first.lake, [quarters[1]]);
});

describe.each(['first', 'merging'])('a %s ingest', (kind) => {
  it('survives SIGKILL at ten moments, four of them inside commits', async () => {
    const { start, paths, steps } = runs[kind];
    const [one, two] = [...steps.keys()].filter((index) => steps[index].includes('pending'));
    const inside = [one, one + 2, two + 4, two + 6];
    const others = [...steps.keys()].filter((index) => !inside.includes(index));
    const spread = [0, 1, 2, 3, 4, 5].map((n) => others[Math.floor(((n + 0.5) * others.length) / 6)]);
    const kill = async (step) => {
      const lake = copyOf(start);
      expect(await run(lake, paths, { STEP_LOG: newLog(), SIGNAL_AT: step + 1 })).toMatchObject({ signal: 'SIGKILL' });
      if (inside.includes(step)) expect(readdirSync(join(lake, '_state', 'pending'))).toHaveLength(1);
      await expectRecovery(lake, runs[kind]);
    };
    for (const step of [...inside, ...spread]) await kill(step);
  });

  it('survives a failed write', async () => {
    const lake = copyOf(runs[kind].start);
    const result = await run(lake, runs[kind].paths, {}, ['bash', '-c', 'ulimit -f 8; exec "$@"', 'bash']);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/SM01 on 2021-06-19 could not be stored/) });
    await expectRecovery(lake, runs[kind]);
  });
});

it('stops at Ctrl-C inside a commit, and the next ingest finishes it with no query in between', async () => {
  const { start, paths, steps, after } = runs.merging;
  const lake = copyOf(start);
  const env = { STEP_LOG: newLog(), SIGNAL: 'SIGINT', SIGNAL_AT: steps.findIndex((s) => s.includes('pending')) + 2 };
  expect(await run(lake, paths, env)).toMatchObject({ signal: 'SIGINT' });
  await ingest(paths, { lake });
  expect(await tables(lake)).toEqual(after);
});

const AGREEMENT = `SELECT station, s.epochs AS stated, e.n AS epochs, o.n AS observed, t.n AS tracked, 30 * f.n AS listed
  FROM stations s
  FULL JOIN (SELECT station, count(*) AS n FROM epochs GROUP BY 1) e USING (station)
  FULL JOIN (SELECT station, count(DISTINCT time) AS n FROM observations GROUP BY 1) o USING (station)
  FULL JOIN (SELECT station, count(DISTINCT time) AS n FROM tracking GROUP BY 1) t USING (station)
  FULL JOIN (SELECT station, count(*) AS n FROM sources WHERE station NOTNULL GROUP BY 1) f USING (station)`;

it('loses nothing to rival ingests of the same station-days, and shows queries only whole ones', async () => {
  const lake = Lake.create(newLake()).root;
  const inTurn = async (...inputs) => {
    const codes = [];
    for (const paths of inputs) codes.push((await run(lake, paths, { PAUSE_MS: 10 })).code);
    return codes;
  };
  let running = true;
  const writers = Promise.all([
    inTurn([quarters[0]], [quarters[2]], [orbits, quarters[4]]),
    inTurn([quarters[1]], [quarters[3]], [quarters[5]]),
  ]).finally(() => (running = false));

  const seen = [];
  while (running) seen.push(...(await rows(lake, AGREEMENT)));
  expect((await writers).flat()).toEqual([0, 0, 0, 0, 0, 0]);
  expect(new Set(seen.map(({ epochs }) => epochs)).size).toBeGreaterThan(1);
  expect(seen.filter((row) => new Set(Object.values(row).slice(1)).size > 1)).toEqual([]);

  const alone = newLake();
  await ingest([orbits, ...quarters], { lake: alone });
  expect(await tables(lake)).toEqual(await tables(alone));
});
