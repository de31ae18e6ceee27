/** One column of the row group being written: which rows are null, and the others' values. */
import { int32 } from './bytes.js';
import type { Encoded, Encoder } from './encoder.js';
import { Runs } from './runs.js';
import { columnType, pathOf, TEXT_LIST, type ColumnType } from './types.js';

/**
 * A column's numbers for a run of rows, or one number for all of them. NaN is null. Times are microseconds from 1970,
 * dates are days, booleans 0 or 1, and text is a place in the column's labels. A list column has places for each row.
 */
export type Values = Float64Array | number | number[][];

/** A run of rows. The columns it leaves out are null. */
export interface Batch {
  length: number;
  columns: Record<string, Values>;
}

export interface Page extends Encoded {
  /** Values, nulls and empty lists. */
  slots: number;
  nulls: number;
}

/** Definition levels of a list. */
const EMPTY = 1;
const ELEMENT = 3;

export class Column {
  readonly type: ColumnType;
  readonly path: string[];
  private readonly encoder: Encoder;
  private readonly definitions: Runs;
  private readonly repetitions?: Runs;
  private slots = 0;
  private nulls = 0;

  constructor(name: string, type: string, labels: readonly string[] = []) {
    this.type = columnType(type);
    this.path = pathOf(name, type);
    this.encoder = this.type.encoder(labels);
    this.definitions = new Runs(type === TEXT_LIST ? 2 : 1);
    this.repetitions = type === TEXT_LIST ? new Runs(1) : undefined;
  }

  put(values: Values, from: number, to: number): void {
    if (typeof values === 'number') this.repeat(values, to - from);
    else if (Array.isArray(values)) for (const list of values.slice(from, to)) this.putList(list);
    else this.putNumbers(values, from, to);
  }

  take(): Page {
    const { slots, nulls } = this;
    const encoded = this.encoder.take();
    const levels = [this.repetitions?.take(), this.definitions.take()];
    const parts = [...levels.flatMap((bytes) => (bytes ? [int32(bytes.length), bytes] : [])), ...encoded.parts];
    this.slots = this.nulls = 0;
    return { ...encoded, parts, slots, nulls };
  }

  /** In reverse, so that the next file's columns get the same buffers. */
  release(): void {
    for (const part of [this.repetitions, this.definitions, this.encoder]) part?.release();
  }

  private putNumbers(values: Float64Array, from: number, to: number): void {
    for (let row = from; row < to;) {
      const start = row;
      while (row < to && !Number.isNaN(values[row])) row++;
      const end = row;
      while (row < to && Number.isNaN(values[row])) row++;
      this.encoder.put(values, start, end);
      this.definitions.add(1, end - start);
      this.definitions.add(0, row - end);
      this.nulls += row - end;
    }
    this.slots += to - from;
  }

  private repeat(value: number, count: number): void {
    const isNull = Number.isNaN(value);
    if (isNull) this.nulls += count;
    else if (this.encoder.repeat) this.encoder.repeat(value, count);
    else this.encoder.put(new Float64Array(count).fill(value), 0, count);
    this.repetitions?.add(0, count);
    this.definitions.add(isNull ? 0 : 1, count);
    this.slots += count;
  }

  private putList(list: number[]): void {
    const slots = Math.max(1, list.length);
    this.repetitions!.add(0, 1);
    this.repetitions!.add(1, slots - 1);
    this.definitions.add(list.length === 0 ? EMPTY : ELEMENT, slots);
    this.encoder.put(Float64Array.from(list), 0, list.length);
    this.slots += slots;
    this.nulls += slots - list.length;
  }
}
