import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { status } from '../../src/index.js';
import { newLake, rinex, rows, saved, store, tables } from './support.js';

async function lakeOf(...files) {
  const lake = newLake();
  for (const file of files) await store(lake, saved('piece', rinex(file)));
  return lake;
}

const values = async (lake, query) => (await rows(lake, query)).map((row) => Object.values(row).join(' '));
const phases = (lake) => values(lake, 'SELECT second(time), satellite, phase FROM observations ORDER BY ALL');
const warningsOf = async (lake) => (await status({ lake })).rows[0].warnings;

it('gives the same tables whatever the order, grouping, names and compression of the pieces', async () => {
  const piece = fc.record({
    seconds: fc.subarray([0, 30, 60, 90, 120, 150], { minLength: 1 }),
    satellites: fc.subarray(['G01', 'G02', 'G03'], { minLength: 1 }),
    phase: fc.integer({ min: 1, max: 9 }),
    version: fc.constantFrom(2, 3),
  });
  const disguise = fc.record({
    turn: fc.nat(),
    name: fc.constantFrom('a', 'z.GZ', 'wxyz1700.21o'),
    hatanaka: fc.boolean(),
    gzip: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(piece, disguise), { minLength: 3, maxLength: 5 }),
    async (all) => {
      const [together, apart] = [newLake(), newLake()];
      await store(together, ...all.map(([file]) => saved('piece', rinex(file))));
      for (const [file, { name, hatanaka, gzip }] of [...all, all[0]].sort(([, a], [, b]) => a.turn - b.turn)) {
        const bytes = rinex({ ...file, hatanaka });
        await store(apart, saved(name, gzip ? gzipSync(bytes) : bytes));
      }
      expect(await tables(apart)).toEqual(await tables(together));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

it('takes overlapping rows from the larger file, fills its holes from the smaller, and counts repeats', async () => {
  const lake = await lakeOf(
    { seconds: [20], satellites: ['G01', 'G02'], phase: 1 },
    { seconds: [0, 10, 20], phase: 2 },
  );
  expect(await phases(lake)).toEqual(['0 G01 2', '10 G01 2', '20 G01 2', '20 G02 1']);
  expect(await warningsOf(lake)).toContain('1 signal rows were given more than once');
});

it('prefers RINEX 3 to a larger RINEX 2 file', async () => {
  const lake = await lakeOf({ seconds: [10], phase: 3 }, { seconds: [0, 10, 20], phase: 2, version: 2 });
  expect(await phases(lake)).toEqual(['0 G01 2', '10 G01 3', '20 G01 2']);
  expect(await values(lake, 'SELECT signal, phases FROM signals')).toEqual(['1C 3']);
});

it('keeps the first of an epoch that a file gives twice', async () => {
  const again = rinex({ seconds: [10, 20], phase: 2 })
    .toString()
    .split('END OF HEADER\n')[1];
  const lake = newLake();
  await store(lake, saved('twice', rinex({ seconds: [0, 10] }) + again));
  expect(await phases(lake)).toEqual(['0 G01 1', '10 G01 1', '20 G01 2']);
  expect(await warningsOf(lake)).toContain('1 signal rows were given more than once');
});

it('stores data past midnight under the next day', async () => {
  const lake = await lakeOf({ seconds: [86_340, 86_370, 86_400, 86_430] }, { seconds: [86_430, 86_460] });
  const query = 'SELECT day, count(*) FROM observations GROUP BY 1 ORDER BY 1';
  expect(await values(lake, query)).toEqual(['2021-06-19 2', '2021-06-20 3']);
});

it('keeps stamps just off the second and off midnight exactly, through a later merge', async () => {
  const lake = await lakeOf({ seconds: [86_369.999, 86_399.999_999_9, 86_430.000_000_3] }, { seconds: [86_460] });
  const query = `SELECT day, time::VARCHAR, nominal_time::TIME::VARCHAR
    FROM observations JOIN epochs USING (day, time) ORDER BY time`;
  expect(await values(lake, query)).toEqual([
    '2021-06-19 2021-06-19 23:59:29.999 23:59:30',
    '2021-06-20 2021-06-19 23:59:59.9999999 00:00:00',
    '2021-06-20 2021-06-20 00:00:30.0000003 00:00:30',
    '2021-06-20 2021-06-20 00:01:00 00:01:00',
  ]);
});

it('does not take a file with another antenna for one it already has', async () => {
  const lake = await lakeOf({ seconds: [0] });
  const corrected = rinex({ seconds: [0] })
    .toString()
    .replace('SIMULATED       NONE', 'SIMULATED       DOME');
  expect(await store(lake, saved('corrected', corrected))).toMatchObject([{ changed: true }]);
});

it('keeps apart two sites that share a code', async () => {
  const far = { positionM: [0, 6_378_137, 0], phase: 2 };
  const lake = await lakeOf({ seconds: [0] }, { seconds: [0], ...far }, { seconds: [30], ...far }, { seconds: [30] });
  const query = 'SELECT station, phase, count(*) FROM observations GROUP BY ALL ORDER BY ALL';
  expect(await values(lake, query)).toEqual(['ABCD 1 2', 'ABCD-2 2 2']);
});

it('keeps apart two receivers at one place by their long names', async () => {
  const lake = await lakeOf({ seconds: [0], marker: 'ABCD00FRA' }, { seconds: [0], marker: 'ABCD01FRA' });
  const query = 'SELECT station, marker FROM stations ORDER BY 1';
  expect(await values(lake, query)).toEqual(['ABCD ABCD00FRA', 'ABCD-2 ABCD01FRA']);
});
