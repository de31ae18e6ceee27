import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ingest, outages, slips, sql } from '../../../src/index.js';
import { corpus, describeCorpus, expectedRows } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

const pick = (rows, ...names) => rows.map((row) => names.map((name) => row[name]));
const total = (items, of) => items.reduce((sum, item) => sum + of(item), 0);

describe('counted by hand', () => {
  // On 2020-01-01 G01 is a IIF and G02 a IIR-B.
  const types = ['C1C', 'L1C', 'L2W', 'L2L', 'L5Q'];
  const clean = [2e7, 1e8, 8e7, 8e7, null];
  const event = {
    types,
    epochs: {
      '00:00:00': { G01: [2e7, [1e8, 1], 8e7, 8e7, 7e7], G02: [2e7, 1e8, [8e7, 4], null, null] },
      '00:00:30': { G01: [2e7, 1e8, null, 8e7, null], G02: [2e7, 1e8, [8e7, 5], null, null] },
      '00:05:00': { G01: [2e7, null, null, [8e7, 1], null] },
      '00:05:30': { G01: [2e7, 1e8, 8e7, 8e7, 7e7] },
    },
  };
  const steady = (station, day, flagged) => ({
    ...{ station, day, types },
    epochs: Object.fromEntries(
      ['00:00:00', '00:00:30', '00:01:00', '00:01:30'].map((time, at) => [
        time,
        { G01: at < flagged ? [2e7, [1e8, 1], 8e7, 8e7, null] : clean },
      ]),
    ),
  });
  let lake, network;
  beforeAll(async () => {
    lake = await handMadeLake(event);
    network = await handMadeLake(
      ...[steady('AAAA', '2020-01-02', 4), steady('BBBB', '2020-01-02', 1), steady('CCCC', '2020-01-02', 0)],
      ...[steady('AAAA', '2020-01-01', 1), steady('BBBB', '2020-01-01', 1), steady('DDDD', '2020-01-01', 4)],
    );
  });
  const ask = (flags) => slips({ lake, minElevation: 'none', ...flags });
  const askNetwork = (flags) => ask({ lake: network, day: '2020-002', band: 'L1', ...flags });

  test('each band counts its primary signal, and a satellite without L5 adds nothing to L5', async () => {
    expect(
      pick((await ask({})).rows, 'band', 'observations', 'missing', 'flagged', 'slips', 'density_percent'),
    ).toEqual([
      ['L1', 6, 1, 1, 2, 100 / 3],
      ['L2', 6, 2, 1, 3, 50],
      ['L5', 4, 2, 0, 2, 50],
    ]);
  });

  test('--signal chooses another signal, and --count other kinds', async () => {
    const { rows } = await ask({ signal: 's2l', by: 'signal', count: 'missing' });
    expect(pick(rows, 'signal', 'observations', 'flagged', 'slips')).toEqual([['L2L', 4, 1, 0]]);
  });

  test('blocks and generations come from the date', async () => {
    const { rows } = await ask({ band: 'l2', by: 'block,generation,receiver,latitude_zone' });
    expect(pick(rows, 'block', 'generation', 'receiver', 'latitude_zone', 'slips')).toEqual([
      ['GPS-IIF', 'modernized', 'BY HAND', 'mid', 2],
      ['GPS-IIR-B', 'legacy', 'BY HAND', 'mid', 1],
    ]);
    expect((await ask({ block: 'iir-b', by: '' })).rows[0].observations).toBe(4);
  });

  test('the time range is half-open, and UTC runs 18 s behind', async () => {
    const byTime = async (flags) =>
      pick((await ask({ band: 'L1', by: 'time', ...flags })).rows, 'time', 'observations');
    expect(await byTime({ from: '2020-01-01T00:00:30', to: '2020-01-01 00:05:30' })).toEqual([
      ['2020-01-01T00:00:00', 2],
      ['2020-01-01T00:05:00', 1],
    ]);
    expect(await byTime({ timeScale: 'utc' })).toEqual([
      ['2019-12-31T23:55:00', 2],
      ['2020-01-01T00:00:00', 3],
      ['2020-01-01T00:05:00', 1],
    ]);
    expect(await byTime({ timeScale: 'utc', day: '2019-12-31' })).toEqual([['2019-12-31T23:55:00', 2]]);
  });

  test('thinning carries a flag forward to the epoch that stays', async () => {
    const epochs = { '00:00:00': { G01: clean }, '00:00:30': { G01: [2e7, [1e8, 1]] }, '00:01:00': { G01: clean } };
    const { rows, notes } = await ask({
      lake: await handMadeLake({ types, epochs }),
      band: 'L1',
      by: 'time',
      bin: '1m',
      interval: '1m',
    });
    expect(pick(rows, 'time', 'observations', 'flagged')).toEqual([
      ['2020-01-01T00:00:00', 1, 0],
      ['2020-01-01T00:01:00', 1, 1],
    ]);
    expect(notes.join()).toMatch(/thinned to 60 s/);
  });

  test('the median and the leading station stand beside the pooled figure', async () => {
    const [row] = (await askNetwork({})).rows;
    expect(row).toMatchObject({
      slips: 5,
      stations: 3,
      median_percent: 25,
      top_station: 'AAAA',
      top_share_percent: 80,
    });
    // With three stations the widened interval spans every resample: all CCCC to all AAAA.
    expect([row.ci_low_percent, row.ci_high_percent]).toEqual([0, 100]);
  });

  test('the control uses the same stations, and the ratio only those with both days', async () => {
    const { rows, notes } = await askNetwork({ control: '2020-01-01', by: 'time' });
    expect(rows).toMatchObject([
      { time: '2020-01-02T00:00:00', observations: 12, control_observations: 8, control_slips: 2, ratio: 2.5 },
    ]);
    expect(notes.join()).toMatch(/No control day for CCCC/);
  });

  test('--spread off gives the pooled figures alone', async () => {
    expect((await askNetwork({ control: '2020-01-01', spread: 'off' })).rows).toMatchObject([
      {
        slips: 5,
        stations: 3,
        control_slips: 2,
        control_stations: 2,
        control_density_percent: 25,
        median_percent: null,
      },
    ]);
  });

  test('--max-background drops a noisy station and names it', async () => {
    const { rows, notes } = await askNetwork({ maxBackground: 50 });
    expect(rows).toMatchObject([{ slips: 1, stations: 2 }]);
    expect(notes.join()).toMatch(/dropped AAAA \(100.00%\)/);
  });

  test.each([
    [{ minElevation: 10 }, /no orbit.*--min-elevation none/],
    [{ system: 'galileo' }, /pass --system Galileo/],
    [{ station: 'nope' }, /no data from NOPE.*only from TEST/],
    [{ day: '2021-001' }, /The lake has 2020-01-01/],
    [{ receiver: "x' OR 1=1 --" }, /--receiver matches none of BY HAND/],
    [{ maxLatitude: 0 }, /--max-latitude/],
    [{ maxSolarZenith: 60 }, /pass --max-solar-zenith 60/],
  ])('an empty result for %j says why', async (flags, why) => {
    const { rows, notes } = await ask(flags);
    expect(rows).toEqual([]);
    expect(notes.join()).toMatch(why);
  });
});

