import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, quality } from '../../../src/index.js';
import { sum } from '../../../src/base/statistics/summaries.js';
import { formatDay } from '../../../src/gnss/time.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

describe('a file made by hand, with no orbit', () => {
  let lake;
  // The phases stand still, so the combinations follow the codes. The first epoch is flagged, and 00:02:00 absent.
  beforeAll(async () => {
    const record = (c1, c2, lli = ' ') => ({ G01: [2e7 + c1, [1e8, lli], 2e7 + c2, [8e7, lli]] });
    const epochs = {
      '00:00:00': record(0, 0, '1'),
      '00:00:30': record(0.6, 2.4),
      '00:01:00': record(0.9, 3.6),
      '00:01:30': record(0.5, 2),
    };
    lake = await handMadeLake({ types: ['C1C', 'L1C', 'C2W', 'L2W'], epochs });
  });
  const ask = async (flags) => (await quality({ lake, minElevation: 'none', ...flags })).rows[0];

  test('multipath is the RMS about the running mean', async () => {
    // The residuals of C1 are 0.3, 0.4 and 0; those of C2 four times as large.
    const { mp1_m, mp2_m, mp5_m } = await ask({});
    expect(mp1_m).toBeCloseTo(0.5 / Math.sqrt(3), 3);
    expect(mp2_m).toBeCloseTo(2 / Math.sqrt(3), 3);
    expect(mp5_m).toBeNull();
  });

  test('epochs are counted against the day, or the range', async () => {
    expect((await ask({})).epochs_percent).toBeCloseTo((100 * 4) / 2880, 9);
    expect((await ask({ from: '2020-01-01T00:00:20', to: '2020-01-01T00:02:20' })).epochs_percent).toBe(75);
  });

  test('flags on the first epoch do not show that a receiver flags slips', async () => {
    expect(await ask({})).toMatchObject({ l2_flagged: 0, l2_flags: 'no slips' });
  });

  test('under a mask the row stays, empty, and says why', async () => {
    const row = await ask({ minElevation: 10 });
    expect(row).toMatchObject({ tracked_percent: null, l1_slips_percent: null, l1_flags: null, mp1_m: null });
    expect(row.concerns).toBe('0% of epochs; no orbit; no SNR');
  });
});

test('a satellite whose code runs away from its phase is named and kept out of the multipath', async () => {
  const record = (codeM) => [2e7 + codeM, 1e8, 2e7, 8e7];
  // Each sound satellite's residuals are 0.3, 0.4 and 0, as above.
  const epochs = [0, 0.6, 0.9, 0.5].map((codeM, at) => [
    new Date(at * 30_000).toISOString().slice(11, 19),
    { G01: record(codeM), G02: record(codeM), G03: record(at * 4.5) },
  ]);
  const lake = await handMadeLake({ types: ['C1C', 'L1C', 'C2W', 'L2W'], epochs: Object.fromEntries(epochs) });
  const [row] = (await quality({ lake, minElevation: 'none' })).rows;
  expect(row.concerns).toContain('code and phase of G03 diverge');
  expect(row.mp1_m).toBeCloseTo(0.5 / Math.sqrt(3), 3);
});

describe('simulated stations', () => {
  const NONE = { missing: 0, flagged: 0, unflagged: 0, outage: 0 };
  const RATES = {
    CALM: NONE,
    MUTE: { ...NONE, unflagged: 0.002 },
    LOUD: { ...NONE, flagged: 0.03, outage: 0.04 },
  };
  let lake, truths, rows;
  beforeAll(async () => {
    ({ lake, truths } = await simulatedLake((demo) => ({
      days: [demo.days[1]],
      hours: [8, 14],
      systems: ['G'],
      stations: Object.entries(RATES).map(([code, rates]) => ({
        ...demo.stations[code === 'LOUD' ? 0 : 2],
        code,
        rates,
      })),
      // LOUD is under the Sun, and the others in the night.
      events: [
        { ...demo.events.find(({ kind }) => kind === 'burst'), depthDb: { L1: 10, L2: 22, L5: 14 } },
        { kind: 'clock-jump', station: 'CALM', gpsS: (demo.days[1] + 0.4) * 86_400, milliseconds: 1, codeOnly: true },
      ],
    })));
    const day = formatDay(truths[0].day);
    const result = await quality({ lake, from: `${day}T08:00`, to: `${day}T14:00` });
    rows = Object.fromEntries(result.rows.map((row) => [row.station, row]));
  });

  test('one that never flags is told from one that had nothing to flag', () => {
    expect(rows.CALM).toMatchObject({
      l2_flags: 'no slips',
      epochs_percent: 100,
      tracked_percent: 100,
      concerns: null,
    });
    expect(rows.MUTE).toMatchObject({ l2_flags: 'never', concerns: 'never flags jumps on L1, L2, L5' });
    expect(rows.LOUD.l2_flags).toBe('yes');
  });

  test('completeness is that of the truth', () => {
    const satellites = Object.values<Record<string, number>>(
      truths.find(({ station }) => station === 'LOUD').satellites,
    );
    const [expected, outages] = ['expected', 'outages'].map((name) => sum(satellites.map((each) => each[name])));
    expect(rows.LOUD.tracked_percent).toBeCloseTo(100 * (1 - outages / expected), 1);
    expect(rows.LOUD.concerns).toMatch(/tracks \d\d% of GPS/);
  });

  test('the background is the usual rate, in spite of a burst', () => {
    // 3% of epochs are flagged, and so is the first after each outage, which starts at 4% of them.
    expect(Math.abs(rows.LOUD.l2_slips_percent - 7)).toBeLessThan(1);
    expect(rows.CALM.l2_slips_percent).toBe(0);
  });

  test('near the zenith multipath is the code noise of 0.1 m, through unflagged slips and a clock step', async () => {
    for (const row of (await quality({ lake, station: 'CALM,MUTE', minElevation: 55 })).rows) {
      for (const name of ['mp1_m', 'mp2_m', 'mp5_m', 'mp15_m'])
        expect(Math.abs(row[name] - 0.105), `${row.station} ${name}`).toBeLessThan(0.015);
    }
  });
});

describeCorpus('real stations', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    const files = [
      ...['kour3010.03o.gz', 'asc13010.03o.gz', 'brdc3010.03n.gz'].map((name) => `2003-10-28/${name}`),
      ...['ANMG00MYS_R_20200010000_01D_30S_MO.crx.gz', 'COD20863.EPH.Z'].map((name) => `2020-01-01/${name}`),
    ];
    await ingest(
      files.map((file) => corpus(`days/${file}`)),
      { lake },
    );
  });

  test('in RINEX 2, KOUR lacks 12% of what is in view, and its LLI of 4 on L2 is no flag', async () => {
    const [asc1, kour] = (await quality({ lake, day: '2003-10-28' })).rows;
    expect(Math.round(kour.tracked_percent)).toBe(88);
    expect(kour).toMatchObject({ l2_flags: 'never', snr_unit: 'unknown' });
    expect(asc1).toMatchObject({ l2_flags: 'yes', snr_unit: 'V/V' });
  });

  test("ANMG's header gives R15 a wrong channel, which ingest has put right", async () => {
    const [row] = (await quality({ lake, station: 'ANMG' })).rows;
    expect(row.concerns).not.toContain('diverge');
    expect(row.concerns).toContain('stray GLONASS L5');
    expect(row.mp1_m).toBeLessThan(1);
  });
});
