/**
 * The models. TEC is mostly linear in its own past, and trees cannot follow it outside the range they were trained on,
 * so the three non-linear ones learn what the linear model leaves, in units of the recent scatter.
 */
import { Random } from '../../base/random.js';
import type { Example } from './features.js';
import { dot, fitLinear, standardise, type Linear } from './linear.js';
import { fitSupportVectors, waveFeatures } from './support-vectors.js';
import { TreeGrower, treeValue, type Tree } from './trees.js';

export const RULES = ['persistence', 'extrapolation', 'yesterday'] as const;
export const LEARNED = ['linear', 'random_forest', 'gradient_boosting', 'support_vectors', 'ensemble'] as const;
export type ModelName = (typeof RULES)[number] | (typeof LEARNED)[number];

/** Plain data, as it is saved. */
export interface Trained {
  linear: Linear;
  forest: Tree[];
  boosted: Tree[];
  waveWeights: number[];
}

const FOREST = { trees: 60, depth: 10, leastInLeaf: 20, featureShare: 0.3, sampleShare: 0.6 };
const BOOSTING = { trees: 200, depth: 5, leastInLeaf: 40, featureShare: 0.4, sampleShare: 0.5, rate: 0.03 };

export function train(examples: Example[]): Trained {
  // Weighing by the inverse of the scatter keeps a few months of high TEC from deciding everything.
  const meanScale = examples.reduce((total, { scaleTecu }) => total + scaleTecu, 0) / examples.length;
  const linear = fitLinear(
    examples.map(({ features }) => features),
    examples.map(({ targetTecu }) => targetTecu),
    examples.map(({ scaleTecu }) => meanScale / scaleTecu),
  );
  const rows = examples.map(({ features }) => standardise(linear, features));
  const left = Float64Array.from(
    examples,
    (each, at) => (each.targetTecu - linear.intercept - dot(linear.weights, rows[at])) / each.scaleTecu,
  );

  const grower = new TreeGrower(rows, new Random('trees'));
  const forest = Array.from({ length: FOREST.trees }, () =>
    grower.grow(left, Math.ceil(FOREST.sampleShare * rows.length), FOREST),
  );
  const remaining = left.slice();
  const boosted = Array.from({ length: BOOSTING.trees }, () => {
    const tree = grower.grow(remaining, Math.ceil(BOOSTING.sampleShare * rows.length), BOOSTING);
    rows.forEach((row, at) => (remaining[at] -= BOOSTING.rate * treeValue(tree, row)));
    return tree;
  });
  return { linear, forest, boosted, waveWeights: fitSupportVectors(rows, left) };
}

export type Forecasts = Partial<Record<ModelName, number>>;

/** Every model's forecast for an example; without training, only the rules'. None is below zero. */
export function forecaster(trained: Trained | undefined): (example: Example) => Forecasts {
  const waves = waveFeatures(trained?.linear.weights.length ?? 1);
  const learned = ({ linear, forest, boosted, waveWeights }: Trained, { features, scaleTecu }: Example): Forecasts => {
    const row = standardise(linear, features);
    const base = linear.intercept + dot(linear.weights, row);
    const total = (trees: Tree[]): number => trees.reduce<number>((sum, tree) => sum + treeValue(tree, row), 0);
    const rests = [total(forest) / forest.length, BOOSTING.rate * total(boosted), dot(waveWeights, waves(row))];
    const [random_forest, gradient_boosting, support_vectors] = rests.map((rest) => base + rest * scaleTecu);
    const ensemble = (random_forest + gradient_boosting + support_vectors) / 3;
    return { linear: base, random_forest, gradient_boosting, support_vectors, ensemble };
  };
  return (example) => {
    const all = Object.entries({ ...example.rules, ...(trained && learned(trained, example)) });
    return Object.fromEntries(all.map(([name, tecu]) => [name, Math.max(0, tecu)]));
  };
}
