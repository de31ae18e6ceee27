import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'rolldown';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { drops, ingest, slips, tec } from '../../src/index.js';
import { writeMethodHashes } from '../../scripts/method-hashes.js';
import { MAIN, rowsOf } from '../support/cli.js';
import { handMadeLake, handMadeRinex } from '../support/hand-made.js';
import { scratch } from '../support/scratch.js';
import { simulatedLake } from '../support/simulated.js';

const KEPT = { minElevation: 'none', by: 'block', rollups: 'always', keepsAnswer: true } as const;
/** Three observations of G01, the first `flagged` of them with a loss of lock. */
const rinex = (flagged, station = 'TEST') => ({
  station,
  types: ['L1C'],
  epochs: Object.fromEntries([0, 1, 2].map((n) => [`00:0${n}:00`, { G01: [[1e8 + n, n < flagged ? 1 : 0]] }])),
});

const filesUnder = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => fs.statSync(path).isFile());

afterEach(() => vi.unstubAllEnvs());

describe('a kept answer', () => {
  test('is given without the tables, and within a row limit that it was not kept under', async () => {
    const lake = await handMadeLake(rinex(1));
    const flags = { lake, ...KEPT, by: 'time', bin: '1m' };
    await slips(flags);
    fs.rmSync(join(lake, 'tracking'), { recursive: true });
    expect((await slips({ ...flags, maxRows: 3 })).rows.map((row) => row.flagged)).toEqual([1, 0, 0]);
    await expect(slips({ ...flags, maxRows: 2 })).rejects.toThrow('over the limit of 2');
  });

  test('follows a station that arrives at once', async () => {
    const lake = await handMadeLake(rinex(1));
    await slips({ lake, ...KEPT });
    const path = join(scratch(), 'more.rnx');
    fs.writeFileSync(path, handMadeRinex(rinex(2, 'MORE')));
    await ingest([path], { lake });
    expect((await slips({ lake, ...KEPT })).rows).toMatchObject([{ flagged: 3, stations: 2 }]);
  });

  test('follows a lake that is copied over it, with every time as it was', async () => {
    const [lake, other] = [await handMadeLake(rinex(1)), await handMadeLake(rinex(2))];
    const age = () => {
      for (const name of fs.readdirSync(lake, { recursive: true })) fs.utimesSync(join(lake, name), 1000, 1000);
    };
    age();
    expect((await slips({ lake, ...KEPT })).rows).toMatchObject([{ flagged: 1 }]);
    fs.cpSync(other, lake, { recursive: true });
    age();
    expect((await slips({ lake, ...KEPT })).rows).toMatchObject([{ flagged: 2 }]);
  });

  test('that is cut short is computed again', async () => {
    const lake = await handMadeLake(rinex(1));
    await slips({ lake, ...KEPT });
    fs.truncateSync(filesUnder(join(lake, '_state/cache/answers'))[0], 40);
    expect((await slips({ lake, ...KEPT })).rows).toMatchObject([{ flagged: 1 }]);
  });
});

/** A copy of the source with one change, and its hashes. */
async function changedSource(file, before, after) {
  const root = scratch();
  for (const name of ['src', 'package.json', 'tsconfig.json']) fs.cpSync(name, join(root, name), { recursive: true });
  fs.symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  const text = fs.readFileSync(join('src', file), 'utf8');
  expect(text).toContain(before);
  fs.writeFileSync(join(root, 'src', file), text.replace(before, after));
  fs.mkdirSync(join(root, 'dist'));
  await writeMethodHashes(root);
  return root;
}

