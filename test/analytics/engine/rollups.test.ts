import { existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { blocks, drops, ingest, outages, simulator, slips, snr } from '../../../src/index.js';
import { formatDay } from '../../../src/gnss/time.js';
import { Lake } from '../../../src/lake/lake.js';
import { remembered } from '../../../src/analytics/engine/answers.js';
import { handMadeLake, handMadeRinex } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

let lake, scenario, day, control;
beforeAll(async () => {
  ({ lake, scenario } = await simulatedLake((demo) => ({
    days: demo.days.slice(0, 2),
    hours: [10.5, 12],
    systems: ['G', 'E'],
  })));
  [control, day] = scenario.days.map(formatDay);
});

const rounded = (rows) =>
  JSON.parse(JSON.stringify(rows, (_, value) => (typeof value === 'number' ? Number(value.toFixed(7)) + 0 : value)));
const rollupFolders = () => (existsSync(join(lake, '_state/rollups')) ? readdirSync(join(lake, '_state/rollups')) : []);

test.each([
  ['slips', slips, {}, 30],
  ['outages', outages, { band: undefined, signal: undefined }, 15],
  ['snr', snr, { percentiles: 'off' }, 15],
  ['drops', drops, { from: undefined }, 8],
  ['blocks', blocks, { by: '', from: undefined }, 4],
])(
  '%s from a rollup equals the answer from the raw tables, over random filters',
  async (name, analysis, fixed, numRuns) => {
    const keys = [
      'time',
      'day',
      'station',
      'system',
      'satellite',
      'band',
      'signal',
      'block',
      'generation',
      'receiver',
      'elevation',
      'solar_zenith',
      'latitude_zone',
    ];
    const flags = fc.record(
      {
        by: fc.uniqueArray(fc.constantFrom(...keys), { maxLength: 3 }),
        bin: fc.constantFrom('5m', '15m', '1h', '1d', '7m'),
        from: fc.constantFrom(`${day}T11:00`, `${day}T11:05`, `${day}T11:02`),
        station: fc.constantFrom('SM01', 'SM02,SM03'),
        system: fc.constantFrom('G', 'E'),
        band: fc.constantFrom('L1', 'L2,L5'),
        signal: fc.constantFrom('1C', '2X,2L'),
        block: fc.constant('IIF,GAL-2'),
        minElevation: fc.constantFrom(10, 20, 'none', 12),
        maxSolarZenith: fc.constantFrom(60, 90, 45),
        elevationStep: fc.constantFrom(10, 7),
        control: fc.constant(control),
      },
      { requiredKeys: ['by'] },
    );
    await fc.assert(
      fc.asyncProperty(flags, async (some) => {
        const ask = async (rollups) =>
          rounded((await analysis({ lake, day, bootstrap: 50, ...some, ...fixed, rollups })).rows);
        expect(await ask('always')).toEqual(await ask('never'));
      }),
      { seed: 7, numRuns, endOnFailure: true },
    );
    if (name !== 'blocks')
      expect(rollupFolders().filter((folder) => folder.startsWith(name)).length).toBeGreaterThan(0);
  },
);

test('a rollup follows a station that arrives later', async () => {
  const ask = async (rollups) => (await slips({ lake, day, by: 'system', rollups })).rows;
  const before = await ask('always');
  const files = scratch();
  const later = { ...scenario, stations: [{ ...scenario.stations[0], code: 'LATE' }] };
  await simulator.writeStationDay(later, 'LATE', scenario.days[1], files);
  await ingest([files], { lake });
  const after = await ask('always');
  expect([before[0].stations, after[0].stations]).toEqual([3, 4]);
  expect(after).toEqual(await ask('never'));
});

test('an answer kept without a row limit serves a server that has one', async () => {
  const small = Lake.open(await handMadeLake({ types: ['L1C'], epochs: { '00:00:00': { G01: [1e8], G02: [1e8] } } }));
  for (const folder of ['days', 'days/2020-01-01']) utimesSync(small.statePath(folder), 1000, 1000);
  const flags = { lake: small.root, minElevation: 'none', by: 'satellite' } as const;
  await slips({ ...flags, keepsAnswer: true });
  rmSync(join(small.root, 'tracking'), { recursive: true });
  expect((await slips({ ...flags, maxRows: 2 })).rows).toMatchObject([{ observations: 1 }, { observations: 1 }]);
  await expect(slips({ ...flags, maxRows: 1 })).rejects.toThrow('over the limit of 1');
});

test('a slow answer is kept until the lake changes', async () => {
  const file = { types: ['C1C'], epochs: { '00:00:00': { G01: [2e7] } } };
  const small = Lake.open(await handMadeLake(file));
  const age = (seconds) => {
    const then = Date.now() / 1000 - seconds;
    for (const folder of ['days', 'days/2020-01-01']) utimesSync(small.statePath(folder), then, then);
  };
  let asked = 0;
  const ask = (question) => remembered(small, question, async () => (await wait(250), ++asked));
  age(100);
  expect([await ask('a'), await ask('a'), await ask('b')]).toEqual([1, 1, 2]);

  const path = join(scratch(), 'other.rnx');
  writeFileSync(path, handMadeRinex({ ...file, station: 'MORE' }));
  await ingest([path], { lake: small.root });
  expect(await ask('a')).toBe(3);
  age(50);
  expect([await ask('a'), await ask('a')]).toEqual([4, 4]);
});
