import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { impact, ingest, slips } from '../../../src/index.js';
import { parseParameters } from '../../../src/analytics/engine/analysis.js';
import { selectionFlags } from '../../../src/analytics/engine/selection/flags.js';
import { withSession } from '../../../src/analytics/engine/session.js';
import { measureImpact } from '../../../src/analytics/impact/measure.js';
import { compareRates } from '../../../src/analytics/impact/rates.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

const tally = (count, total) => ({ count, total, variance: count });

test('the ratio is taken station by station, and one station gets the Poisson interval', () => {
  const noisy = { station: 'A', event: tally(200, 1000), control: tally(1000, 10_000) };
  const clean = { station: 'B', event: tally(2, 10_000), control: tally(0.1, 1000) };
  // Pooled, the densities would be 1.8% against 9.1%; each station doubled.
  expect(compareRates([noisy, clean]).ratio).toBeCloseTo(2, 9);
  const reach = 1.96 * Math.sqrt(1 / 200 + 1 / 1000);
  const { low, high } = compareRates([noisy]);
  expect(low).toBeCloseTo(2 * Math.exp(-reach), 1);
  expect(high).toBeCloseTo(2 * Math.exp(reach), 1);
});

describe('on the simulator', () => {
  /** Measures the hours from 1 to 2 of `day` as if they were a storm. */
  const measure = (lake, day, control) =>
    withSession({ lake }, (session) => {
      const window = { fromS: day * 86_400 + 3600, toS: day * 86_400 + 7200 };
      const event = { id: 'made-up', kind: 'storm', class: 'none', startUtcS: window.fromS, endUtcS: window.toS };
      const flags = parseParameters(z.object(selectionFlags), {});
      return measureImpact(session, event, window, { ...flags, control, count: ['missing', 'flagged'] });
    });

  test('with no effect, about one 95% interval in twenty claims one, and verdicts hardly ever do', async () => {
    const pairs = 12;
    const { lake, scenario } = await simulatedLake(
      (demo) => ({
        days: Array.from({ length: 2 * pairs }, (_, n) => demo.days[0] + n),
        hours: [1, 2],
        events: [],
        systems: ['G', 'E'],
      }),
      { stations: 3 },
    );
    const trials = [];
    for (let n = 0; n < pairs; n++) trials.push(await measure(lake, scenario.days[2 * n], scenario.days[2 * n + 1]));
    const claims = trials
      .flat()
      .flatMap((row) => [
        row.ratio_ci_low > 1 || row.ratio_ci_high < 1,
        row.outage_ci_low > 1 || row.outage_ci_high < 1,
      ]);
    expect(claims.length).toBeGreaterThan(200);
    expect(claims.filter(Boolean).length / claims.length).toBeLessThanOrEqual(0.05);
    expect(trials.filter((rows) => rows.some(({ effect }) => effect.endsWith('crease'))).length).toBeLessThanOrEqual(1);
  });

  test('a threefold difference between generations is recovered', async () => {
    const { lake, scenario } = await simulatedLake((demo) => {
      const [startGpsS, rates] = [demo.days[1] * 86_400, { missing: 1e-4, flagged: 1e-4 }];
      const storm = demo.events.find(({ kind }) => kind === 'storm');
      return {
        ...{ days: demo.days.slice(0, 2), hours: [0, 3], systems: ['G'] },
        stations: [0, 60, 120, 180, 240, 300].map((longitudeDeg, n) => ({
          code: `SIM${n}`,
          latitudeDeg: 70,
          longitudeDeg,
          heightM: 0,
          rates,
        })),
        events: [{ ...storm, startGpsS, endGpsS: startGpsS + 3 * 3600, rampS: 600, slipRate: 0.05, legacyRatio: 3 }],
      };
    });
    const rows = await measure(lake, scenario.days[1], scenario.days[0]);
    const newer = rows.find(({ band, generation }) => band === 'L2' && generation === 'modernized');
    expect([newer.legacy_ci_low > 2, newer.legacy_ci_low < 3, newer.legacy_ci_high > 3]).toEqual([true, true, true]);
    expect(Math.abs(newer.legacy_ratio - 3)).toBeLessThan(0.5);
    expect(rows.find(({ band }) => band === 'L2').effect).toBe('increase');
  });
});

describeCorpus('on real events', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    const days = ['2003-10-28', '2003-10-30', '2003-11-02', '2016-01-01', '2016-01-02', '2024-05-06', '2024-05-07'];
    await ingest([...days.map((day) => corpus(`days/${day}`)), corpus('reference/indices/dst/1990_2004')], { lake });
  });

  test("the flare of 2003-10-28 raised slips where the Sun was high, against the same day's other hours", async () => {
    const { rows, notes } = await impact({ lake, event: '2003-10-28' });
    const l2 = rows.find(({ band }) => band === 'L2');
    expect(l2).toMatchObject({ event: 'flare-2003-10-28T1110', zone: 'sunlit', effect: 'increase' });
    const [same] = (await slips({ lake, from: l2.from, to: l2.to, band: 'L2', maxSolarZenith: 60 })).rows;
    expect([l2.slips, l2.observations]).toEqual([same.slips, same.observations]);
    expect([l2.ratio_ci_low > 1, l2.deepest_drop_db > 10, l2.tec_response_tecu > 10]).toEqual([true, true, true]);
    expect(notes.join()).toMatch(/same day's hours outside the event/);
  });

  test('one station in low sun says little about the flare of 2024-05-06', async () => {
    const { rows, notes } = await impact({ lake, event: 'flare-2024-05-06T0635' });
    expect(new Set(rows.map(({ zone, effect }) => `${zone}, ${effect}`))).toEqual(
      new Set(['daylight, too few stations']),
    );
    expect(notes.join()).toMatch(/no station had solar zenith under 60°/);
  });

  test('storms are set against a control day, with Dst as the driver where there is one', async () => {
    const halloween = await impact({ lake, event: 'storm-2003-10-30' });
    expect(halloween.rows[0]).toMatchObject({ zone: 'all', driver: 'dst', stations: 2 });
    const { rows, notes } = await impact({ lake, event: '2016-01-01', system: 'gps' });
    expect(rows[0]).toMatchObject({ control: '2016-01-02', stations: 4, effect: 'no detectable effect' });
    expect(notes.join()).toMatch(/--control auto chose 2016-01-02/);
  });

  test('--all ranks the events that have data', async () => {
    const { rows } = await impact({ lake, all: true, system: 'gps' });
    expect(rows.map(({ rank }) => rank)).toEqual(rows.map((_, at) => at + 1));
    expect(rows[0].event).toBe('flare-2003-10-28T1110');
    expect(rows.map(({ event }) => event)).toContain('storm-2003-10-30');
  });

  test('time series carry the events', async () => {
    const { rows } = await slips({
      lake,
      day: '2003-10-28,2003-10-30',
      station: 'GARL',
      band: 'L1',
      by: 'time',
      bin: '1h',
    });
    const at = (time) => rows.find((row) => row.time === time);
    expect(at('2003-10-28T11:00:00')).toMatchObject({
      flare: 'flare-2003-10-28T1110',
      flare_class: 'X17.2',
      storm: null,
    });
    expect(at('2003-10-28T05:00:00').flare).toBe(null);
    expect(at('2003-10-30T21:00:00')).toMatchObject({ storm: 'storm-2003-10-30', storm_phase: 'main' });
  });

  test('an unknown event is wrong usage', async () => {
    await expect(impact({ lake, event: '2020-01-01' })).rejects.toThrow(/No known event matches '2020-01-01'/);
  });
});