describe('against the simulator', () => {
  let lake, truths;
  beforeAll(async () => {
    ({ lake, truths } = await simulatedLake((demo) => ({ days: [demo.days[1]], hours: [10, 13] })));
  });

  test('slips equal what was injected, for every station, satellite and band', async () => {
    const { rows, simulated } = await slips({ lake, by: 'station,satellite,band', bootstrap: 0 });
    const found = new Map(rows.map((row) => [`${row.station} ${row.satellite} ${row.band}`, row]));
    const bands = truths.flatMap(({ station, satellites }) =>
      satellites.flatMap(({ satellite, bands }) =>
        bands.map((b) => ({ ...b, key: `${station} ${satellite} ${b.band}` })),
      ),
    );
    expect(total(bands, (band) => band.missing)).toBeGreaterThan(100);
    for (const band of bands.filter(({ observations }) => observations > 0)) {
      // An epoch within 0.001° of the mask may fall on either side.
      for (const name of ['observations', 'missing', 'flagged']) {
        expect(Math.abs(found.get(band.key)[name] - band[name]), `${band.key} ${name}`).toBeLessThanOrEqual(1);
      }
    }
    expect([simulated, rows[0].simulated]).toEqual([true, true]);
  });

  test('outages equal what was injected, and a band filter does not count a satellite twice', async () => {
    const satellites = truths.flatMap((truth) => truth.satellites);
    for (const flags of [{}, { band: 'L1,L2' }]) {
      const [row] = (await outages({ lake, by: '', ...flags })).rows;
      expect(row.no_signal).toBe(total(satellites, (each) => each.outages));
      expect(Math.abs(row.expected - total(satellites, (each) => each.expected))).toBeLessThanOrEqual(3);
    }
  });
});

