import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { Bootstrap } from '../../../src/base/statistics/bootstrap.js';

const TRIALS = 1000;

/** With a mean of 1. At σ = 2 one station in 16 typically holds half of the total, as with real slip counts. */
const logNormal = (random: Random, sigma: number): number => Math.exp(sigma * random.normal() - sigma ** 2 / 2);

/** Each gives a station's numerator and denominator, whose expectations have the ratio 2. */
const mean = (random: Random): number[] => {
  const samples = random.between(0.5, 1.5);
  return [samples * (2 + random.normal()), samples];
};
const density = (sigma: number) => (random: Random) => [2 * logNormal(random, sigma), 1];
const ratio = (sigma: number) => (random: Random) => {
  const background = logNormal(random, sigma);
  return [2 * background * logNormal(random, 0.5), background * logNormal(random, 0.5)];
};

function coveragePercent(station: (random: Random) => number[], scale: 'linear' | 'log', stations: number): number {
  const [random, bootstrap] = [new Random(`coverage ${stations}`), new Bootstrap(1000, 1)];
  let covered = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const drawn = Array.from({ length: stations }, () => station(random));
    const columns = [0, 1].map((at) => drawn.map((totals) => totals[at]));
    const { low, high } = bootstrap.interval(columns, ([over, under]) => over / under, scale);
    if (low <= 2 && 2 <= high) covered++;
  }
  return (100 * covered) / TRIALS;
}

// A skewed density rests on rare bad stations that a small network may lack, so no resampling reaches 95%.
describe.each([
  ['a weighted mean', mean, 'linear', 93],
  ['a ratio over stations that differ by a factor of e', ratio(1), 'log', 91],
  ['a ratio over stations that differ by a factor of e²', ratio(2), 'log', 91],
  ['a density over stations that differ by a factor of e', density(1), 'log', 86],
  ['a density over stations that differ by a factor of e²', density(2), 'log', 73],
] as const)('the 95%% interval of %s', (_, station, scale, minPercent) => {
  test.each([3, 5, 10, 30])(`holds the truth in ${minPercent} to 98 of 100 networks of %i stations`, (stations) => {
    const percent = coveragePercent(station, scale, stations);
    expect(percent).toBeGreaterThanOrEqual(minPercent);
    expect(percent).toBeLessThanOrEqual(98);
  });
});

test("three equal stations get Student's interval", () => {
  // The mean is 2, its standard error 1/√3, and t for two degrees of freedom 4.303.
  const columns = [
    [1, 2, 3],
    [1, 1, 1],
  ];
  const { low, high } = new Bootstrap(1000, 1).interval(columns, ([total, count]) => total / count);
  expect(low).toBeCloseTo(2 - 4.303 / Math.sqrt(3), 3);
  expect(high).toBeCloseTo(2 + 4.303 / Math.sqrt(3), 3);
});
