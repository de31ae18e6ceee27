/** Parquet's dictionary encoding, for columns with few distinct values: labels, flags and masks. */
import { int32 } from './bytes.js';
import { ENCODING, type Encoded, type Encoder } from './encoder.js';
import { Runs } from './runs.js';

export class Dictionary implements Encoder {
  private readonly places = new Map<number, number>();
  private readonly runs: Runs;

  /** With `labels`, a value is a place in that list of texts; without, an unsigned integer of `bits` bits. */
  constructor(
    bits: number,
    private readonly labels?: readonly string[],
  ) {
    this.runs = new Runs(bits);
  }

  put(values: Float64Array, from: number, to: number): void {
    for (let start = from, end = from; start < to; start = end) {
      const value = values[end++];
      while (end < to && values[end] === value) end++;
      this.repeat(value, end - start);
    }
  }

  repeat(value: number, count: number): void {
    const { places } = this;
    const key = value | 0;
    let place = places.get(key);
    if (place === undefined) places.set(key, (place = places.size));
    this.runs.add(place, count);
  }

  take(): Encoded {
    const { labels, runs } = this;
    const keys = [...this.places.keys()];
    this.places.clear();
    if (keys.length === 0) return { encoding: ENCODING.plain, parts: [] };
    const page = { encoding: ENCODING.dictionary, parts: [Uint8Array.of(runs.bitWidth), runs.take()] };
    if (!labels) {
      const sorted = Uint32Array.from(keys).sort();
      return { ...page, dictionary: keys.map(int32), range: [sorted[0], sorted[keys.length - 1]].map(int32) };
    }
    const texts = keys.map((key) => Buffer.from(labels[key]));
    const sorted = texts.toSorted((a, b) => a.compare(b));
    const dictionary = texts.map((text) => Buffer.concat([int32(text.length), text]));
    return { ...page, dictionary, range: [sorted[0], sorted[keys.length - 1]] };
  }

  release(): void {
    this.runs.release();
  }
}