describeCorpus('against independent programs', () => {
  let lake;
  beforeAll(async () => {
    lake = join(scratch(), 'lake');
    const days = new Set(expectedRows('gps-slips.csv').map(({ day }) => corpus(`days/${day}`)));
    await ingest([...days], { lake });
  });

  test('GPS slips agree within 0.1% or 3 counts', async () => {
    const { rows } = await slips({ lake, system: 'G', by: 'day,station,band' });
    const wanted = expectedRows('gps-slips.csv');
    expect(pick(rows, 'day', 'station', 'band')).toEqual(pick(wanted, 'day', 'station', 'band'));
    wanted.forEach((want, at) => {
      for (const name of ['observations', 'missing', 'flagged']) {
        expect(Math.abs(rows[at][name] - want[name])).toBeLessThanOrEqual(Math.max(3, want[name] / 1000));
      }
    });
  });

  test('stored look angles agree with RTKLIB within 0.02°, SBAS included', async () => {
    const { rows } = await sql("FROM look_angles WHERE station = 'BELE' AND day = '2024-01-10' AND second(time) = 0", {
      lake,
    });
    const found = new Map(rows.map((row) => [`${row.time} ${row.satellite}`, row]));
    // RTKLIB follows records that the merged file gives R10 in place of R26, and puts a tracked satellite underground.
    const wanted = expectedRows('look-angles-BELE-2024-01-10.csv').filter(
      (w) => !(w.satellite === 'R10' && w.elevation < -20),
    );
    expect([wanted.length, wanted.some(({ satellite }) => satellite === 'S31')]).toEqual([1790, true]);
    for (const want of wanted) {
      const row = found.get(`${want.time} ${want.satellite}`);
      const turnDeg = Math.abs(((row.azimuth - want.azimuth + 540) % 360) - 180);
      expect(turnDeg * Math.cos((want.elevation * Math.PI) / 180)).toBeLessThan(0.02);
      expect(Math.abs(row.elevation - want.elevation)).toBeLessThan(0.02);
      expect(Math.abs(row.solar_zenith - want.solar_zenith)).toBeLessThan(0.02);
    }
  });

  test('KOUR has no signal from 12% of what is in view on 2003-10-28', async () => {
    const { rows } = await outages({ lake, day: '2003-10-28', station: 'KOUR' });
    expect(Math.round(rows[0].density_percent)).toBe(12);
  });
});

test('a band with one stray phase is named, since it counts as missing otherwise', async () => {
  const epochs = Array.from({ length: 12 }, (_, at) => [`00:${10 + at}:00`, { G01: [1e8, at === 0 ? 7e7 : null] }]);
  const lake = await handMadeLake({ types: ['L1C', 'L5Q'], epochs: Object.fromEntries(epochs) });
  const { rows, notes } = await slips({ lake, minElevation: 'none', band: 'L5' });
  expect(rows).toMatchObject([{ observations: 12, missing: 11 }]);
  expect(notes.join()).toContain('count as missing for the rest: TEST G01 L5.');
});
