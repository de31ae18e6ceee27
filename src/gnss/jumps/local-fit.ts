/** Least squares for y = value + b u (+ c v) on a handful of points, reused so that it allocates nothing. */

const MAX_POINTS = 16;

export class LocalFit {
  count = 0;
  /** At u = v = 0. */
  value = NaN;
  /** The variance of `value` over that of a point. */
  leverage = NaN;
  /** The standard deviation of the points about the fit. */
  scatter = NaN;
  private worst = 0;
  private worstSize = NaN;
  private readonly u = new Float64Array(MAX_POINTS);
  private readonly v = new Float64Array(MAX_POINTS);
  private readonly y = new Float64Array(MAX_POINTS);

  clear(): void {
    this.count = 0;
  }

  add(u: number, v: number, y: number): void {
    this.u[this.count] = u;
    this.v[this.count] = v;
    this.y[this.count++] = y;
  }

  /** Leaves out up to two points that lie more than `limit` from the fit of the others. */
  solveWithoutOutliers(terms: 2 | 3, limit: number): void {
    this.solve(terms);
    for (let dropped = 0; dropped < 2 && this.count > terms + 1; dropped++) {
      if (!(this.worstSize > limit)) return;
      const last = --this.count;
      this.u[this.worst] = this.u[last];
      this.v[this.worst] = this.v[last];
      this.y[this.worst] = this.y[last];
      this.solve(terms);
    }
  }

  /** By Gram-Schmidt: p is u less its mean, and q is v less its mean and its share of p. */
  private solve(terms: 2 | 3): void {
    const { count, u, v, y } = this;
    let meanU = 0;
    let meanV = 0;
    let meanY = 0;
    for (let n = 0; n < count; n++) {
      meanU += u[n] / count;
      meanV += v[n] / count;
      meanY += y[n] / count;
    }
    let pp = 0;
    let pv = 0;
    let vv = 0;
    let py = 0;
    let vy = 0;
    for (let n = 0; n < count; n++) {
      pp += (u[n] - meanU) ** 2;
      pv += (u[n] - meanU) * (v[n] - meanV);
      vv += (v[n] - meanV) ** 2;
      py += (u[n] - meanU) * (y[n] - meanY);
      vy += (v[n] - meanV) * (y[n] - meanY);
    }
    const share = pv / pp;
    const perQq = terms === 3 ? 1 / (vv - share * pv) : 0;
    const slope = py / pp;
    const bend = (vy - share * py) * perQq;
    const qAtZero = share * meanU - meanV;
    this.value = meanY - slope * meanU + bend * qAtZero;
    this.leverage = 1 / count + meanU ** 2 / pp + qAtZero ** 2 * perQq;

    let squares = 0;
    this.worstSize = 0;
    for (let n = 0; n < count; n++) {
      const p = u[n] - meanU;
      const q = v[n] - meanV - share * p;
      const residual = y[n] - meanY - slope * p - bend * q;
      const size = Math.abs(residual) / Math.sqrt(1 - 1 / count - (p * p) / pp - q * q * perQq);
      squares += residual * residual;
      if (size > this.worstSize) {
        this.worstSize = size;
        this.worst = n;
      }
    }
    this.scatter = Math.sqrt(squares / (count - terms));
  }
}
