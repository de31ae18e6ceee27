/** Ridge regression on standardised features. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

export interface Linear {
  means: number[];
  /** Zero for a feature that was constant or absent in training. */
  scales: number[];
  weights: number[];
  intercept: number;
}

/** In effect this many samples' worth of belief that a weight is zero. */
const RIDGE = 3;

/** A missing feature stands at its training mean. */
export function standardise({ means, scales }: Pick<Linear, 'means' | 'scales'>, features: number[]): Float64Array {
  return Float64Array.from(features, (value, at) => (value - means[at]) * scales[at] || 0);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** `importance` weighs each sample's squared error. */
export function fitLinear(rows: number[][], targets: number[], importance: number[]): Linear {
  const width = rows[0].length;
  const [means, scales]: number[][] = [[], []];
  for (let at = 0; at < width; at++) {
    const values = rows.map((row) => row[at]).filter((value) => !Number.isNaN(value));
    const mean = values.reduce((total, value) => total + value, 0) / values.length || 0;
    const deviation = Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length);
    means.push(mean);
    scales.push(deviation > 1e-9 ? 1 / deviation : 0);
  }
  const normal = Array.from({ length: width + 1 }, () => new Float64Array(width + 1));
  const right = new Float64Array(width + 1);
  const x = new Float64Array(width + 1).fill(1);
  rows.forEach((row, sample) => {
    x.set(standardise({ means, scales }, row));
    for (let i = 0; i <= width; i++) {
      const [line, weighted] = [normal[i], x[i] * importance[sample]];
      right[i] += weighted * targets[sample];
      for (let j = 0; j <= i; j++) line[j] += weighted * x[j];
    }
  });
  const matrix = new Matrix(
    normal.map((line, i) =>
      Array.from(line, (value, j) => (j <= i ? value : normal[j][i]) + (i === j && i < width ? RIDGE : 0)),
    ),
  );
  const weights = new CholeskyDecomposition(matrix).solve(Matrix.columnVector([...right])).to1DArray();
  return { means, scales, intercept: weights.pop()!, weights };
}
