import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { blocks, drops, ingest, roti, slips, snr } from '../../../src/index.js';
import { detectSnrUnit, toDbHz } from '../../../src/gnss/snr-units.js';
import { corpus, describeCorpus, expectedRows } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';

test.each([
  ['SEPT POLARX5', '', { median: 44, p90: 50 }, 'dB-Hz'],
  ['TRIMBLE 4000SSI', '', { median: 12, p90: 24 }, 'AMU'],
  ['TRIMBLE 4000SSI', '', { median: 46, p90: 52 }, 'dB-Hz'],
  ['AOA SNR-8000 ACT', '', { median: 50, p90: 270 }, 'V/V'],
  ['ASHTECH Z-XII3', 'DBHZ', { median: 160, p90: 200 }, 'unknown'],
  ['ANY', '', { median: 7, p90: 9 }, 'unknown'],
  ['ANY', '', { median: 14, p90: 22 }, 'unknown'],
  ['A PHONE INDOORS', 'DBHZ', { median: 20, p90: 27 }, 'dB-Hz'],
])('%s declaring "%s" with %j writes %s', (receiver, declared, spread, unit) => {
  expect(detectSnrUnit(receiver, declared, spread)).toBe(unit);
});

test("Trimble's 5 and 16 AMU are 41 and 51 dB-Hz, as its reference lists them", () => {
  expect([5, 16].map((amu) => Math.round(toDbHz('AMU', amu)))).toEqual([41, 51]);
});

describe('by hand', () => {
  // On these days G01 is a IIF and G02 a IIR-B.
  const types = ['L2W', 'S1C', 'S2W', 'S2L'];
  const times = ['00:00:00', '00:00:30', '00:01:00', '00:01:30'];
  const file = (station, day, satellitesAt) => ({
    station,
    day,
    types,
    epochs: Object.fromEntries(times.map((t, at) => [t, satellitesAt(at)])),
  });
  let ask;
  beforeAll(async () => {
    const lake = await handMadeLake(
      // A strong receiver that sees mostly the old satellite, and a weak one that sees mostly the new.
      file('AAAA', '2020-01-02', (at) => ({
        G02: [[8e7, at < 2 ? 1 : 0], 50, 44, null],
        ...(at === 0 && { G01: [8e7, 50, 47, 55] }),
      })),
      file('BBBB', '2020-01-02', (at) => ({
        G01: [[8e7, at < 1 ? 1 : 0], 40, 27, 39],
        ...(at === 0 && { G02: [[8e7, 1], 40, 24, null] }),
      })),
      file('AAAA', '2020-01-01', () => ({ G02: [8e7, 50, 46, null] })),
    );
    ask = async (analysis, flags) => (await analysis({ lake, day: '2020-01-02', minElevation: 'none', ...flags })).rows;
  });

  test('snr pools samples and gives percentiles', async () => {
    expect(await ask(snr, { signal: 'S2W' })).toMatchObject([
      {
        signal: 'S2W',
        block: 'GPS-IIF',
        samples: 5,
        mean_snr: 31,
        p50_snr: 27,
        station_median_snr: 37,
        top_station: 'BBBB',
      },
      { signal: 'S2W', block: 'GPS-IIR-B', samples: 5, mean_snr: 40, min_snr: 24, inferred: false, converted: false },
    ]);
  });

  test('the change from the control day is taken station by station', async () => {
    expect(await ask(snr, { signal: '2W', block: 'IIR-B', by: '', control: '2020-01-01' })).toMatchObject([
      { mean_snr: 40, control_mean_snr: 46, control_stations: 1, difference_db: -2 },
    ]);
  });

  test('blocks finds +3 dB within each station where the pooled means differ by −9', async () => {
    const rows = await ask(blocks, { compare: 'block', signal: '2W' });
    expect(rows).toMatchObject([{ subject: 'GPS-IIF', reference: 'GPS-IIR-B', stations: 2, snr_ci_low_db: null }]);
    expect(rows[0].snr_difference_db).toBeCloseTo(3, 9);
    // Mantel-Haenszel: (0·4/5 + 1·1/5) / (2·1/5 + 1·4/5)
    expect(rows[0].slip_ratio).toBeCloseTo(1 / 6, 9);
  });

  test('--reference turns a comparison round, and L2C is set against P(Y) on one satellite', async () => {
    const [turned] = await ask(blocks, { compare: 'block', signal: '2W', reference: 'iif' });
    expect(turned.snr_difference_db).toBeCloseTo(-3, 9);
    const [civil] = await ask(blocks, { compare: 'signal', signal: '2L' });
    expect(civil).toMatchObject({ signal: 'S2L', reference_signal: 'S2W' });
    expect(civil.snr_difference_db).toBeCloseTo((8 * 0.5 + 12 * 2) / 2.5, 9);
  });
});

