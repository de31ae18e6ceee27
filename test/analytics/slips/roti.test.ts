import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, roti } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

describe('by hand', () => {
  // One cycle of L1 is 0.190294 m × 9.5177 = 1.8112 TECU. The phase zigzags, so the rate is ± one value.
  const zigzag = (day, cycles, flaggedAt = -1) => ({
    day,
    types: ['L1C', 'L2W'],
    epochs: Object.fromEntries(
      Array.from({ length: 23 }, (_, n) => [
        new Date(n * 30_000).toISOString().slice(11, 19),
        { G01: [[1e8 + (n % 2) * cycles, Number(n === flaggedAt)], 8e7], G02: [1e8, null] },
      ]),
    ),
  });
  let lake;
  beforeAll(async () => {
    lake = await handMadeLake(zigzag('2020-01-02', 0.3, 5), zigzag('2020-01-01', 0.1));
  });
  const ask = (flags) => roti({ lake, day: '2020-01-02', minElevation: 'none', ...flags });
  const near = (value) => expect.closeTo(value, 2);
  const RATE = 2 * 0.3 * 1.8112;

  test('a window gives the standard deviation of its rates, unless it has too few', async () => {
    expect((await ask({ by: 'time' })).rows).toMatchObject([
      { samples: 8, tec_slips: 8, roti: near(RATE) },
      { samples: 10, tec_slips: 10, roti: near(RATE), density_percent: 100 },
      { samples: 3, roti: null },
    ]);
  });

  test('two rates between the start of a pass and a flag are too few to vouch for each other', async () => {
    const lake = await handMadeLake(zigzag('2020-01-02', 0.3, 3));
    expect((await ask({ lake })).rows).toMatchObject([{ samples: 22 - 3 }]);
  });

  test('a bin shorter than the window shows that window', async () => {
    expect((await ask({ by: 'time', bin: '1m' })).rows[6]).toMatchObject({ samples: 2, roti: near(RATE) });
  });

  test('the control day and the threshold apply', async () => {
    const { rows } = await ask({ control: '2020-01-01', threshold: 0.5 });
    expect(rows).toMatchObject([{ max_roti: near(RATE), control_roti: near(RATE / 3), control_tec_slips: 0 }]);
    expect((await ask({ threshold: 1.1 })).rows).toMatchObject([{ tec_slips: 0 }]);
  });

  test('thinning takes the rate over the longer interval, and none across the flag', async () => {
    expect((await ask({ interval: '1m' })).rows).toMatchObject([{ samples: 10, roti: 0, tec_slips: 0 }]);
  });

  test('an empty result says why', async () => {
    expect((await ask({ satellite: 'G02' })).notes.join()).toMatch(/No dual-frequency TEC rates pass --satellite G02/);
  });
});

test("the simulator's storm has its ROTI at high latitude only", async () => {
  const { lake } = await simulatedLake((demo) => ({ days: [demo.days[2]], hours: [10, 12], systems: ['G'] }));
  const [low, high] = (await roti({ lake, station: 'SM01,SM02', minElevation: 30 })).rows;
  expect(low.roti).toBeLessThan(0.1);
  expect(Math.abs(high.roti - 1.5)).toBeLessThan(0.25);
});

describeCorpus('BELE on 2024-01-10', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    const names = ['BELE00BRA_R_20240100000_01D_30S_MO.crx.gz', 'BRDC00IGS_R_20240100000_01D_MN.rnx.gz'];
    await ingest(
      names.map((name) => corpus(`days/2024-01-10/${name}`)),
      { lake },
    );
  });

  test('the night is ten times as irregular as the day', async () => {
    const { rows } = await roti({ lake, by: 'time', bin: '3h' });
    expect(rows[0].roti).toBeGreaterThan(10 * rows[5].roti);
  });

  test('pierce points lie within the 11° that a 10° mask allows, and only single rays have them', async () => {
    const { rows } = await roti({ lake, by: 'satellite,time', system: 'G', bootstrap: 0 });
    const awayDeg = rows.map((row) => Math.hypot(row.pierce_latitude + 1.41, row.pierce_longitude + 48.46));
    expect(Math.max(...awayDeg)).toBeCloseTo(11, 0);
    expect(Math.min(...awayDeg)).toBeLessThan(0.5);
    expect((await roti({ lake })).rows[0]).not.toHaveProperty('pierce_latitude');
  });
});
