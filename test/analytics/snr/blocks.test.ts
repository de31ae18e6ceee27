import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { blocks, ingest, slips } from '../../../src/index.js';
import { formatDay, SECONDS_PER_DAY } from '../../../src/gnss/time.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

const S2W = { system: 'gps', signal: '2W', compare: 'generation' };

describe('by hand', () => {
  // On this day G01 and G03 are IIF, and G02 a IIR-B. G01 slips 9 times in 20 epochs and the others once.
  const epochs = Array.from({ length: 20 }, (_, at) => [
    `00:${String(at).padStart(2, '0')}:00`,
    {
      G01: [[8e7, Number(at < 9)], 45, 6e7, 50],
      G02: [[8e7, Number(at === 0)], 42, ...(at === 0 ? [6e7, 5] : [null, null])],
      G03: [[8e7, Number(at === 0)], 45, 6e7, 50],
    },
  ]);
  let flags;
  beforeAll(async () => {
    const lake = await handMadeLake({ types: ['L2W', 'S2W', 'L5Q', 'S5Q'], epochs: Object.fromEntries(epochs) });
    flags = { lake, minElevation: 'none' };
  });

  test('a vehicle that makes the slip ratio, and a side that is one vehicle, are named', async () => {
    const { rows, notes } = await blocks({ ...flags, ...S2W });
    expect(rows).toMatchObject([{ vehicles: 2, reference_vehicles: 1, slips_due_to: 'G01' }]);
    expect(rows[0].slip_ratio).toBeCloseTo(10 / 40 / (1 / 20), 9);
    expect(rows[0].slip_ratio_without).toBeCloseTo(1, 9);
    expect(notes.join()).toMatch(/one vehicle.*legacy \(G02\)/);
    expect(notes.join()).toContain(
      'G01 alone decides the slip ratio of modernized to legacy: S2W 5.00 (1.00 without it)',
    );
  });

  test('without orbits, health and flex power are said to be unknown', async () => {
    const { notes } = await blocks({ ...flags, ...S2W });
    expect(notes.join()).toMatch(/Health is unknown.*GPS on 2020-01-01 \(3 of 3\)/);
    expect(notes.join()).toContain('Flex power cannot be judged at TEST');
  });

  test('one stray phase is compared with nothing, but still counts in slips', async () => {
    const { rows, notes } = await blocks({ ...flags, compare: 'generation' });
    expect(rows.map(({ signal }) => signal)).toEqual(['S2W']);
    expect(notes.join()).toMatch(/Barely tracked.*GPS L5 \(5Q\) of G02 at TEST/);
    expect((await slips({ ...flags, band: 'L5' })).rows).toMatchObject([{ observations: 60, missing: 19 }]);
  });
});

describe('with simulated flex power of 10 dB', () => {
  let lake, never, partly, always, trueDb;
  beforeAll(async () => {
    const simulated = await simulatedLake(
      ({ days: [first] }) => {
        const atHour = (hours: number): number => first * SECONDS_PER_DAY + hours * 3600;
        const flex = (from: number, to: number) => ({
          kind: 'flex-power',
          startGpsS: atHour(from),
          endGpsS: atHour(to),
        });
        const events = [flex(24 + 8, 24 + 11), flex(48, 72)];
        return { days: [first, first + 1, first + 2], hours: [6, 14], systems: ['G'], events };
      },
      { stations: 1 },
    );
    lake = simulated.lake;
    [never, partly, always] = simulated.scenario.days.map(formatDay);
    trueDb = (await blocks({ lake, day: never, ...S2W })).rows[0].snr_with_flex_db;
  });

  test('a day without it has none', async () => {
    const { rows, notes } = await blocks({ lake, day: never, ...S2W });
    expect(rows).toMatchObject([{ flex_percent: 0, flex_step_db: null, includes_flex: false }]);
    expect(notes.join()).not.toMatch(/flex/i);
  });

  test.each([{}, { rollups: 'always' }, { timeScale: 'utc' }] as const)(
    'three hours of eight are given apart, with %j',
    async (more) => {
      const [row] = (await blocks({ lake, day: partly, ...S2W, ...more })).rows;
      expect(Math.abs(row.snr_difference_db - trueDb)).toBeLessThan(0.3);
      expect(Math.abs(row.flex_step_db - 10)).toBeLessThan(0.3);
      expect(Math.abs(row.flex_percent - 37.5)).toBeLessThan(6);
    },
  );

  test('the control day is judged by its own hours', async () => {
    const [row] = (await blocks({ lake, day: never, control: partly, ...S2W })).rows;
    expect(Math.abs(row.control_snr_difference_db - trueDb)).toBeLessThan(0.3);
    expect(Math.abs(row.control_flex_step_db - 10)).toBeLessThan(0.3);
  });

  test('on all day, it is said to be in the difference', async () => {
    const { rows, notes } = await blocks({ lake, day: always, ...S2W });
    expect(rows).toMatchObject([{ flex_percent: 100, flex_step_db: null, includes_flex: true }]);
    expect(rows[0].snr_difference_db).toBeGreaterThan(trueDb + 6);
    expect(notes.join()).toContain('the difference includes it');
  });

  test('beside a day without it, such a day is left out', async () => {
    const { rows, notes } = await blocks({ lake, day: [never, always], ...S2W });
    expect(rows[0].snr_difference_db).toBeCloseTo(trueDb, 9);
    expect(notes.join()).toMatch(/nearly all the time at SM01 are left out/);
  });
});

describeCorpus('with real flex power', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    await ingest([corpus('networks/2020-10-29'), corpus('days/2025-06-26')], { lake });
  });

  test('2020-10-29 gives the lower of the two levels of S2W, and the step to the upper', async () => {
    // Over legacy satellites at the same station and elevation, modernized S2W has two modes. Split at 6.5 dB by a
    // plain query, without the two Leica stations that blur them, their means are 1.3 and 12.4 dB.
    const [row] = (await blocks({ lake, day: '2020-10-29', ...S2W })).rows;
    expect(Math.abs(row.snr_difference_db - 1.3)).toBeLessThan(0.3);
    expect(Math.abs(row.flex_step_db - 11.1)).toBeLessThan(2);
    expect(row.snr_with_flex_db).toBeGreaterThan(5);
  });

  test('in Europe in 2025 the difference includes it', async () => {
    const { rows } = await blocks({ lake, day: '2025-06-26', ...S2W });
    expect(rows).toMatchObject([{ includes_flex: true }]);
  });
});
