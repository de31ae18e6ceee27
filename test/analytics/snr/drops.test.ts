import { beforeAll, describe, expect, test } from 'vitest';
import { drops, simulator } from '../../../src/index.js';
import { formatDay, parseTime } from '../../../src/gnss/time.js';
import { simulatedLake } from '../../support/simulated.js';

// The demo's second day has a radio burst from 11:02 to 11:38, and flex power from 18:00 to 20:00.
let lake, scenario, day, quietDay;
beforeAll(async () => {
  ({ lake, scenario } = await simulatedLake((demo) => ({ days: demo.days.slice(0, 2), systems: ['G'] }), {
    stations: 4,
  }));
  [quietDay, day] = scenario.days.map(formatDay);
});

describe.each(['the control day', 'the fit'])('against %s', (baseline) => {
  const ask = async (flags) =>
    (await drops({ lake, day, ...(baseline !== 'the fit' && { control: quietDay }), ...flags })).rows;
  const trueDb = (station, band) => simulator.burstDepthDb(scenario, station, band, parseTime(`${day}T11:20`));

  test("the burst's depth is recovered within 0.5 dB, and the night side has none", async () => {
    const rows = await ask({ from: `${day}T11:15`, to: `${day}T11:25`, by: 'station,system,band', band: 'L1,L2,L5' });
    const depths = rows.map(({ station, band }) => trueDb(station, band));
    expect([Math.min(...depths), Math.max(...depths) > 10]).toEqual([0, true]);
    rows.forEach((row, at) => expect(Math.abs(row.depth_db - depths[at]), JSON.stringify(row)).toBeLessThan(0.5));
    expect(rows.every((row) => row.flex_samples === 0)).toBe(true);
  });

  test('episodes tell the burst from flex power', async () => {
    const rows = await ask({ episodes: true, system: 'gps', signal: '2W,2X,2L' });
    const of = (kind) => rows.filter((row) => row.kind === kind);
    expect(of('drop').length).toBeGreaterThan(0);
    for (const { station, onset, end, median_depth_db } of of('drop')) {
      expect([onset >= `${day}T11:02`, end <= `${day}T11:39`]).toEqual([true, true]);
      expect(Math.abs(median_depth_db - trueDb(station, 'L2'))).toBeLessThan(0.5);
    }
    expect(
      of('flex_power')
        .map(({ station, signal }) => [station, signal])
        .sort(),
    ).toEqual(scenario.stations.map(({ code }) => [code, 'S2W']));
    for (const { onset, end, depth_db } of of('flex_power')) {
      const offsetsS = [parseTime(onset) - parseTime(`${day}T18:00`), parseTime(end) - parseTime(`${day}T20:00`)];
      expect(Math.max(...offsetsS.map(Math.abs))).toBeLessThanOrEqual(120);
      expect(Math.abs(depth_db + 10)).toBeLessThan(0.5);
    }
  });

  test("flex power's step down on C/A is kept out of the figures", async () => {
    const rows = await ask({
      from: `${day}T18:00`,
      to: `${day}T20:00`,
      system: 'gps',
      signal: '1C',
      by: 'block',
      threshold: 2,
    });
    for (const { block, samples, flex_samples, drops: count } of rows) {
      const share = flex_samples / (samples + flex_samples);
      if (block === 'GPS-IIF' || block === 'GPS-IIR-M') expect(share).toBeGreaterThan(0.98);
      else expect([share, count / samples < 0.01]).toEqual([0, true]);
    }
  });
});

test('an episode that the range cuts is noted', async () => {
  const notesFrom = async (time) =>
    (await drops({ lake, day, from: `${day}T${time}`, episodes: true, system: 'gps', signal: '1C' })).notes.join();
  expect(await notesFrom('11:15')).toContain('under way at --from');
  expect(await notesFrom('10:30')).not.toContain('under way');
});

test('flex power on the control day is no drop on the quiet day', async () => {
  const { rows } = await drops({ lake, day: quietDay, control: day, episodes: true, system: 'gps' });
  expect(new Set(rows.map(({ kind }) => kind))).toEqual(new Set(['flex_power']));
});
