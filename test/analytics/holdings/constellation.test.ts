import { beforeAll, expect, test } from 'vitest';
import { constellation } from '../../../src/index.js';
import { simulatedLake } from '../../support/simulated.js';

let lake;
beforeAll(async () => {
  ({ lake } = await simulatedLake((demo) => ({ days: demo.days.slice(0, 1), systems: ['G'], intervalS: 900 }), {
    stations: 1,
  }));
});

const countsOn = (rows, day) =>
  Object.fromEntries(rows.filter((row) => row.day === day).map((row) => [row.block, row.satellites]));

test('the yearly counts follow the launch record', async () => {
  const { rows } = await constellation({ lake, system: 'gps' });
  expect(countsOn(rows, '1979-01-01')).toEqual({ 'GPS-I': 4 });
  // All twelve IIR and eight IIR-M had flown by 2010, and the first IIF went up that May.
  const early = countsOn(rows, '2010-01-01');
  expect([early['GPS-IIR-A'] + early['GPS-IIR-B'], early['GPS-IIR-M'], early['GPS-IIF']]).toEqual([12, 8, undefined]);
  expect(countsOn(rows, '2017-01-01')['GPS-IIF']).toBe(12);
});

test('a day can be asked for, and SBAS says why it has no rows', async () => {
  const { rows } = await constellation({ lake, system: 'galileo', day: '2013-06-01' });
  expect(rows.find(({ block }) => block === 'GAL-1')).toMatchObject({ satellites: 4, generation: 'Galileo-IOV' });
  expect((await constellation({ lake, system: 'sbas' })).notes.join()).toContain('SBAS');
});
