import quadprog from 'quadprog';
import { expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { solveBounded } from '../../../src/gnss/tec/bounded.js';
import { SkylineMatrix } from '../../../src/gnss/tec/skyline.js';

/** quadprog counts from 1. */
const fromOne = (values) => [undefined, ...values];

it("agrees with quadprog's dual method on random bounded problems", () => {
  const random = new Random('bounded');
  let onBounds = 0;
  for (let trial = 0; trial < 300; trial++) {
    const size = 2 + (trial % 24);
    const dense = Array.from({ length: size }, () => Array(size).fill(0));
    // A band, with the last unknown shared by every row.
    const normal = new SkylineMatrix(Int32Array.from(dense, (_, i) => (i === size - 1 ? 0 : Math.max(0, i - 4))));
    const right = new Float64Array(size);
    for (let row = 0; row < 2 * size; row++) {
      const columns = [...dense.keys()].filter((i) => i === size - 1 || (i >= row % size && i <= (row % size) + 4));
      const [values, observed] = [columns.map(() => random.between(-1, 1)), random.between(-5, 5)];
      columns.forEach((a, i) => {
        right[a] += values[i] * observed;
        columns.forEach((b, k) => {
          dense[a][b] += values[i] * values[k];
          if (b <= a) normal.add(a, b, values[i] * values[k]);
        });
      });
    }
    const lower = right.map(() => (random.uniform() < 0.6 ? random.between(-1, 0) : -Infinity));
    const upper = right.map((_, i) => (i === 0 || random.uniform() < 0.6 ? random.between(0.1, 1) : Infinity));
    const limits = [...dense.keys()]
      .flatMap((i) => [
        { i, sign: 1, at: lower[i] },
        { i, sign: -1, at: -upper[i] },
      ])
      .filter(({ at }) => Number.isFinite(at));
    const { solution } = quadprog.solveQP(
      fromOne(dense.map(fromOne)),
      fromOne(right),
      fromOne(dense.map((_, row) => fromOne(limits.map(({ i, sign }) => (i === row ? sign : 0))))),
      fromOne(limits.map(({ at }) => at)),
    );
    solveBounded(normal, right, { lower, upper }).forEach((value, i) => {
      expect(value).toBeCloseTo(solution[i + 1], 6);
      onBounds += Number(value === lower[i] || value === upper[i]);
    });
  }
  expect(onBounds).toBeGreaterThan(500);
});

it('splits a variance into its own and its shared part', () => {
  const normal = new SkylineMatrix(Int32Array.of(0, 0));
  normal.add(0, 0, 4);
  normal.add(1, 0, 2);
  normal.add(1, 1, 3);
  // The inverse of [[4, 2], [2, 3]] starts with 3/8, and would with 1/4 if the second unknown were known.
  const [own, shared] = normal.factor().variance(0, 1);
  expect(own).toBeCloseTo(1 / 4, 12);
  expect(shared).toBeCloseTo(1 / 8, 12);
});
