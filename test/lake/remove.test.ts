import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { beforeAll, expect, it } from 'vitest';
import { drops, ingest, remove, simulator, slips, tec, verify } from '../../src/index.js';
import { readRows } from '../../src/lake/parquet.js';
import { MAIN, slipscope } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import {
  allFiles,
  copyOf,
  DAY,
  fileStamps,
  newLake,
  orbitFile,
  rinex,
  rows,
  saved,
  scenario,
  store,
  tables,
} from './support.js';

const INTERFERE = new URL('../ingest/pipeline/interfere.js', import.meta.url).href;

async function lakeOf(...paths) {
  const lake = newLake();
  for (const path of paths) expect((await ingest([path].flat(), { lake, jobs: 1 })).refused).toEqual([]);
  return lake;
}

const stationsOf = async (lake) =>
  (await rows(lake, 'SELECT station, day FROM stations ORDER BY ALL')).map((row) => `${row.station} ${row.day}`);

let original: string, orbits: string, files: string[];

beforeAll(async () => {
  const write = (code) => simulator.writeStationDay({ ...scenario, hours: [0, 2] }, code, DAY, scratch());
  [orbits, files] = [await orbitFile(), [(await write('SM01')).path, (await write('SM02')).path]];
  original = await lakeOf([orbits, ...files]);
  await tec({ lake: original, jobs: 1 });
  await drops({ lake: original, jobs: 1 });
  await slips({ lake: original, by: 'station', rollups: 'always', keepsAnswer: true });
});

it("leaves a station's name in no path and no file, and the rest as if it had never come", async () => {
  const lake = copyOf(original);
  expect(await remove({ lake, station: 'sm02' })).toMatchObject({
    removed: true,
    stationDays: [{ station: 'SM02', day: '2021-06-19', whole: true }],
  });
  expect(readdirSync(lake, { recursive: true }).filter((name) => name.includes('SM02'))).toEqual([]);
  expect(allFiles(lake).filter((name) => readFileSync(join(lake, name)).includes('SM02'))).toEqual([]);
  expect(allFiles(lake).filter((name) => name.startsWith('tec/'))).toHaveLength(1);
  expect(await tables(lake)).toEqual(await tables(await lakeOf([orbits, files[0]])));
  expect((await slips({ lake, by: 'station', rollups: 'always' })).rows).toMatchObject([{ station: 'SM01' }]);
  expect((await verify({ lake })).damaged).toEqual([]);

  expect(await ingest(files, { lake })).toMatchObject({ stored: 1, unchanged: 1 });
  expect(await tables(lake)).toEqual(await tables(original));
});

it('takes out an orbit file with the angles and TEC that came from it', async () => {
  const lake = copyOf(original);
  expect((await remove({ lake, files: [orbits], jobs: 1 })).products).toHaveLength(1);
  expect(await readRows(`SELECT count(elevation)::INTEGER AS n FROM '${lake}/tracking/**/*.parquet'`)).toEqual([
    { n: 0 },
  ]);
  expect(allFiles(lake).filter((name) => /^(tec|broadcast)/.test(name))).toEqual([]);
  expect(await tables(lake)).toEqual(await tables(await lakeOf(files)));
});

it('removes days, by list or by half-open range', async () => {
  const lake = await lakeOf(saved('days', rinex({ seconds: [0, 1, 2, 3].map((day) => day * 86_400) })));
  await remove({ lake, from: '2021-06-20', to: '2021-06-21' });
  await remove({ lake, station: 'ABCD', day: '2021-173' });
  expect(await stationsOf(lake)).toEqual(['ABCD 2021-06-19', 'ABCD 2021-06-21']);
  expect(readdirSync(join(lake, 'observations'))).toEqual(['day=2021-06-19', 'day=2021-06-21']);
});

it("takes one file's rows out of a station-day, and names the file whose rows had lost to them", async () => {
  const large = saved('large', rinex({ seconds: [0, 10, 20], phase: 2 }));
  const overlapping = saved('overlapping', rinex({ seconds: [20, 30], phase: 1 }));
  const apart = saved('apart', rinex({ seconds: [40], phase: 3 }));
  const lake = await lakeOf([large, overlapping, apart]);
  rmSync(large);
  expect(await remove({ lake, files: [large] })).toMatchObject({
    stationDays: [{ whole: false }],
    ingestAgain: [{ file: overlapping }],
  });
  expect(await rows(lake, 'SELECT list(second(time) ORDER BY time)::VARCHAR AS s FROM epochs')).toEqual([
    { s: '[30, 40]' },
  ]);
  expect(await ingest([overlapping, apart], { lake })).toMatchObject({ stored: 1, unchanged: 1 });
  expect(await tables(lake)).toEqual(await tables(await lakeOf([overlapping, apart])));
});

