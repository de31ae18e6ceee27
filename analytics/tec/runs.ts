/** Reads a station-day's file by its runs of rows. Reading the satellite's name in every row would double the time. */
import { readRows, scanNumbers } from '../../ingest/lake/parquet.js';
import { firstFrom } from './rays.js';

export interface Run {
  satellite: string;
  first: number;
  count: number;
}

export function listRuns<R extends Run>(from: string, columns: string): Promise<R[]> {
  return readRows<R>(`
    SELECT ${columns}, min(file_row_number)::INTEGER AS first, count(*)::INTEGER AS count
    FROM ${from} GROUP BY ALL ORDER BY first`);
}

/** Hands `take` each run's rows, a part at a time. */
export async function scanRuns<R extends Run>(
  from: string,
  runs: R[],
  expressions: string[],
  take: (run: R, columns: Float64Array[], start: number, end: number) => void,
): Promise<void> {
  const firsts = runs.map(({ first }) => first);
  await scanNumbers([...expressions, 'file_row_number'], from, (columns, rows) => {
    const numbers = columns[expressions.length];
    for (let start = 0, end = 0; start < rows; start = end) {
      const run = runs[firstFrom(firsts, numbers[start] + 1) - 1];
      const after = run.first + run.count;
      if (numbers[start] >= after) throw new Error(`The rows of ${run.satellite} in ${from} are out of order.`);
      while (end < rows && numbers[end] < after) end++;
      take(run, columns, start, end);
    }
  });
}
