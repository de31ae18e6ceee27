/** The lake's files are sorted by satellite and signal, so they are read a run of rows at a time. */
import { readGroups, type RowGroup } from './file.js';
import type { OrderedTable } from './foreign.js';

/** A run that spans row groups comes in several parts. */
export interface RunPart {
  group: RowGroup;
  start: number;
  end: number;
  /** A text column's value in the part's first row. */
  text(name: string): string;
}

function endOfRun(values: Float64Array, start: number, limit: number): number {
  let end = start + 1;
  while (end < limit && values[end] === values[start]) end++;
  return end;
}

/** Rows in which the `keys` columns stay the same. With a null key each row is a run. */
export function* readRuns(path: string, table: OrderedTable, keys: string[]): Generator<RunPart> {
  for (const group of readGroups(path, table)) {
    const ends = keys.map(() => 0);
    for (let start = 0; start < group.length; start = Math.min(...ends)) {
      for (const [at, key] of keys.entries()) {
        if (ends[at] === start) ends[at] = endOfRun(group.column(key), start, group.length);
      }
      const first = start;
      yield { group, start, end: Math.min(...ends), text: (name) => textAt(group, name, first) };
    }
  }
}

/** Empty for null. */
export function textAt(group: RowGroup, name: string, row: number): string {
  return group.labels(name)[group.column(name)[row]] ?? '';
}
