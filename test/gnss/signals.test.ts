import { expect, it } from 'vitest';
import { bandOf, frequencyHz, signalRank } from '../../src/gnss/signals.js';

it.each([
  ['G', { 1: 154, 2: 120, 5: 115 }],
  ['E', { 1: 154, 5: 115, 6: 125, 7: 118, 8: 116.5 }],
  ['C', { 1: 154, 2: 152.6, 5: 115, 6: 124, 7: 118, 8: 116.5 }],
  ['J', { 1: 154, 2: 120, 5: 115, 6: 125 }],
  ['R', { 3: 117.5, 4: 156.5, 6: 122 }],
  ['I', { 1: 154, 5: 115, 9: 243.6 }],
  ['S', { 1: 154, 5: 115 }],
] as const)('has the carriers of %s at their multiples of 10.23 MHz', (system, multiples) => {
  for (const [digit, multiple] of Object.entries(multiples)) {
    expect(frequencyHz(system, `${digit}X`)).toBeCloseTo(multiple * 10.23e6, 3);
  }
});

it('needs the channel for GLONASS FDMA', () => {
  expect([frequencyHz('R', '1C', -7), frequencyHz('R', '2P', 6), frequencyHz('R', '1C')]).toEqual([
    1598.0625e6,
    1248.625e6,
    NaN,
  ]);
});

it('lines bands up, and has none for an unknown carrier', () => {
  expect([bandOf('C', '2I'), bandOf('E', '5Q'), bandOf('E', '7Q'), bandOf('G', '7X')]).toEqual([
    'L1',
    'L5',
    'E5b',
    undefined,
  ]);
  expect(frequencyHz('G', '7X')).toBeNaN();
});

it('ranks P(Y) first on GPS L2, and B1I before B1C', () => {
  expect(['2?', '2X', '2W', '2L'].sort((a, b) => signalRank('G', a) - signalRank('G', b))).toEqual([
    '2W',
    '2L',
    '2X',
    '2?',
  ]);
  expect(signalRank('C', '2I')).toBeLessThan(signalRank('C', '1P'));
});
