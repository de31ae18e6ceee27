/**
 * Regression trees grown on histograms (as in Ke et al. 2017), for the forest and for boosting. Those of
 * ml-random-forest sort the samples at every node, and take 0.7 s each on a tenth of two years' hourly data.
 */
import type { Random } from '../../base/random.js';

const BINS = 32;

/** A leaf's value, or a split: feature, threshold, at or below, above. */
export type Tree = number | [feature: number, threshold: number, low: Tree, high: Tree];

export function treeValue(tree: Tree, features: ArrayLike<number>): number {
  while (typeof tree !== 'number') tree = features[tree[0]] <= tree[1] ? tree[2] : tree[3];
  return tree;
}

export interface Growth {
  depth: number;
  leastInLeaf: number;
  /** The share of the features tried at each split. */
  featureShare: number;
}

function addUp(
  samples: Int32Array,
  targets: Float64Array,
  bins: Uint8Array,
  sums: Float64Array,
  counts: Int32Array,
): void {
  for (let at = 0; at < samples.length; at++) {
    const sample = samples[at];
    const bin = bins[sample];
    sums[bin] += targets[sample];
    counts[bin]++;
  }
}

/** The samples at or below `bin`, and those above, each in their order. */
function divide(samples: Int32Array, bins: Uint8Array, bin: number): Int32Array[] {
  const sides = new Int32Array(samples.length);
  let [low, high] = [0, samples.length];
  for (let at = 0; at < samples.length; at++) sides[bins[samples[at]] <= bin ? low++ : --high] = samples[at];
  return [sides.subarray(0, low), sides.subarray(low).reverse()];
}

export class TreeGrower {
  /** By feature: the upper edge of each bin but the last, and each sample's bin. */
  private readonly edges: Float64Array[];
  private readonly bins: Uint8Array[];

  constructor(
    rows: Float64Array[],
    private readonly random: Random,
  ) {
    const columns = Array.from(rows[0], (_, feature) => Float64Array.from(rows, (row) => row[feature]));
    this.edges = columns.map((column) => {
      const sorted = column.toSorted();
      return new Float64Array(BINS - 1).map((_, bin) => sorted[Math.floor(((bin + 1) * sorted.length) / BINS)]);
    });
    this.bins = columns.map((column, feature) =>
      Uint8Array.from(column, (value) => (this.edges[feature].findIndex((edge) => value <= edge) + BINS) % BINS),
    );
  }

  /** On `count` samples drawn with replacement. */
  grow(targets: Float64Array, count: number, growth: Growth): Tree {
    const samples = new Int32Array(count).map(() => Math.floor(this.random.uniform() * targets.length)).sort();
    return this.branch(samples, targets, growth, growth.depth);
  }

  private branch(samples: Int32Array, targets: Float64Array, growth: Growth, depth: number): Tree {
    const total = samples.reduce((sum, sample) => sum + targets[sample], 0);
    const split =
      depth > 0 && samples.length >= 2 * growth.leastInLeaf && this.bestSplit(samples, targets, total, growth);
    if (!split) return total / samples.length;
    const [low, high] = divide(samples, this.bins[split.feature], split.bin).map((side) =>
      this.branch(side, targets, growth, depth - 1),
    );
    return [split.feature, this.edges[split.feature][split.bin], low, high];
  }

  /** The split that lowers the sum of squares most. */
  private bestSplit(
    samples: Int32Array,
    targets: Float64Array,
    total: number,
    growth: Growth,
  ): { feature: number; bin: number } | undefined {
    const [sums, counts] = [new Float64Array(BINS), new Int32Array(BINS)];
    let [best, bestGain] = [undefined as { feature: number; bin: number } | undefined, total ** 2 / samples.length];
    this.bins.forEach((bins, feature) => {
      if (this.random.uniform() >= growth.featureShare) return;
      addUp(samples, targets, bins, sums.fill(0), counts.fill(0));
      for (let bin = 0, sum = 0, count = 0; bin < BINS - 1; bin++) {
        sum += sums[bin];
        count += counts[bin];
        if (Math.min(count, samples.length - count) < growth.leastInLeaf) continue;
        const gain = sum ** 2 / count + (total - sum) ** 2 / (samples.length - count);
        if (gain > bestGain) [best, bestGain] = [{ feature, bin }, gain];
      }
    });
    return best;
  }
}
