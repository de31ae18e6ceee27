import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ingest, slips, sql } from '../../../src/index.js';
import { formatDay } from '../../../src/gnss/time.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

/** Four epochs of G01, the first `flagged` of them with a flag. */
const file = (station, day, flagged) => ({
  ...{ station, day, types: ['C1C', 'L1C'] },
  epochs: Object.fromEntries(
    ['00:00:00', '00:00:30', '00:01:00', '00:01:30'].map((time, at) => [
      time,
      { G01: [2e7, [1e8, at < flagged ? 1 : 0]] },
    ]),
  ),
});

let ask;
beforeAll(async () => {
  const lake = await handMadeLake(
    ...['AAAA', 'BBBB', 'CCCC'].flatMap((station) => [
      file(station, '2020-01-01', 1),
      file(station, '2020-01-02', 0),
      file(station, '2020-01-03', station === 'AAAA' ? 4 : 0),
    ]),
  );
  ask = (flags) => slips({ lake, minElevation: 'none', control: '2020-01-01', ...flags });
});

test('a day with no slip gives its ratio no interval', async () => {
  expect((await ask({ day: '2020-01-02' })).rows).toMatchObject([
    { slips: 0, control_slips: 3, ratio: 0, ratio_ci_low: null, ratio_ci_high: null },
  ]);
});

test('a range says that it leaves its control day out, and counts it beside each other day', async () => {
  const { rows, notes } = await ask({});
  expect(rows).toMatchObject([{ observations: 24, control_observations: 24, control_density_percent: 25 }]);
  expect(notes.join()).toMatch(/control day 2020-01-01 is left out.*beside each of the 2 days/);
  expect((await ask({ day: '2020-01-02', timeScale: 'utc' })).notes.join()).not.toMatch(/left out|beside each/);
});

test('--max-background in UTC does not judge a station on the day after', async () => {
  const { rows } = await ask({ control: undefined, day: '2020-01-02', timeScale: 'utc', maxBackground: 10 });
  expect(rows[0].stations).toBe(3);
});

test('--max-background says which stations were not judged on the control day', async () => {
  const lake = await handMadeLake(
    ...['01', '02'].map((d) => file('AAAA', `2020-01-${d}`, 3)),
    file('BBBB', '2020-01-02', 4),
  );
  const { notes } = await ask({ lake, day: '2020-01-02', maxBackground: 50 });
  expect(notes.join()).toContain('dropped BBBB (100.00%), AAAA (75.00% on the control day).');
});

test('a control day that covers other hours is named, until the range matches them', async () => {
  const longer = file('AAAA', '2020-01-01', 1);
  const lake = await handMadeLake(file('AAAA', '2020-01-02', 0), {
    ...longer,
    epochs: { ...longer.epochs, '06:00:00': longer.epochs['00:00:00'] },
  });
  expect((await ask({ lake, day: '2020-01-02' })).notes.join()).toContain('covers other hours at AAAA');
  expect((await ask({ lake, day: '2020-01-02', to: '2020-01-02T00:02' })).notes.join()).not.toContain('other hours');
});

test('a control day without orbits is counted in a note, and is not chosen over one with them', async () => {
  const { files, scenario } = await simulatedLake(
    (demo) => ({ days: [demo.days[0], demo.days[0] + 5, demo.days[0] + 20], hours: [10, 11], systems: ['G'] }),
    { stations: 1 },
  );
  const [control, day, further] = scenario.days.map(formatDay);
  const lake = join(scratch(), 'lake');
  const names = readdirSync(files, { recursive: true }).map(String);
  const [firstOrbits] = names.filter((name) => /N\.rnx/.test(name)).sort();
  const rest = names.filter((name) => /\.[cr]nx|\.crx/.test(name) && name !== firstOrbits);
  await ingest(
    rest.map((name) => join(files, name)),
    { lake },
  );
  const counted = `SELECT count(DISTINCT (time, satellite)) AS n FROM observations WHERE day = '${control}'`;
  const [{ n }] = (await sql(counted, { lake })).rows;
  const { notes } = await slips({ lake, day, control });
  expect(notes.join()).toContain(`orbit on the control day are left out: ${Number(n).toLocaleString('en')} GPS`);
  expect((await slips({ lake, day, control: 'auto' })).notes.join()).toContain(`--control auto chose ${further}`);
});

test('a ratio that rests on one station has no interval', async () => {
  const lake = await handMadeLake(
    ...['AAAA', 'BBBB', 'CCCC'].flatMap((station) =>
      [1, 2].map((day) => file(station, `2020-01-0${day}`, station === 'AAAA' ? day : 0)),
    ),
  );
  expect((await ask({ lake, day: '2020-01-02' })).rows).toMatchObject([{ ratio: 2, ratio_ci_low: null }]);
});
