/** What a published site stores, and how a page gets its answers from that. Runs in the browser too. */
import { UsageError } from '../../base/errors.js';
import { noted, type Note } from '../../base/notes.js';
import type { Result, Row, Value } from '../../analytics/engine/results/table.js';
import { keyOf, memoize, type Source } from '../ask.js';
import type { Choices } from '../view.js';
import { sliceOf, sumCube, type Cube } from './cube.js';

/** Requests, by `keyOf`, with the names of their files. */
export type Files = Record<'answers' | 'cubes', Record<string, string>>;

export interface Contents extends Files {
  choices: Choices;
  /** The query of the view that a bare address shows. */
  opening: string;
}

export type Stored = Result | Cube | { error: string };

export const NOT_PUBLISHED =
  'This site does not hold it for this choice of filters. Change fewer of them at once, or go back to the Overview.';

type Packed = Record<string, Value[]>;

/** JSON with tables by column, which compresses several times better. `notes` repeats `noteDetails`, and is left out. */
export function pack(stored: Stored): string {
  const byColumn = (rows: Row[]): Packed =>
    Object.fromEntries(Object.keys(rows[0] ?? {}).map((name) => [name, rows.map((row) => row[name])]));
  return JSON.stringify({
    ...stored,
    notes: undefined,
    ...('rows' in stored && { rows: byColumn(stored.rows) }),
    ...('cells' in stored && { cells: byColumn(stored.cells) }),
  });
}

function unpack(text: string): Stored {
  const stored = JSON.parse(text) as Record<string, unknown>;
  for (const key of ['rows', 'cells'].filter((each) => each in stored)) {
    const columns = Object.entries(stored[key] as Packed);
    const rowAt = (_: Value, at: number): Row => {
      const row: Row = {};
      for (const [name, values] of columns) row[name] = values[at];
      return row;
    };
    stored[key] = columns[0]?.[1].map(rowAt) ?? [];
  }
  return { ...stored, ...('noteDetails' in stored && noted(stored.noteDetails as Note[])) } as Stored;
}

const MAX_FILES_HELD = 12;

/** Answers exactly or refuses; it never offers the numbers of other filters. */
export function publishedSource({ answers, cubes }: Files, read: (name: string) => Promise<string>): Source {
  const load = memoize((name: string) => read(name).then(unpack), String, MAX_FILES_HELD);
  return async (request) => {
    const slice = sliceOf(request);
    const cube = slice && cubes[keyOf(slice.whole)];
    if (cube) return sumCube((await load(cube)) as Cube, slice);
    const name = answers[keyOf(request)];
    if (!name) throw new Error(NOT_PUBLISHED);
    const stored = await load(name);
    if ('error' in stored) throw new UsageError(stored.error);
    return stored as Result;
  };
}
