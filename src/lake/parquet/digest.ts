/**
 * A digest of a table's values that does not depend on the order of rows or columns, nor on types and encodings. It
 * tells a file that another program rewrote from one whose values changed. It guards against accidents only.
 */
import { createHash } from 'node:crypto';
import type { Schema } from '../database.js';
import type { Batch, Values } from './column.js';
import { columnType, PHYSICAL } from './types.js';

/** Its key in the footer of the lake's own files. */
export const DIGEST_KEY = 'values_digest';
/** A list counts as the text of its items, joined by this. */
export const LIST_SEPARATOR = '\n';

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** MurmurHash3's finaliser. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

const numberOfText = (text: string): number => createHash('sha256').update(text).digest().readInt32LE();

/** Null counts as 0. `scale` rounds the value as the writer does; 0 leaves it as it is. */
function cellHash(value: number, scale: number, seed: number): number {
  if (Number.isNaN(value)) return 0;
  // Adding zero turns −0 into 0.
  double[0] = scale === 0 ? value + 0 : Math.floor(value * scale + 0.5) / scale;
  const low = Math.imul(words[0] ^ seed, 0xcc9e2d51);
  const both = Math.imul((low ^ (low >>> 15)) + words[1], 0x1b873593);
  return both ^ (both >>> 15);
}

function addNumbers(rows: Int32Array, values: Float64Array, scale: number, seed: number): void {
  for (let row = 0; row < rows.length; row++) rows[row] += cellHash(values[row], scale, seed);
}

interface DigestedColumn {
  name: string;
  seed: number;
  scale: number;
  /** A text column's labels, and a number for each. */
  texts?: { labels: string[]; numbers: number[] };
}

export class ValuesDigest {
  rows = 0;
  private total = 0;
  private readonly columns: DigestedColumn[];

  constructor(schema: Schema, allLabels: Record<string, string[]>) {
    this.columns = Object.entries(schema).map(([name, type]) => {
      const { physical, scale = 0 } = columnType(type);
      const labels = allLabels[name] ?? [];
      const texts = physical === PHYSICAL.bytes ? { labels, numbers: labels.map(numberOfText) } : undefined;
      return { name, seed: numberOfText(name), scale: physical === PHYSICAL.double ? 0 : 10 ** scale, texts };
    });
  }

  add({ length, columns }: Batch): void {
    const rows = new Int32Array(length);
    let shared = 0;
    for (const column of this.columns) {
      const values = asNumbers(columns[column.name] ?? NaN, column);
      if (typeof values === 'number') shared += cellHash(values, column.scale, column.seed);
      else addNumbers(rows, values, column.scale, column.seed);
    }
    let { total } = this;
    for (let row = 0; row < length; row++) total = (total + scramble((rows[row] + shared) | 0)) | 0;
    this.total = total;
    this.rows += length;
  }

  toString(): string {
    return `${this.rows}-${(this.total >>> 0).toString(16)}`;
  }
}

function asNumbers(values: Values, { texts }: DigestedColumn): Float64Array | number {
  if (!texts) return values as Float64Array | number;
  const { labels, numbers } = texts;
  if (typeof values === 'number') return numbers[values] ?? NaN;
  if (!Array.isArray(values)) return values.map((place) => numbers[place] ?? NaN);
  return Float64Array.from(values, (list) => numberOfText(list.map((place) => labels[place]).join(LIST_SEPARATOR)));
}
