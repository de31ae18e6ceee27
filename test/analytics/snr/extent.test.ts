import { beforeAll, describe, expect, test } from 'vitest';
import { drops, ingest } from '../../../src/index.js';
import { formatDay } from '../../../src/gnss/time.js';
import { judgeExtent } from '../../../src/analytics/snr/extent.js';
import { simulatedLake } from '../../support/simulated.js';

const extents = ({ rows }, kind = 'drop') => [
  ...new Set(rows.filter((row) => row.kind === kind).map((row) => row.extent)),
];

describe('a simulated burst, and flex power', () => {
  let lake, day;
  const ask = (flags = {}) => drops({ lake, episodes: true, signal: '2W', ...flags });
  beforeAll(async () => {
    const { scenario, ...made } = await simulatedLake(
      (demo) => ({ days: [demo.days[1]], hours: [9, 21], systems: ['G'] }),
      { stations: 6 },
    );
    [lake, day] = [made.lake, formatDay(scenario.days[0])];
  });

  test('are network-wide, and the burst is counted at the four sunlit stations alone', async () => {
    const result = await ask();
    expect(extents(result, 'flex_power')).toEqual(['network-wide']);
    const fades = result.rows.filter(({ kind }) => kind === 'drop');
    expect(fades.map(({ station }) => station).sort()).toEqual(['SM01', 'SM02', 'SM04', 'SM05']);
    for (const row of fades)
      expect(row).toMatchObject({ extent: 'network-wide', stations_affected: 4, stations_watching: 4 });
  });

  test.each([
    { station: 'SM02' },
    { by: 'signal', station: 'SM01,SM04' },
    { by: 'station,satellite', minDuration: '15m' },
    { minLatitude: 60, timeScale: 'utc' },
  ])('and so with %j', async (flags) => {
    expect(extents(await ask({ day, ...flags }))).toEqual(['network-wide']);
  });

  test('--extent off leaves the columns out', async () => {
    expect((await ask({ extent: 'off' })).rows[0]).not.toHaveProperty('extent');
  });
});

test('stations in the night cannot deny a burst', async () => {
  const { lake } = await simulatedLake(
    (demo) => ({
      days: [demo.days[1]],
      hours: [9, 14],
      systems: ['G'],
      stations: [0, 2, 5].map((at) => demo.stations[at]),
    }),
    { stations: 6 },
  );
  const result = await drops({ lake, episodes: true });
  expect(extents(result)).toEqual(['too few stations']);
  expect(result.noteDetails.map(({ code }) => code)).toContain('coverage');
});

test('a fade of GPS alone is not outvoted by the systems that it spares', async () => {
  const around = (demo) => ({
    days: [demo.days[1]],
    hours: [10, 13],
    stations: [0, 1, 3, 4].map((at) => demo.stations[at]),
  });
  const { lake } = await simulatedLake((demo) => ({ ...around(demo), systems: ['G'] }), { stations: 6 });
  const spared = await simulatedLake((demo) => ({ ...around(demo), systems: ['R', 'E'], events: [] }), { stations: 6 });
  await ingest([spared.files], { lake });
  const { rows } = await drops({ lake, episodes: true, band: 'L1' });
  expect(rows.map(({ system, stations_affected }) => `${system} ${stations_affected}`)).toContain('GPS 4');
  expect(extents({ rows })).toEqual(['network-wide']);
});

describe('the rule', () => {
  const fade = { flex: false, satellites: 8 };
  const sunlit = (stations, affected, chance) => {
    const counts = { stations, affected, own: 1, chance };
    return { sunlit: counts, high_sun: counts };
  };

  test.each([
    ['one of three', sunlit(3, 1, 0.01), 'local'],
    ['one of two', sunlit(2, 1, 0.01), 'too few stations'],
    ['two of two', sunlit(2, 2, 0.01), 'too few stations'],
    ['three of three, with a chance of 0.05²', sunlit(3, 3, 0.05), 'network-wide'],
    ['three of three, with a chance of 0.2²', sunlit(3, 3, 0.2), 'too few stations'],
    ['ten of three hundred', sunlit(300, 10, 0.001), 'local'],
    ['half of three hundred', sunlit(300, 150, 0.05), 'network-wide'],
  ])('%s', (_, tests, extent) => expect(judgeExtent(fade, tests).extent).toBe(extent));

  test("a fade in the night is no part of the day side's burst", () => {
    const burst = { stations: 20, affected: 20, own: 0, chance: 0.05 };
    const others = { stations: 9, affected: 1, own: 1, chance: 0.05 };
    expect(judgeExtent(fade, { sunlit: burst, high_sun: burst, others }).extent).toBe('local');
  });
});