describeCorpus('on real days', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    await ingest(
      ['2003-10-28', '2020-01-01', '2020-01-02', '2024-05-06'].map((day) => corpus(`days/${day}`)),
      { lake },
    );
  });

  test('SNR by block agrees with an independent program within 0.05 dB', async () => {
    const { rows } = await snr({ lake, day: '2020-01-01', system: 'gps', signal: '1C,2W,2X,2L' });
    const wanted = expectedRows('snr-by-block-2020-01-01.csv');
    expect(rows).toHaveLength(wanted.length);
    for (const want of wanted) {
      const row = rows.find(({ signal, block }) => signal === want.signal && block === want.block);
      expect(Math.abs(row.mean_snr - want.mean_snr)).toBeLessThan(0.05);
      expect(Math.abs(row.samples - want.samples)).toBeLessThanOrEqual(3);
    }
  });

  test('IIF is about 3 dB above IIA on S2W, and L2C about 10 dB above P(Y)', async () => {
    const { rows } = await blocks({ lake, day: '2020-01-01', system: 'gps', signal: '2W,2X', health: 'all' });
    const newer = rows.find((row) => row.subject === 'GPS-IIF' && row.reference === 'GPS-IIA');
    const civil = rows.find((row) => row.subject === 'all' && row.signal === 'S2X');
    expect([newer.snr_ci_low_db < 3, newer.snr_ci_high_db > 3, newer.snr_ci_low_db > 2]).toEqual([true, true, true]);
    expect([civil.snr_ci_low_db < 10, civil.snr_ci_high_db > 10, civil.snr_ci_low_db > 8]).toEqual([true, true, true]);
  });

  test('without unhealthy satellites, modernized ones slip as often as legacy ones', async () => {
    const { rows, notes } = await blocks({ lake, day: '2020-01-01', compare: 'generation', system: 'G', signal: '2W' });
    expect(rows[0].slip_ratio).toBeCloseTo(1, 1);
    // The navigation file gives these two a health of 63.
    expect(notes).toContain('Unhealthy satellites are left out for the whole day: G04, G18. --health all keeps them.');
  });

  test('with --health all, G04 is named as the cause of a high ratio', async () => {
    const flags = { lake, day: '2020-01-01', station: 'ARUC,ANMG', compare: 'generation', system: 'G', signal: '2W' };
    const { rows, notes } = await blocks({ ...flags, health: 'all' });
    expect(rows[0].slip_ratio).toBeGreaterThan(1.4);
    expect(rows[0].slips_due_to).toBe('G04');
    expect(notes.join()).toContain('G04 alone decides the slip ratio of modernized to legacy');
  });

  test.each(['never', 'always'] as const)('--health leaves out just G04 and G18, rollups %s', async (rollups) => {
    const flags = { lake, day: '2020-01-01', station: 'ARUC', system: 'G', by: 'system', rollups };
    for (const [analysis, count] of [
      [slips, 'observations'],
      [roti, 'samples'],
      [snr, 'samples'],
      [drops, 'samples'],
    ] as const) {
      const total = async (more) => (await analysis({ ...flags, ...more })).rows[0][count];
      expect(await total({ health: 'healthy' })).toBe((await total({})) - (await total({ satellite: 'G04,G18' })));
    }
  });

  test("the day after a navigation file's is said to be of unknown health", async () => {
    const { notes } = await slips({ lake, day: '2020-01-02', system: 'G', health: 'healthy' });
    expect(notes.join()).toMatch(/Health is unknown.*GPS on 2020-01-02/);
  });

  test('stray L3 phases of GLONASS-M, which has no L3, are not compared', async () => {
    const { rows, notes } = await blocks({ lake, day: '2020-01-01', system: 'R', band: 'L5', compare: 'block' });
    expect(rows.map(({ reference }) => reference)).not.toContain('GLO-M');
    expect(Math.max(...rows.map((row) => Math.abs(row.snr_difference_db)))).toBeLessThan(6);
    expect(notes.join()).toMatch(/Barely tracked signals.*GLONASS L5/);
    expect(notes.join()).toMatch(/one vehicle.*GLO-K1B \(R09\)/);
  });

  test('old units are converted or left out, and the notes say which', async () => {
    const { rows, notes } = await snr({ lake, day: '2003-10-28', signal: '2W', by: 'station' });
    expect(rows.map(({ station, converted, inferred }) => [station, converted, inferred])).toEqual([
      ['ASC1', true, true],
      ['GARL', true, true],
      ['QAQ1', false, true],
    ]);
    expect(notes.join()).toMatch(/not in dB-Hz.*KOUR/);
  });

  test("ASC1 fades after 11:00 and near 12:00 on 2003-10-28, and GARL's night has no episode", async () => {
    const { rows } = await drops({ lake, day: '2003-10-28', episodes: true });
    const covers = (time) =>
      rows.filter(({ onset, end }) => onset <= `2003-10-28T${time}` && end > `2003-10-28T${time}`);
    for (const time of ['11:05', '11:58'])
      expect(
        covers(time)
          .map(({ signal }) => signal)
          .sort(),
      ).toEqual(['S1C', 'S2W']);
    expect(new Set(rows.map(({ station }) => station))).toEqual(new Set(['ASC1']));
    expect(rows[0].onset > '2003-10-28T11:00').toBe(true);
  });

  test('under 0.5% of a quiet day above 20° counts as drops against the day before', async () => {
    const { rows } = await drops({ lake, day: '2020-01-02', control: '2020-01-01', minElevation: 20, by: 'system' });
    expect(rows.map(({ system, density_percent }) => [system, density_percent < 0.5])).toEqual([
      ['GLONASS', true],
      ['GPS', true],
    ]);
    expect(rows[1].control_samples / rows[1].samples).toBeGreaterThan(0.98);
  });

  test("real flex power is marked where NYA1's raw S2W steps", async () => {
    // G15's S2W moves by more than 5 dB from one epoch to the next at 01:24:00 and 13:24:00.
    const { rows } = await drops({
      lake,
      day: '2024-05-06',
      episodes: true,
      by: 'satellite',
      satellite: 'G15',
      signal: '2W',
    });
    const edges = rows.filter(({ kind }) => kind === 'flex_power').flatMap(({ onset, end }) => [onset, end]);
    for (const step of ['2024-05-06T01:24Z', '2024-05-06T13:24Z']) {
      expect(Math.min(...edges.map((edge) => Math.abs(Date.parse(`${edge}Z`) - Date.parse(step))))).toBeLessThanOrEqual(
        120_000,
      );
    }
  });
});
