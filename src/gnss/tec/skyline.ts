/**
 * Symmetric positive-definite equations, each row stored from its first non-zero column to the diagonal. Cholesky's
 * factor has the same envelope, so with unknowns in time order and the shared ones last it is a block elimination.
 */
export class SkylineMatrix {
  /** Entry (row, column) is at `origin[row] + column`. */
  private readonly origin: Int32Array;
  private readonly values: Float64Array;

  constructor(readonly first: Int32Array) {
    this.origin = new Int32Array(first.length);
    let size = 0;
    for (let row = 0; row < first.length; row++) {
      this.origin[row] = size - first[row];
      size += row - first[row] + 1;
    }
    this.values = new Float64Array(size);
  }

  /** Adds to the entry and its mirror image. */
  add(a: number, b: number, value: number): void {
    this.values[a > b ? this.origin[a] + b : this.origin[b] + a] += value;
  }

  times(x: Float64Array): Float64Array {
    const { first, origin, values } = this;
    const product = new Float64Array(x.length);
    for (let row = 0; row < x.length; row++) {
      let sum = values[origin[row] + row] * x[row];
      for (let column = first[row]; column < row; column++) {
        sum += values[origin[row] + column] * x[column];
        product[column] += values[origin[row] + column] * x[row];
      }
      product[row] += sum;
    }
    return product;
  }

  /** The lower Cholesky factor, with the rows and columns of `held` unknowns replaced by the identity's. */
  factor(held?: Int8Array, result = new SkylineMatrix(this.first)): SkylineMatrix {
    const { first, origin, values } = this;
    const lower = result.values.fill(0);
    for (let row = 0; row < first.length; row++) {
      const at = origin[row];
      if (held?.[row]) {
        lower[at + row] = 1;
        continue;
      }
      for (let column = first[row]; column <= row; column++) {
        if (held?.[column]) continue;
        const other = origin[column];
        let sum = values[at + column];
        for (let k = Math.max(first[row], first[column]); k < column; k++) sum -= lower[at + k] * lower[other + k];
        // An unknown that the others determine to rounding error keeps a tiny pivot, and so a huge variance.
        if (column === row) lower[at + row] = Math.sqrt(Math.max(sum, 1e-13 * values[at + row]));
        else lower[at + column] = sum / lower[other + column];
      }
    }
    return result;
  }

  /** On a factor: the solution of the equations it came from. */
  solve(right: Float64Array): Float64Array {
    const { first, origin, values } = this;
    const x = right.slice();
    for (let row = 0; row < x.length; row++) {
      let sum = x[row];
      for (let column = first[row]; column < row; column++) sum -= values[origin[row] + column] * x[column];
      x[row] = sum / values[origin[row] + row];
    }
    for (let row = x.length - 1; row >= 0; row--) {
      const value = (x[row] /= values[origin[row] + row]);
      for (let column = first[row]; column < row; column++) x[column] -= values[origin[row] + column] * value;
    }
    return x;
  }

  /** On a factor: an unknown's variance if all from `split` on were known, and what not knowing them adds. */
  variance(unknown: number, split: number): [own: number, shared: number] {
    const { first, origin, values } = this;
    const columns: number[] = [];
    const solved: number[] = [];
    const parts: [number, number] = [0, 0];
    for (let row = unknown; row < first.length; row++) {
      let sum = row === unknown ? 1 : 0;
      for (let k = columns.length - 1; k >= 0 && columns[k] >= first[row]; k--) {
        sum -= values[origin[row] + columns[k]] * solved[k];
      }
      if (sum === 0) continue;
      const value = sum / values[origin[row] + row];
      columns.push(row);
      solved.push(value);
      parts[row < split ? 0 : 1] += value * value;
    }
    return parts;
  }
}
