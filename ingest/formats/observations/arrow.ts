/** Decoded observations as an Arrow table: a record batch for each track, sharing the decoder's arrays. */
import { Bool, Dictionary, Float64, Int32, makeData, RecordBatch, Table, TimestampNanosecond } from 'apache-arrow';
import { Uint8, Utf8, vectorFromArray, type Data } from 'apache-arrow';
import { SECONDS_PER_DAY } from '../../../gnss/time.js';
import type { Segment } from './recorder.js';
import { NO_FLAG, OBSERVABLES } from './series.js';

function validity(values: Float64Array | Uint8Array, missing: number): { nullBitmap: Uint8Array; nullCount: number } {
  const nullBitmap = new Uint8Array(Math.ceil(values.length / 64) * 8);
  let nullCount = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== value || value === missing) nullCount++;
    else nullBitmap[row >> 3] |= 1 << (row & 7);
  }
  return { nullBitmap, nullCount };
}

/** Makes columns that repeat one of `labels`. */
function labelColumn(labels: string[]): (label: string, length: number) => Data {
  const type = new Dictionary(new Utf8(), new Int32());
  const dictionary = vectorFromArray(labels, new Utf8());
  return (label, length) =>
    makeData({ type, length, dictionary, data: new Int32Array(length).fill(labels.indexOf(label)) });
}

/** Columns as in the lake's `observations`. Times are GPS time. */
export function toArrow({ epochs, tracks }: Segment): Table {
  const timesNs = BigInt64Array.from(
    epochs,
    ({ day, ticks }) => BigInt(day * SECONDS_PER_DAY) * 1_000_000_000n + BigInt(ticks * 100),
  );
  // Copied as two 32-bit words, since every BigInt read from an array is an object.
  const timeWords = new Int32Array(timesNs.buffer);
  const satellite = labelColumn([...new Set(tracks.map((track) => track.satellite))]);
  const signal = labelColumn([...new Set(tracks.map((track) => track.signal))]);

  const batches = tracks.map((track) => {
    const { length } = track.epoch;
    const words = new Int32Array(2 * length);
    for (let row = 0; row < length; row++) {
      words[2 * row] = timeWords[2 * track.epoch[row]];
      words[2 * row + 1] = timeWords[2 * track.epoch[row] + 1];
    }
    const columns: Record<string, Data> = {
      time: makeData({ type: new TimestampNanosecond(), length, data: new BigInt64Array(words.buffer) }),
      satellite: satellite(track.satellite, length),
      signal: signal(track.signal, length),
    };
    for (const name of OBSERVABLES) {
      columns[name] = makeData({ type: new Float64(), length, data: track[name], ...validity(track[name], NaN) });
    }
    for (const name of ['lli', 'ssi'] as const) {
      columns[name] = makeData({ type: new Uint8(), length, data: track[name], ...validity(track[name], NO_FLAG) });
    }
    const bits = new Uint8Array(Math.ceil(length / 64) * 8).fill(track.inferred ? 0xff : 0);
    columns.inferred = makeData({ type: new Bool(), length, data: bits });
    return new RecordBatch(columns);
  });
  return new Table(batches);
}
