/** Bounded-variable least squares (Stark and Parker 1995), on the normal equations. */
import type { SkylineMatrix } from './skyline.js';

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

const TOLERANCE = 1e-9;
const BLOCK_TRIES = 3;

/**
 * Minimises x'Nx / 2 − r'x within the bounds. The minimum is unique, so the path to it is free: all offending unknowns
 * change sides at once (Júdice and Pires 1994), or, when that stops helping, only the last, which cannot cycle.
 * `held` is −1 for an unknown on its lower bound and 1 on its upper: a first guess going in, the answer coming out.
 */
export function solveBounded(
  normal: SkylineMatrix,
  right: Float64Array,
  { lower, upper }: Bounds,
  held = new Int8Array(right.length),
): Float64Array {
  let factor: SkylineMatrix | undefined;
  let fewest = Infinity;
  let tries = BLOCK_TRIES;
  for (let round = 0; round < 100 + 10 * right.length; round++) {
    const onBound = right.map((_, i) => (held[i] < 0 ? lower[i] : held[i] > 0 ? upper[i] : 0));
    const pull = normal.times(onBound);
    factor = normal.factor(held, factor);
    const x = factor.solve(right.map((value, i) => (held[i] ? onBound[i] : value - pull[i])));
    const fitted = normal.times(x);
    const offending = [...x.keys()].filter((i) =>
      held[i]
        ? held[i] * (fitted[i] - right[i]) > TOLERANCE * (1 + Math.abs(right[i]))
        : x[i] < lower[i] - TOLERANCE || x[i] > upper[i] + TOLERANCE,
    );
    if (offending.length === 0) return x.map((value, i) => Math.min(upper[i], Math.max(lower[i], value)));
    tries = offending.length < fewest ? BLOCK_TRIES : tries - 1;
    fewest = Math.min(fewest, offending.length);
    for (const i of tries >= 0 ? offending : offending.slice(-1)) held[i] = held[i] ? 0 : x[i] < lower[i] ? -1 : 1;
  }
  throw new Error('The bounded least-squares solution did not settle.');
}
