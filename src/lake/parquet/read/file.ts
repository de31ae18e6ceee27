/** Reads what `../file.ts` wrote straight into typed arrays. Any other Parquet file is first converted to that. */
import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../base/errors.js';
import { damageError } from '../../damage.js';
import { GROUP_ROWS, MAGIC, WRITER } from '../file.js';
import { decodeChunk, SLACK_BYTES } from './chunk.js';
import { Cursor, type Thrift } from './cursor.js';
import { convertForeign, type OrderedTable } from './foreign.js';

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

/**
 * A program may copy our name along with the rows, so the footer must also have our shape: other writers give the
 * offsets of row groups or chunks, or further statistics, which ours leaves out.
 */
function isOwn([, , , groups, , createdBy]: Thrift[]): boolean {
  const isOwnChunk = ([, offset, about, ...more]: Thrift[]): boolean =>
    offset === 0 && (about as Thrift[]).length === 12 && more.length === 0;
  const isOwnGroup = (group: Thrift[]): boolean => group.length === 3 && (group[0] as Thrift[][]).every(isOwnChunk);
  return String(createdBy).startsWith(WRITER) && (groups as Thrift[][]).every(isOwnGroup);
}

class ParquetReader {
  private readonly divisors = new Map<string, number>();
  private readonly texts = new Map<string, { labels: string[]; places: Map<string, number> }>();
  private readonly held = new Map<string, Float64Array>();

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {}

  /** The footer's bytes; undefined for a file that does not end as Parquet does. */
  footer(): Buffer | undefined {
    const { size } = fstatSync(this.descriptor);
    const tail = size < 8 ? undefined : this.read(size - 8, 8);
    if (!tail || !MAGIC.equals(tail.subarray(4)) || tail.readUInt32LE() > size - 8) return undefined;
    return this.read(size - 8 - tail.readUInt32LE(), tail.readUInt32LE());
  }

  /** Undefined for a footer that is not ours. Whether such a file is damaged is for DuckDB to say. */
  ownGroups(): Thrift[][] | undefined {
    try {
      const footer = new Cursor(this.footer()!).struct();
      const [, schema, , groups] = footer as Thrift[][][];
      for (const [, , , name, , , scale = 0] of schema) this.divisors.set(String(name), 10 ** (scale as number));
      return isOwn(footer) ? groups : undefined;
    } catch {
      return undefined;
    }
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
    try {
      decodeChunk(this.read(dictionaryAt ?? dataAt, storedBytes), type, values);
    } catch (cause) {
      this.fail(messageOf(cause), cause);
    }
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

  private fail(reason: string, cause?: unknown): never {
    throw damageError(this.path, reason, cause);
  }
}

/** The keys and values in a file's footer; undefined for a file that does not end as Parquet does. */
export function footerPairs(path: string): Map<string, string> | undefined {
  const descriptor = openSync(path, 'r');
  let footer: Buffer | undefined;
  try {
    footer = new ParquetReader(path, descriptor).footer();
    const pairs = (footer && new Cursor(footer).struct()[4]) as Thrift[][] | undefined;
    return footer && new Map(pairs?.map(([key, value]) => [String(key), String(value)]));
  } catch (error) {
    // Another writer's footer may use parts of Thrift that ours does not.
    if (footer) return new Map();
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Returns false, having yielded nothing, for a file that is not ours. */
function* readOwn(path: string): Generator<RowGroup, boolean> {
  const descriptor = openSync(path, 'r');
  try {
    const reader = new ParquetReader(path, descriptor);
    const groups = reader.ownGroups();
    for (const group of groups ?? []) yield reader.open(group);
    reader.release();
    return groups !== undefined;
  } finally {
    closeSync(descriptor);
  }
}

export function* readGroups(path: string, table: OrderedTable): Generator<RowGroup> {
  if (yield* readOwn(path)) return;
  const folder = mkdtempSync(join(tmpdir(), 'slipscope-'));
  try {
    const copy = join(folder, 'copy.parquet');
    convertForeign(path, table, copy);
    if (!(yield* readOwn(copy))) throw new Error(`${path} could not be read: its converted copy is unreadable.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
