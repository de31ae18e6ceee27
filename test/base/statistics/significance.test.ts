import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { fisherP, predictionTest, rankP } from '../../../src/base/statistics/significance.js';

const upTo = (count) => Array.from({ length: count }, (_, n) => n);

test('a tie counts against the value', () => {
  expect(rankP({ value: 0, references: [0, 0, 0] })).toBe(1);
  expect(rankP({ value: 2, references: [0, 2, 3, 1] })).toBe(3 / 5);
});

test('three series that each top nine references have one chance in a thousand', () => {
  expect(fisherP(upTo(3).map(() => ({ value: 9, references: upTo(9) })))).toBeCloseTo(1e-3, 12);
});

test('ranks 1 and 2 of four are matched by three of the sixteen pairs', () => {
  // The product of the ranks is at most 2 for (1, 1), (1, 2) and (2, 1).
  const references = [1, 2, 3];
  expect(fisherP([4, 2.5].map((value) => ({ value, references })))).toBeCloseTo(3 / 16, 12);
});

test('with no effect, 40 sparse series reach 5% no more often than that', () => {
  const random = new Random('sparse');
  const draw = () => (random.uniform() < 0.2 ? random.uniform() : 0);
  const chances = upTo(1000).map(() =>
    fisherP(upTo(40).map(() => ({ value: draw(), references: upTo(20).map(draw) }))),
  );
  const share = chances.filter((p) => p <= 0.05).length / chances.length;
  expect(share).toBeGreaterThan(0.03);
  expect(share).toBeLessThan(0.07);
});

test("references that scatter far more than the prior give Student's prediction interval", () => {
  // Mean 3, variance 2.5, so the error of a new value is √3; t(0.975, 4) = 2.7764.
  const { p, reach } = predictionTest({ value: 3 + 2.7764 * Math.sqrt(3), references: [1, 2, 3, 4, 5] }, 1e-6);
  expect(p).toBeCloseTo(0.025, 4);
  expect(reach).toBeCloseTo(2.7764 * Math.sqrt(3), 3);
});

test('references that agree exactly do not make a small step certain', () => {
  // The variance is 10 / 12 of the prior's, with 12 degrees of freedom; t(0.95, 12) = 1.7823.
  const value = 1.7823 * Math.sqrt((10 / 12) * (4 / 3));
  expect(predictionTest({ value, references: [0, 0, 0] }, 1).p).toBeCloseTo(0.05, 4);
});