it('finds what an archive gave by its path, and a file by its bytes or name where the ledger is gone', async () => {
  const [a, b, c, d] = ['AAAA', 'BBBB', 'CCCC', 'DDDD'].map((marker) => rinex({ seconds: [0], marker }));
  const archive = saved('both.zip', zipSync({ a, b }));
  const lake = await lakeOf([archive, saved('c', c), saved('d', d)]);
  await remove({ lake, files: [archive] });
  rmSync(join(lake, '_state/inputs'), { recursive: true });
  await remove({ lake, files: [saved('copy', c)] });
  expect(await stationsOf(lake)).toEqual(['DDDD 2021-06-19']);
  await remove({ lake, files: ['d'] });
  expect(await stationsOf(lake)).toEqual([]);
});

it("frees the station's name, which the site that had come second takes when it is ingested again", async () => {
  const [wrong, right] = [-1, 1].map((sign) =>
    saved('piece', rinex({ seconds: [0], positionM: [4e6, sign * 3e5, 4.94e6] })),
  );
  const lake = await lakeOf(wrong, right);
  expect((await remove({ lake, files: [wrong] })).notes.join()).toContain('The name ABCD is free. ABCD-2 takes it');
  expect(await stationsOf(lake)).toEqual(['ABCD-2 2021-06-19']);
  await ingest([right], { lake });
  expect(await tables(lake)).toEqual(await tables(await lakeOf(right)));
  expect(readdirSync(join(lake, '_state/sites'))).toEqual(['ABCD']);
});

function answering(answer: string, args: string[], env = {}): Promise<{ code: unknown; stdout: string }> {
  return new Promise((done) => {
    const options = { env: { ...process.env, ...env } };
    const child = execFile(
      process.execPath,
      ['--import', INTERFERE, MAIN, 'remove', ...args],
      options,
      (error, stdout) => done({ code: error?.signal ?? error?.code ?? 0, stdout }),
    );
    child.stdin!.end(answer);
  });
}

it('changes nothing on a dry run, without a yes, or for a name that it lacks', async () => {
  const lake = copyOf(original);
  const [before, args] = [fileStamps(lake), ['--lake', lake, '--station', 'SM01']];
  expect(await slipscope(['remove', ...args, '--dry-run'])).toMatchObject({ code: 0, stdout: 'SM01: 2021-06-19\n' });
  expect(await answering('n\n', args)).toMatchObject({ code: 0 });
  expect(await answering('', args)).toMatchObject({ code: 2 });
  await expect(remove({ lake, station: 'SM01,NONE' })).rejects.toThrow("no station 'NONE'");
  await expect(remove({ lake, station: '' })).rejects.toThrow("no station ''");
  await expect(remove({ lake })).rejects.toThrow('Say what to remove');
  expect(fileStamps(lake)).toEqual(before);
  expect(await answering('y\n', args)).toMatchObject({ code: 0 });
  expect(await stationsOf(lake)).toEqual(['SM02 2021-06-19']);
});

it('is whole or undone whenever it is killed', async () => {
  const start = newLake();
  const doomed = saved('doomed', rinex({ seconds: [0, 86_400, 2 * 86_400] }));
  await ingest([doomed], { lake: start });
  await store(start, saved('other', rinex({ seconds: [86_430] })));
  const kill = async (step?: number) => {
    const [lake, log] = [copyOf(start), join(scratch(), 'steps')];
    const { code } = await answering('', [doomed, '--yes', '--lake', lake], { STEP_LOG: log, SIGNAL_AT: step });
    expect(code).toBe(step ? 'SIGKILL' : 0);
    return { lake, steps: readFileSync(log, 'utf8').trim().split('\n') };
  };
  const { lake: whole, steps } = await kill();
  expect(await stationsOf(whole)).toEqual(['ABCD 2021-06-20']);
  const [commit, rewrite] = ['removals', 'pending'].map((name) => steps.findIndex((step) => step.includes(name)) + 1);
  expect(await tables((await kill(commit - 1)).lake)).toEqual(await tables(start));
  for (const step of [commit, commit + 2, rewrite + 2, steps.length]) {
    const { lake } = await kill(step);
    expect(await tables(lake)).toEqual(await tables(whole));
    expect(allFiles(lake).filter((name) => !name.startsWith('_tmp'))).toEqual(allFiles(whole));
  }
});
