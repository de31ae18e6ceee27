/**
 * Reads what `../file.ts` wrote, and nothing else, straight into typed arrays. Through DuckDB the same rows cost several
 * times the CPU, and every worker would have to start it.
 */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { messageOf } from '../../../base/errors.js';
import { GROUP_ROWS, MAGIC, WRITER } from '../file.js';
import { decodeChunk, SLACK_BYTES } from './chunk.js';
import { Cursor, type Thrift } from './cursor.js';

/** Values are numbers as the writer takes them: see `Values`. */
export interface RowGroup {
  length: number;
  /** Decoded when first asked for. It lasts until the next group. */
  column(name: string): Float64Array;
  /** Whether the column is null throughout, without decoding it. */
  isEmpty(name: string): boolean;
  /** A text column's texts, by the numbers that `column` gives. A text keeps its number throughout the file. */
  labels(name: string): string[];
}

/** Fresh memory costs page faults, so a thread keeps its arrays from one file to the next. */
const spare: Float64Array[] = [];

class ParquetReader {
  readonly groups: Thrift[][];
  private readonly divisors = new Map<string, number>();
  private readonly texts = new Map<string, { labels: string[]; places: Map<string, number> }>();
  private readonly held = new Map<string, Float64Array>();

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {
    this.groups = this.guarded(() => {
      const { size } = fstatSync(descriptor);
      const tail = this.read(size - 8, 8);
      if (!MAGIC.equals(tail.subarray(4))) throw new Error('it does not end as Parquet does');
      const footer = this.read(size - 8 - tail.readUInt32LE(), tail.readUInt32LE());
      if (!footer.includes(WRITER)) throw new Error('another program has rewritten it');
      const [, schema, , groups] = new Cursor(footer).struct() as Thrift[][][];
      for (const [, , , name, , , scale = 0] of schema) this.divisors.set(String(name), 10 ** (scale as number));
      return groups;
    });
  }

  /** The group before must no longer be used. */
  open([chunks, , rows]: Thrift[]): RowGroup {
    this.release();
    const length = rows as number;
    const described = new Map((chunks as Thrift[][][]).map(([, , about]) => [String(about[2]), about]));
    const about = (name: string): Thrift[] => described.get(name) ?? this.fail(`it has no column ${name}`);
    const column = (name: string): Float64Array => this.held.get(name) ?? this.decode(name, about(name), length);
    const labels = (name: string): string[] => {
      // Decoding is what finds this group's texts.
      column(name);
      return this.textsOf(name).labels;
    };
    return { length, column, labels, isEmpty: (name) => (about(name)[11] as number[])[2] === length };
  }

  release(): void {
    for (const { buffer } of this.held.values()) spare.push(new Float64Array(buffer));
    this.held.clear();
  }

  private decode(name: string, about: Thrift[], length: number): Float64Array {
    const [physical, , , codec, , , storedBytes, , dataAt, , dictionaryAt] = about as number[];
    const { labels, places } = this.textsOf(name);
    const placeOf = (text: string): number => places.get(text) ?? places.set(text, labels.push(text) - 1).size - 1;
    const type = { physical, codec, divisor: this.divisors.get(name)!, placeOf };
    const values = (spare.pop() ?? new Float64Array(GROUP_ROWS)).subarray(0, length);
    this.guarded(() => decodeChunk(this.read(dictionaryAt ?? dataAt, storedBytes), type, values));
    this.held.set(name, values);
    return values;
  }

  private textsOf(name: string): { labels: string[]; places: Map<string, number> } {
    return this.texts.get(name) ?? this.texts.set(name, { labels: [], places: new Map() }).get(name)!;
  }

  private read(position: number, count: number): Buffer {
    const bytes = Buffer.allocUnsafe(position < 0 ? 0 : count + SLACK_BYTES).subarray(0, count);
    if (position < 0 || readSync(this.descriptor, bytes, 0, count, position) < count) throw new Error('it ends early');
    return bytes;
  }

  private guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      return this.fail(messageOf(cause), cause);
    }
  }

  private fail(reason: string, cause?: unknown): never {
    throw new Error(`${this.path} is damaged: ${reason}.`, { cause });
  }
}

export function* readGroups(path: string): Generator<RowGroup> {
  const descriptor = openSync(path, 'r');
  try {
    const reader = new ParquetReader(path, descriptor);
    for (const group of reader.groups) yield reader.open(group);
    reader.release();
  } finally {
    closeSync(descriptor);
  }
}
