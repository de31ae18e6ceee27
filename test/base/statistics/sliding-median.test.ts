import { expect, test } from 'vitest';
import { SlidingMedian } from '../../../src/base/statistics/sliding-median.js';

test('a window of three follows a step, with ties and a gap', () => {
  const [values, window] = [[5, 1, 1, 9, NaN, 7, 8, 8], new SlidingMedian(3)];
  expect(window.median).toBeNaN();
  const medians = values.map((value, at) => {
    if (at >= 3) window.remove(values[at - 3]);
    window.add(value);
    return window.median;
  });
  expect(medians).toEqual([5, 3, 1, 1, 5, 8, 7.5, 8]);
});
