/** Order statistics on the first `count` of a scratch array, which they reorder. */

/** The upper median, by Hoare's selection. */
export function upperMedian(values: Float64Array, count: number): number {
  const middle = count >> 1;
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = values[middle];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < middle) low = left;
    if (middle < left) high = right;
  }
  return values[middle];
}

const SIGMAS_PER_MEDIAN = 1.4826;
const OUTLIER_SIGMAS = 4;

/** The root mean square of absolute residuals, without those that their median shows to be outliers. */
export function robustSigma(sizes: Float64Array, count: number): number {
  const limit = OUTLIER_SIGMAS * SIGMAS_PER_MEDIAN * upperMedian(sizes, count);
  let squares = 0;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    if (sizes[at] > limit) continue;
    squares += sizes[at] * sizes[at];
    kept++;
  }
  return Math.sqrt(squares / kept);
}