describe('a change of the code', () => {
  test.each([
    ["a rule's SQL", 'analytics/slips/slips.ts', 'flag_bits & mask > 0', 'mask > 0', { flagged: 3 }],
    ['a derived table', 'gnss/observations/track.ts', '(lli & 1) === 1', '(lli & 1) === 0', { flagged: 2 }],
    ['the table of satellites', 'gnss/satellite-table.ts', 'G063 GPS-IIF', 'G063 GPS-IIIA', { block: 'GPS-IIIA' }],
  ])('in %s reaches rollups and kept answers', async (_, file, before, after, expected) => {
    const lake = await handMadeLake(rinex(1));
    expect((await slips({ lake, ...KEPT })).rows).toMatchObject([{ block: 'GPS-IIF', flagged: 1 }]);

    const root = await changedSource(file, before, after);
    const input = { index: 'src/index.ts', 'lake/worker': 'src/lake/worker.ts' };
    await build({ cwd: root, input, platform: 'node', external: /^(?!src)[^./]/, output: { dir: 'dist' } });
    const script = `import { slips } from 'slipscope';
      console.log(JSON.stringify((await slips(${JSON.stringify({ lake, ...KEPT })})).rows));`;
    fs.writeFileSync(join(root, 'ask.js'), script);
    expect(JSON.parse(String(execFileSync(process.execPath, [join(root, 'ask.js')])))).toMatchObject([expected]);
  });

  test('in the TEC estimator leaves the other tables as they are', async () => {
    const root = await changedSource('gnss/tec/recipes.ts', 'FLOOR_TECU = 0.5', 'FLOOR_TECU = 0.6 /* more */');
    const [now, then] = ['.', root].map((each) => JSON.parse(fs.readFileSync(join(each, 'dist/methods.json'), 'utf8')));
    expect(then.tec).not.toBe(now.tec);
    expect(then.refresh).toBe(now.refresh);
    expect(then.depths).toBe(now.depths);
  });
});

const smallLake = async (stations) =>
  (await simulatedLake((demo) => ({ days: demo.days.slice(0, 1), hours: [0, 2], systems: ['G'] }), { stations })).lake;

test('the cache stays under its limit, and keeps the default TEC and what was used last', async () => {
  const lake = await smallLake(2);
  await tec({ lake });
  const solutions = filesUnder(join(lake, 'tec'));
  const cached = () => ['_state/cache', 'snr_depths'].flatMap((folder) => filesUnder(join(lake, folder)));
  const bytes = () => cached().reduce((sum, path) => sum + fs.statSync(path).size, 0);
  const { rows } = await drops({ lake, rollups: 'always' });
  const limit = bytes();
  vi.stubEnv('SLIPSCOPE_LAKE_CACHE_MB', String(limit / 1e6));

  await slips({ lake, rollups: 'always' });
  expect(bytes()).toBeLessThanOrEqual(limit);
  expect(cached().filter((path) => path.includes('slips-'))).not.toEqual([]);

  vi.stubEnv('SLIPSCOPE_LAKE_CACHE_MB', '0');
  expect((await drops({ lake, rollups: 'always' })).rows).toEqual(rows);
  await slips({ lake, rollups: 'always', by: 'hour' });
  expect(cached()).toEqual([]);
  expect(filesUnder(join(lake, 'tec'))).toEqual(solutions);
});

test('a lake that cannot be written answers with derived tables of another method', async () => {
  const lake = await smallLake(1);
  const questions = [['slips'], ['tec'], ['drops', '--by', 'signal']].map((args) => [...args, '--lake', lake]);
  const expected = await Promise.all(questions.map(rowsOf));
  for (const table of ['tracking', 'tec', 'snr_depths', '_state/cache'])
    fs.rmSync(join(lake, table), { recursive: true, force: true });
  const [path] = filesUnder(join(lake, '_state/days'));
  const state = JSON.parse(fs.readFileSync(path, 'utf8'));
  fs.writeFileSync(
    path,
    JSON.stringify({ ...state, revision: 'old', derivedFrom: { ...state.derivedFrom, method: 4 } }),
  );

  const cache = scratch();
  const isRoot = process.getuid() === 0;
  execFileSync('chmod', ['-R', 'a-w', lake]);
  const before = filesUnder(lake);
  try {
    // Root may write anywhere, so the command drops that right.
    const drop = ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'];
    for (const [at, args] of questions.entries()) {
      const [program, ...rest] = [...(isRoot ? drop : []), process.execPath, MAIN, ...args, '--format', 'json'];
      const output = execFileSync(program, rest, { env: { ...process.env, SLIPSCOPE_CACHE: cache }, stdio: 'pipe' });
      expect(JSON.parse(String(output))).toEqual(expected[at]);
    }
    expect(filesUnder(lake)).toEqual(before);
  } finally {
    execFileSync('chmod', ['-R', 'u+w', lake]);
  }
});
