import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { drops, ingest, simulator, slips, tec, verify } from '../../src/index.js';
import { readRows } from '../../src/lake/parquet.js';
import { slipscope } from '../support/cli.js';
import { METADATA_FILE } from '../support/products.js';
import { scratch } from '../support/scratch.js';
import { allFiles, copyOf, DAY, newLake, orbitFile, rinex, rows, saved, scenario, store, tables } from './support.js';

const hours = async (from, to) =>
  (await simulator.writeStationDay({ ...scenario, hours: [from, to] }, 'SM01', DAY, scratch())).path;

const EVENTS = 'kind,start,peak,end,class\nflare,2021-06-19 00:38,2021-06-19 00:45,2021-06-19 00:57,M1.0\n';
const OBSERVATIONS = 'observations/day=2021-06-19/station=SM01/data.parquet';

function flipBit(path: string, share = 0.5) {
  const bytes = fs.readFileSync(path);
  bytes[Math.floor(bytes.length * share)] ^= 1;
  fs.writeFileSync(path, bytes);
}

const DAMAGES = {
  'a flipped bit': flipBit,
  'a truncation': (path) => fs.truncateSync(path, Math.floor(fs.statSync(path).size / 2)),
  'a deletion': (path) => fs.rmSync(path),
};

async function rewrite(path: string, select = '*') {
  const from = `read_parquet('${path}', hive_partitioning = false)`;
  await readRows(`COPY (SELECT ${select} FROM ${from} t ORDER BY hash(t)) TO '${path}.new' (FORMAT parquet)`);
  fs.renameSync(`${path}.new`, path);
}

/** As another program sees them, with no help from slipscope. */
async function everyTable(lake: string) {
  const names = fs.readdirSync(lake).filter((name) => /^[a-z_]+$/.test(name) && !/^_|snr_depths/.test(name));
  const digest = (name) =>
    `SELECT '${name}' AS name, md5(string_agg(t::VARCHAR ORDER BY t::VARCHAR)) AS digest
      FROM read_parquet('${lake}/${name}/**/*.parquet') t`;
  return readRows(`${names.map(digest).join(' UNION ALL ')} ORDER BY name`);
}

let original: string, inputs: string[], wanted: unknown;

beforeAll(async () => {
  original = newLake();
  inputs = [
    await orbitFile(),
    await hours(0, 1),
    await hours(1, 2),
    saved('a.snx', METADATA_FILE),
    saved('e.csv', EVENTS),
  ];
  expect((await ingest(inputs, { lake: original, jobs: 1 })).refused).toEqual([]);
  expect((await tec({ lake: original, jobs: 1 })).rows.length).toBeGreaterThan(0);
  await drops({ lake: original, jobs: 1 });
  await slips({ lake: original, rollups: 'always', keepsAnswer: true });
  wanted = await everyTable(original);
});

it('finds every file of a sound lake as it was written', async () => {
  const sound = allFiles(original).filter((name) => name !== '_state/cache-bytes').length;
  expect(await verify({ lake: original })).toMatchObject({ sound, unchecked: 0, damaged: [], ingestAgain: [] });
});

