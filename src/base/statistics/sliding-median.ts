/** The median of a window that values enter and leave, kept in order. NaN is passed over. */
export class SlidingMedian {
  private readonly sorted: Float64Array;
  private count = 0;

  constructor(capacity: number) {
    this.sorted = new Float64Array(capacity);
  }

  add(value: number): void {
    if (Number.isNaN(value)) return;
    const { sorted } = this;
    let at = this.count++;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }

  /** Of a value that was added. */
  remove(value: number): void {
    if (Number.isNaN(value)) return;
    const { sorted } = this;
    const last = --this.count;
    let at = 0;
    while (sorted[at] < value) at++;
    for (; at < last; at++) sorted[at] = sorted[at + 1];
  }

  /** NaN while empty. */
  get median(): number {
    const { sorted, count } = this;
    return count > 0 ? (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2 : NaN;
  }
}
