import { expect, test } from 'vitest';
import { slips } from '../../../src/index.js';
import { handMadeLake } from '../../support/hand-made.js';

/** G01 from `fromS` up to `toS`, with a flag on every whole minute. */
function piece(fromS, toS, stepS) {
  const times = Array.from({ length: (toS - fromS) / stepS }, (_, at) => fromS + at * stepS);
  const epoch = (s) => [new Date(s * 1000).toISOString().slice(11, 19), { G01: [2e7, [1e8, s % 60 === 0 ? 1 : 0]] }];
  return { types: ['C1C', 'L1C'], epochs: Object.fromEntries(times.map(epoch)) };
}

test.each([
  ['more', 2],
  ['fewer', 10],
])('a 1 Hz piece with %s epochs than the rest of its day is thinned to that rate', async (_, hours) => {
  const lake = await handMadeLake(piece(0, hours * 3600, 30), piece(3600, 4500, 1));
  const ask = (flags) => slips({ lake, minElevation: 'none', ...flags });
  for (const interval of ['auto', '30s']) {
    const { rows, notes } = await ask({ interval });
    expect(rows).toMatchObject([{ observations: hours * 120, flagged: hours * 60, density_percent: 50 }]);
    expect(notes.join()).toMatch(/changes within a day at TEST \(1 s, 30 s\).*thinned to 30 s/);
  }
  const { rows, notes } = await ask({ interval: 'native' });
  expect(rows[0].observations).toBe(hours * 120 - 30 + 900);
  expect(notes.join()).toMatch(/not comparable/);
});

test('a gap between pieces is no second rate', async () => {
  const lake = await handMadeLake(piece(0, 900, 1), piece(3600, 4500, 1));
  const { rows, notes } = await slips({ lake, minElevation: 'none' });
  expect(rows[0].observations).toBe(1800);
  expect(notes.join()).not.toMatch(/sampling/i);
});
