/**
 * Support-vector regression with a Gaussian kernel. An exact solver needs the square of the samples in time, so the
 * kernel is approximated by random Fourier features (Rahimi and Recht 2007) and the dual solved one coordinate at a
 * time (Ho and Lin 2012).
 */
import { Random } from '../../base/random.js';

const WAVES = 256;
const PASSES = 12;
const COST = 0.1;
/** Errors under this, in units of the recent scatter, cost nothing. */
const EPSILON = 0.2;
const SEED = 'support vectors';

/** Apart from the linear model's, which V8 compiles for plain arrays too and so runs at half the speed. */
function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** The waves follow from the seed, so a saved model needs only its weights. */
export function waveFeatures(width: number): (features: Float64Array) => Float64Array {
  const random = new Random(SEED);
  const directions = Array.from({ length: WAVES }, () =>
    new Float64Array(width).map(() => random.normal() / Math.sqrt(width)),
  );
  const phases = directions.map(() => 2 * Math.PI * random.uniform());
  return (features) =>
    new Float64Array(WAVES).map((_, at) => Math.sqrt(2 / WAVES) * Math.cos(dot(directions[at], features) + phases[at]));
}

export function fitSupportVectors(rows: Float64Array[], targets: Float64Array): number[] {
  const waves = rows.map(waveFeatures(rows[0].length));
  const norms = waves.map((wave) => dot(wave, wave));
  const [weights, duals] = [new Float64Array(WAVES), new Float64Array(rows.length)];
  const random = new Random(SEED);
  for (let step = 0; step < PASSES * rows.length; step++) {
    const sample = Math.floor(random.uniform() * rows.length);
    const wave = waves[sample];
    const free = duals[sample] + (targets[sample] - dot(weights, wave)) / norms[sample];
    const shrunk = Math.sign(free) * Math.max(0, Math.abs(free) - EPSILON / norms[sample]);
    const change = Math.max(-COST, Math.min(COST, shrunk)) - duals[sample];
    if (change === 0) continue;
    duals[sample] += change;
    for (let at = 0; at < WAVES; at++) weights[at] += change * wave[at];
  }
  return [...weights];
}
