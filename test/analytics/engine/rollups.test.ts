import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { blocks, drops, ingest, outages, roti, simulator, slips, snr } from '../../../src/index.js';
import { sum } from '../../../src/base/statistics/summaries.js';
import { formatDay } from '../../../src/gnss/time.js';
import { listFolder } from '../../../src/lake/files.js';
import { GROUP_KEYS } from '../../../src/analytics/engine/dimensions.js';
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
const rollupFolders = () => listFolder(join(lake, '_state/cache/rollups'));

const BOTH_DAYS = { bootstrap: 0, bin: '30m' };

test.each(GROUP_KEYS)('--by %s gives the same from a rollup, a kept answer and the raw tables', async (by) => {
  for (const analysis of [slips, outages, snr, drops]) {
    const flags = { lake, by, ...BOTH_DAYS, ...(analysis === snr && { percentiles: 'off' }) };
    const raw = rounded((await analysis({ ...flags, rollups: 'never' })).rows);
    expect(raw.length).toBeGreaterThan(0);
    expect(rounded((await analysis({ ...flags, rollups: 'always', keepsAnswer: true })).rows)).toEqual(raw);
    expect(rounded((await analysis({ ...flags, rollups: 'always' })).rows)).toEqual(raw);
  }
});

test('a rollup keeps the hours apart', async () => {
  const { rows } = await slips({ lake, day, by: 'hour', rollups: 'always' });
  expect(rows.map(({ hour }) => hour)).toEqual([10, 11]);
});

test.each(GROUP_KEYS)('ROTI --by %s shares out every sample', async (by) => {
  const samples = async (keys) =>
    sum((await roti({ lake, day, by: keys, bootstrap: 0 })).rows.map((row) => row.samples));
  expect(await samples(by)).toBe(await samples(''));
});

test.each([
  ['slips', slips, {}, 20],
  ['outages', outages, { band: undefined, signal: undefined }, 15],
  ['snr', snr, { percentiles: 'off' }, 15],
  ['drops', drops, { from: undefined }, 8],
  ['blocks', blocks, { by: '', from: undefined }, 4],
])(
  '%s from a rollup equals the answer from the raw tables, over random filters',
  async (name, analysis, fixed, numRuns) => {
    const flags = fc.record(
      {
        by: fc.uniqueArray(fc.constantFrom(...GROUP_KEYS), { maxLength: 3 }),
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