/** A file of each kind, what a repair does about it, and the places in `inputs` of those that it needs again. */
const KINDS: [pattern: RegExp, again: number[], mayBeDeleted?: true][] = [
  [/^observations/, [1, 2]],
  [/^epochs/, [1, 2]],
  [/^tracking/, []],
  [/^signals/, []],
  [/^stations/, []],
  [/^sources.*SM01/, []],
  [/^broadcast_orbits.day=2021-06-19/, [0]],
  [/^satellite_metadata/, [3]],
  [/^event_reports/, [4]],
  [/^sources.day=2024/, [3]],
  [/^tec\//, []],
  [/^tec_biases/, []],
  [/^snr_depths/, [], true],
  [/^_state.cache.rollups/, [], true],
  [/^_state.cache.answers/, [], true],
  [/^_state.sites.*position/, []],
  [/^_state.origin/, []],
  [/^_state.inputs/, [], true],
  [/^_state.checksums.products/, []],
  [/^_state.checksums.sites/, [], true],
  [/^_state.checksums.cache.tec\//, [], true],
  [/^_state.days/, [1, 2]],
  [/^slipscope-lake/, []],
];

describe.each(Object.entries(DAMAGES))('%s', (name, damage) => {
  const kinds = KINDS.filter(([, , mayBeDeleted]) => !(mayBeDeleted && name === 'a deletion'));
  const fileOf = (pattern: RegExp) => allFiles(original).find((each) => pattern.test(each))!;

  it.each(kinds)('in %s is found, with the inputs that it costs', async (pattern, again) => {
    const [lake, file] = [copyOf(original), fileOf(pattern)];
    damage(join(lake, file), file.includes('days') ? 0.1 : 0.5);
    const report = await verify({ lake });
    expect(report.damaged.map((each) => each.file)).toEqual([file]);
    expect(report.ingestAgain.map((each) => each.file)).toEqual(
      again.map((at) => inputs[at]).sort((a, b) => a.localeCompare(b, 'en')),
    );
  });

  it.each([
    ['all that can be derived', kinds.filter(([, again]) => again.length === 0)],
    ['products', kinds.filter(([, again]) => again.length === 1)],
    ['every kind of file', kinds],
  ])('in %s is repaired, and every table is as before', async (_, chosen) => {
    const lake = copyOf(original);
    for (const [pattern] of chosen) damage(join(lake, fileOf(pattern)));
    const { ingestAgain } = await verify({ lake, repair: true, jobs: 1 });
    if (ingestAgain.length > 0) {
      // A file whose entry in the ledger was damaged too is known by its name alone.
      const paths = ingestAgain.map(({ file }) => inputs.find((path) => path.endsWith(file))!);
      expect((await ingest(chosen === kinds ? inputs : paths, { lake, jobs: 1 })).refused).toEqual([]);
      await tec({ lake, jobs: 1 });
    }
    expect(await everyTable(lake)).toEqual(wanted);
    expect((await verify({ lake })).damaged).toEqual([]);
  });
});

it('finds a flipped bit anywhere in a state', async () => {
  const lake = newLake();
  await ingest([saved('piece', rinex({ seconds: [0] }))], { lake });
  const path = join(lake, '_state/days/2021-06-19/ABCD.json');
  const sound = fs.readFileSync(path);
  for (let at = 0; at < 12; at++) {
    flipBit(path, (at + 0.99) / 12);
    expect((await verify({ lake })).damaged.map(({ file }) => file)).toEqual(['_state/days/2021-06-19/ABCD.json']);
    fs.writeFileSync(path, sound);
  }
});

it('tells a file that was rewritten with the same values from one with another value', async () => {
  const lake = copyOf(original);
  const names = allFiles(lake).filter((name) => /^[a-z].*\.parquet$/.test(name));
  for (const name of names) await rewrite(join(lake, name));
  expect(await verify({ lake })).toMatchObject({ rewritten: names.length, damaged: [] });
  await rewrite(join(lake, OBSERVATIONS), '* REPLACE (if(row_number() OVER () = 7, code + 0.001, code) AS code)');
  expect((await verify({ lake })).damaged).toMatchObject([
    { file: OBSERVATIONS, problem: expect.stringContaining('other values') },
  ]);
});

it('says of files stored with no checksum that it could only read them, and takes checksums in a repair', async () => {
  const lake = newLake();
  await ingest([saved('piece', rinex({ seconds: [0, 30] }))], { lake });
  const state = join(lake, '_state/days/2021-06-19/ABCD.json');
  const isNew = (key) => ['checksums', 'recordSeal', 'seal'].includes(key);
  fs.writeFileSync(
    state,
    JSON.stringify(JSON.parse(fs.readFileSync(state, 'utf8')), (k, v) => (isNew(k) ? undefined : v)),
  );
  for (const name of allFiles(lake).filter((each) => each.endsWith('.parquet'))) await rewrite(join(lake, name));
  const { code, stdout } = await slipscope(['verify', '--lake', lake]);
  expect(code).toBe(0);
  expect(stdout).toContain('7 files readable, but stored with no checksum');

  const [cut, epochs] = [copyOf(lake), 'epochs/day=2021-06-19/station=ABCD/data.parquet'];
  await rewrite(join(cut, epochs), 'DISTINCT ON (source) *');
  expect((await verify({ lake: cut })).damaged).toMatchObject([{ problem: 'it has 1 rows, and should have 2' }]);

  await verify({ lake, repair: true });
  expect(await verify({ lake })).toMatchObject({ late: 6, unchecked: 0, damaged: [] });
  flipBit(join(lake, epochs));
  expect((await verify({ lake })).damaged).toMatchObject([{ file: epochs }]);
});

it.each([
  ['a truncation', OBSERVATIONS, ['sql', 'SELECT sum(snr) FROM observations']],
  ['a deletion', 'tracking/day=2021-06-19/station=SM01/data.parquet', ['slips', '--min-elevation', '11']],
  ['a truncation', OBSERVATIONS, ['tec', '--min-elevation', '11']],
  ['a truncation', '_state/days/2021-06-19/SM01.json', ['status']],
])('says what to run when a query meets %s in %s', async (name, file, command) => {
  const lake = copyOf(original);
  DAMAGES[name](join(lake, file));
  const { code, stderr } = await slipscope([...command, '--lake', lake]);
  expect(stderr).toContain(join(lake, file));
  expect(stderr).toContain('slipscope verify --repair');
  expect(code).toBe(1);
});

it.each([
  ['a truncation', false],
  ['a deletion', false],
  ['a flipped bit', true],
])('does not call a file stored after %s (--force: %s)', async (name, force) => {
  const lake = copyOf(original);
  DAMAGES[name](join(lake, OBSERVATIONS));
  const { unchanged, refused } = await ingest([inputs[1]], { lake, force });
  expect(unchanged).toBe(0);
  expect(refused[0].reason).toContain(`${join(lake, OBSERVATIONS)} is damaged`);
  expect((await verify({ lake })).ingestAgain).toContainEqual({ file: inputs[1], flags: [] });
});

it('merges nothing into a damaged station-day, which would hide the damage', async () => {
  const lake = copyOf(original);
  flipBit(join(lake, OBSERVATIONS));
  await expect(store(lake, await hours(2, 2.25))).rejects.toThrow(`${join(lake, OBSERVATIONS)} is damaged`);
});

it('reads a file again once another lake has been copied over its station-day', async () => {
  const [lake, other, file] = [newLake(), newLake(), saved('mine', rinex({ seconds: [0] }))];
  await ingest([file], { lake });
  await store(other, saved('theirs', rinex({ seconds: [30] })));
  fs.cpSync(other, lake, { recursive: true });
  expect(await ingest([file], { lake })).toMatchObject({ stored: 1, unchanged: 0 });
  expect(await rows(lake, 'SELECT epochs FROM stations')).toEqual([{ epochs: 2 }]);
});

it('exits with 1 until the inputs are back, and names them with their flags', async () => {
  const [lake, file] = [newLake(), saved('piece', rinex({ seconds: [0] }))];
  const position = 'ABCD=6378137,100,0';
  await ingest([file], { lake, positions: [position] });
  const [before, path] = [await tables(lake), join(lake, 'epochs/day=2021-06-19/station=ABCD/data.parquet')];
  flipBit(path);
  const bytes = fs.readFileSync(path);
  expect(await slipscope(['verify', '--lake', lake])).toMatchObject({ code: 1 });
  const repair = await slipscope(['verify', '--repair', '--lake', lake]);
  expect(repair).toMatchObject({ code: 1, stdout: expect.stringContaining(`${file} (with --position ${position})`) });
  expect(fs.readFileSync(join(lake, '_state/damaged/2021-06-19_ABCD/epochs'))).toEqual(bytes);
  await ingest([dirname(file)], { lake, positions: [position] });
  expect(await tables(lake)).toEqual(before);
  expect(await slipscope(['verify', '--lake', lake])).toMatchObject({ code: 0 });
});

it('finds a TEC file that a copy over an older lake has left beside its successor', async () => {
  const lake = copyOf(original);
  const file = join(
    lake,
    allFiles(lake).find((name) => /^tec[/\\]/.test(name)),
  );
  fs.copyFileSync(file, join(dirname(file), '0123456789abcdef.parquet'));
  expect((await verify({ lake, repair: true, jobs: 1 })).damaged).toHaveLength(1);
  expect(await everyTable(lake)).toEqual(wanted);
});
