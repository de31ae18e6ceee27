import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { impact, ingest, slips } from '../../../src/index.js';
import { formatDay } from '../../../src/gnss/time.js';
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
  /** Measures the hours from 1 to 2 of `day` against those of `control`. */
  const measure = async (lake, day, control) => {
    const [from, to] = [1, 2].map((hour) => `${formatDay(day)}T0${hour}:00`);
    return (await impact({ lake, from, to, control: formatDay(control) })).rows.filter(({ band }) => band !== 'all');
  };

  test('a threefold difference between generations is recovered', async () => {
    const { lake, scenario } = await simulatedLake((demo) => {
      const [startGpsS, rates] = [demo.days[1] * 86_400, { missing: 1e-4, flagged: 1e-4 }];
      const storm = demo.events.find(({ kind }) => kind === 'storm');
      return {
        ...{ days: demo.days.slice(0, 2), hours: [0, 12], systems: ['G'] },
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
    expect(newer.legacy_ci_low).toBeGreaterThan(2);
    expect(newer.legacy_ci_low).toBeLessThan(3);
    expect(newer.legacy_ci_high).toBeGreaterThan(3);
    expect(Math.abs(newer.legacy_ratio - 3)).toBeLessThan(0.5);
    expect(rows.find(({ band }) => band === 'L2').effect).toBe('increase');
  });
});

describeCorpus('on real events', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    const days = [
      '2003-10-28',
      '2003-10-30',
      '2003-11-02',
      '2016-01-01',
      '2016-01-02',
      '2024-05-06',
      '2024-05-07',
      '2015-03-17',
      '2024-05-10',
      '2025-01-01',
    ];
    await ingest([...days.map((day) => corpus(`days/${day}`)), corpus('reference/indices/dst/1990_2004')], { lake });
  });

  test("the flare of 2003-10-28 raised slips where the Sun was high, against the same day's other hours", async () => {
    const { rows, notes } = await impact({ lake, event: '2003-10-28' });
    const l2 = rows.find(({ band }) => band === 'L2');
    expect(l2).toMatchObject({ event: 'flare-2003-10-28T1110', zone: 'sunlit', effect: 'local increase' });
    // The second fade is from 11:37 to 12:06.
    expect(l2.to.slice(11, 15)).toBe('12:0');
    expect(l2.verdict).toMatch(/SNR fell by \d+ dB at ASC1/);
    expect(l2.verdict).toMatch(/slips rose.* ANKR and ASC1/);
    const [same] = (await slips({ lake, from: l2.from, to: l2.to, band: 'L2', maxSolarZenith: 60, health: 'healthy' }))
      .rows;
    expect([l2.slips, l2.observations]).toEqual([same.slips, same.observations]);
    expect(l2.peak_ci_low).toBeGreaterThan(1);
    expect(l2.deepest_drop_db).toBeGreaterThan(10);
    expect(l2.tec_response_tecu).toBeGreaterThan(10);
    expect(notes.join()).toMatch(/A local verdict is weak evidence/);
    expect(notes.join()).toMatch(/TEC rose suddenly by 1\d\.\d TECU/);
    expect(notes.join()).toMatch(/same day's hours outside the event/);
  });

  test('one station in low sun says little about the flare of 2024-05-06', async () => {
    const { rows, notes } = await impact({ lake, event: 'flare-2024-05-06T0635' });
    expect(new Set(rows.map(({ zone, effect }) => `${zone}, ${effect}`))).toEqual(
      new Set(['daylight, too few stations']),
    );
    expect(notes.join()).toMatch(/none had solar zenith under 60°/);
  });

  test("the storm of 2003-10-30 shows AMC2's three hours", async () => {
    const { rows, notes } = await impact({ lake, event: 'storm-2003-10-30' });
    expect(rows[0]).toMatchObject({ zone: 'all', driver: 'dst', stations: 2 });
    expect(rows[0]).toMatchObject({ peak_from: '2003-10-30T20:00:00', peak_to: '2003-10-30T23:00:00' });
    expect(rows[0].peak_ratio).toBeGreaterThan(8);
    expect(rows.find(({ measure }) => measure === 'roti').effect).toBe('local increase');
    // AMC2 has only three hours between this storm and the one before it.
    expect(notes.join()).toMatch(/at AMC2 from 2003-10-30 20:00 to 23:00 \([^)]*only 3 hours to compare with/);
  });

  test('a named control day that is a storm is said to be', async () => {
    const range = { from: '2003-11-02T10:00', to: '2003-11-02T10:40' };
    const { noteDetails } = await impact({ lake, ...range, control: '2003-10-30' });
    expect(noteDetails.find(({ code }) => code === 'verdict').text).toMatch(/2003-10-30 is itself disturbed/);
  });

  test("the loss of GLONASS on 2016-01-01 is the NetR9's", async () => {
    const { rows, noteDetails } = await impact({ lake, event: '2016-01-01' });
    const of = (system) => rows.filter((row) => row.system === system && row.zone === 'all');
    expect(of('GPS')[0]).toMatchObject({ control: '2016-01-02', stations: 4, effect: 'no detectable effect' });
    expect(of('GLONASS')[0]).toMatchObject({ effect: 'equipment', confined_to: 'TRIMBLE NETR9' });
    expect(rows.filter(({ effect }) => effect.endsWith('crease'))).toEqual([]);
    expect(noteDetails.find(({ code }) => code === 'verdict').text).toMatch(/no effect was detectable.*NETR9/);
    const alone = await impact({ lake, event: '2016-01-01', system: 'glonass' });
    expect(alone.rows[0]).toMatchObject({ effect: 'equipment', confined_to: 'TRIMBLE NETR9' });
    const { notes } = await impact({ lake, event: '2016-01-01', control: 'none', system: 'gps', station: 'ABMF' });
    expect(notes.join()).toMatch(/ROTI rose only at low magnetic latitude/);
    // CAS1 is in Antarctica, BRUX in Belgium, and ABMF and CUUT in the tropics.
    const zones = rows
      .filter(({ measure }) => measure === 'roti')
      .map(({ zone, stations }) => [zone.slice(0, 3), stations]);
    expect(Object.fromEntries(zones)).toEqual({ all: 4, hig: 1, mid: 1, low: 2 });
  });

  test.each([
    ['2015-03-17', 'local increase'],
    // With no orbit.
    ['2024-05-10T20:00', 'local increase'],
    // The storm fills the only day that there is.
    ['2025-01-01', 'no control'],
  ])('the storm of %s shows in ROTI', async (event, effect) => {
    const { rows, noteDetails } = await impact({ lake, event });
    const roti = rows.find(({ measure }) => measure === 'roti');
    expect(roti.effect).toBe(effect);
    expect(roti.peak_ratio).toBeGreaterThan(2.5);
    expect(noteDetails.find(({ code }) => code === 'verdict').text).toMatch(/ROTI (rose|reached)/);
  });

  test('--all ranks the events that have data, and no fault of equipment', async () => {
    const { rows } = await impact({ lake, all: true, to: '2016-01-02', from: '2015-01-01' });
    expect(rows.map(({ rank }) => rank)).toEqual(rows.map((_, at) => at + 1));
    expect(rows.map(({ event, effect }) => `${event}: ${effect}`)).toEqual([
      'storm-2015-03-17: local increase',
      'storm-2016-01-01: no detectable effect',
    ]);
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

describeCorpus('on a quiet network', () => {
  test('made-up flares give no network-wide verdict, and no interval that leaves out 1', async () => {
    const lake = join(scratch(), 'lake');
    await ingest([corpus('networks/2020-10-29')], { lake });
    for (const hour of [11, 14, 17, 20]) {
      const [from, to] = ['00', '40'].map((minute) => `2020-10-29T${hour}:${minute}`);
      const { rows } = await impact({ lake, from, to, maxSolarZenith: 60 });
      expect(rows.length).toBeGreaterThan(5);
      expect(rows.filter(({ effect }) => effect === 'increase' || effect === 'decrease')).toEqual([]);
      expect(rows.filter((row) => row.stations >= 3 && row.ratio_ci_low > 1)).toEqual([]);
    }
  });
});
