/** What a published site stores, and how a page gets its answers from that. Runs in the browser too. */
import type { Result, Row, Value } from '../../analytics/engine/results/table.js';
import type { Ask, Request } from '../figure.js';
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

export function keyOf({ analysis, flags }: Request): string {
  return JSON.stringify([analysis, ...Object.entries(flags).sort().flat()]);
}

type Packed = Record<string, Value[]>;

/** JSON with tables by column, which compresses several times better. */
export function pack(stored: Stored): string {
  const byColumn = (rows: Row[]): Packed =>
    Object.fromEntries(Object.keys(rows[0] ?? {}).map((name) => [name, rows.map((row) => row[name])]));
  return JSON.stringify({
    ...stored,
    ...('rows' in stored && { rows: byColumn(stored.rows) }),
    ...('cells' in stored && { cells: byColumn(stored.cells) }),
  });
}

export function unpack(text: string): Stored {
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
  return stored as unknown as Stored;
}

const MAX_FILES_HELD = 12;

/** Answers exactly or refuses; it never offers the numbers of other filters. */
export function publishedAsk({ answers, cubes }: Files, read: (name: string) => Promise<string>): Ask {
  const held = new Map<string, Promise<Stored>>();
  const load = (name: string): Promise<Stored> => {
    const stored = held.get(name) ?? read(name).then(unpack);
    held.delete(name);
    held.set(name, stored);
    stored.catch(() => held.delete(name));
    if (held.size > MAX_FILES_HELD) held.delete(held.keys().next().value!);
    return stored;
  };
  return async (request) => {
    const slice = sliceOf(request);
    const cube = slice && cubes[keyOf(slice.whole)];
    if (cube) return sumCube((await load(cube)) as Cube, slice);
    const name = answers[keyOf(request)];
    if (!name) throw new Error(NOT_PUBLISHED);
    const stored = await load(name);
    if ('error' in stored) throw Object.assign(new Error(stored.error), { name: 'Refusal' });
    return stored as Result;
  };
}
