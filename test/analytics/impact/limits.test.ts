import { beforeAll, expect, test } from 'vitest';
import { impact } from '../../../src/index.js';
import { handMadeLake } from '../../support/hand-made.js';
import { lakeOf } from '../../support/space-weather.js';

/** G01 every 30 s for 10 hours, with a flag at the epochs in `flagged`. */
const file = (day, flagged) => ({
  ...{ day, types: ['C1C', 'L1C'] },
  epochs: Object.fromEntries(
    Array.from({ length: 1200 }, (_, at) => [
      new Date(at * 30_000).toISOString().slice(11, 19),
      { G01: [2e7, [1e8, flagged.includes(at) ? 1 : 0]] },
    ]),
  ),
});

const EVENTS = `kind,start,peak,end,class,peak_value
flare,2021-02-01 05:00,2021-02-01 05:05,2021-02-01 05:10,C2.0,
burst,2021-02-01 05:00,2021-02-01 05:05,2021-02-01 05:10,,50000
storm,2021-02-02 18:00,2021-02-03 00:00,2021-02-03 06:00,,-150
`;

let ask;
beforeAll(async () => {
  const lake = await handMadeLake(file('2021-02-01', [5, 105, 205, 305, 610, 905]), file('2021-02-03', []));
  await lakeOf([EVENTS], lake);
  ask = (flags) => impact({ lake, minElevation: 'none', control: 'none', ...flags });
});
const BURST = { event: 'burst-2021-02-01T0505' };

test('one slip in a short window gets the exact interval', async () => {
  // 20 epochs in the window and 940 over an hour from it. Clopper and Pearson's lower limit for 1 in 6 is 1 − 0.975^⅙.
  const [row] = (await ask(BURST)).rows;
  const share = 1 - 0.975 ** (1 / 6);
  expect(row).toMatchObject({ observations: 20, slips: 1, effect: 'too few stations' });
  expect(row.ratio).toBeCloseTo(47 / 5, 9);
  expect(row.ratio_ci_low).toBeCloseTo((47 * share) / (1 - share), 5);
});

test('an event is not its own control', async () => {
  const { rows, notes } = await ask({ ...BURST, control: '2021-02-01' });
  expect(rows).toMatchObject([{ control: 'same day', control_density_percent: expect.closeTo(500 / 940, 9) }]);
  expect(notes.join()).toMatch(/--control 2021-02-01 holds part of the event/);
});

test('--all ranks a burst whose flare is too weak to be ranked', async () => {
  const { rows } = await ask({ all: true });
  expect(rows.map(({ kind }) => kind).sort()).toEqual(['burst', 'storm']);
});

test('a window that the observations only partly cover says so', async () => {
  const { notes } = await ask({ event: 'storm-2021-02-03' });
  expect(notes.join()).toMatch(/observations cover 6\.0 of the window's 12\.0 hours/);
  expect((await ask(BURST)).notes.join()).not.toMatch(/observations cover/);
});
