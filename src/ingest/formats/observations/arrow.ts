/** Decoded observations as an Arrow table: a record batch for each track, sharing the decoder's arrays. */
import {
  Bool,
  Data,
  Dictionary,
  Field,
  Float64,
  Int32,
  RecordBatch,
  Schema,
  Struct,
  Table,
  TimestampNanosecond,
  Uint8,
  Utf8,
  vectorFromArray,
  type DataType,
  type Vector,
} from 'apache-arrow';
import type { Segment } from '../../../gnss/observations/site.js';
import { countPresent, NO_FLAG, OBSERVABLES, type Epoch, type Track } from '../../../gnss/observations/track.js';
import { SECONDS_PER_DAY } from '../../../gnss/time.js';

const TIME = new TimestampNanosecond();
const VALUE = new Float64();
const FLAG = new Uint8();
const BOOL = new Bool();

/** From Node's pool, which is aligned to 8 bytes: a thousand small buffers of their own keep the collector busy. */
const bitmap = (rows: number): Uint8Array => Buffer.allocUnsafe(Math.ceil(rows / 64) * 8).fill(0);

const bytesOf = ({ buffer, byteOffset, byteLength }: Int32Array): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

function column(type: DataType, rows: number, values: ArrayBufferView, dictionary?: Vector): Data {
  return new Data(type, 0, rows, 0, [undefined, values] as never, [], dictionary);
}

/** Arrow needs no bitmap for a column without nulls. */
function nullable(type: DataType, values: Float64Array | Uint8Array, noneValid: Uint8Array): Data {
  const { length } = values;
  const present = values instanceof Uint8Array ? countFlags(values) : countPresent(values);
  if (present === length) return column(type, length, values);
  const valid = present === 0 ? noneValid : values instanceof Uint8Array ? markFlags(values) : markValues(values);
  return new Data(type, 0, length, length - present, [undefined, values, valid] as never);
}

function countFlags(flags: Uint8Array): number {
  if (!flags.includes(NO_FLAG)) return flags.length;
  let count = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row] !== NO_FLAG) count++;
  return count;
}

function markValues(values: Float64Array): Uint8Array {
  const valid = bitmap(values.length);
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) valid[row >> 3] |= 1 << (row & 7);
  return valid;
}

function markFlags(flags: Uint8Array): Uint8Array {
  const valid = bitmap(flags.length);
  for (let row = 0; row < flags.length; row++) if (flags[row] !== NO_FLAG) valid[row >> 3] |= 1 << (row & 7);
  return valid;
}

/** Makes columns that repeat a track's satellite or signal. Tracks with the same label share their indices. */
function labelColumn(tracks: Track[], name: 'satellite' | 'signal'): (track: Track) => Data {
  const type = new Dictionary(new Utf8(), new Int32());
  const longest = new Map<string, number>();
  for (const track of tracks) longest.set(track[name], Math.max(longest.get(track[name]) ?? 0, track.epoch.length));
  const dictionary = vectorFromArray([...longest.keys()], new Utf8());
  const indices = new Map([...longest].map(([label, rows], place) => [label, new Int32Array(rows).fill(place)]));
  return ({ [name]: label, epoch: { length } }) =>
    column(type, length, indices.get(label)!.subarray(0, length), dictionary);
}

function nanoseconds(epochs: Epoch[]): BigInt64Array {
  const timesNs = new BigInt64Array(epochs.length);
  for (let at = 0; at < epochs.length; at++) {
    timesNs[at] = BigInt(epochs[at].day * SECONDS_PER_DAY) * 1_000_000_000n + BigInt(epochs[at].ticks * 100);
  }
  return timesNs;
}

function gatherTimes(timesNs: BigInt64Array, epoch: Int32Array): BigInt64Array {
  const { length } = epoch;
  if (epoch[length - 1] - epoch[0] === length - 1) return timesNs.subarray(epoch[0], epoch[0] + length);
  // Copied as two 32-bit words, since every BigInt read from an array is an object.
  const from = new Int32Array(timesNs.buffer);
  const words = new Int32Array(2 * length);
  for (let row = 0; row < length; row++) {
    words[2 * row] = from[2 * epoch[row]];
    words[2 * row + 1] = from[2 * epoch[row] + 1];
  }
  return new BigInt64Array(words.buffer);
}

const NAMES = ['time', 'satellite', 'signal', ...OBSERVABLES, 'lli', 'ssi', 'inferred'];

/** Columns as in the lake's `observations`. Times are GPS time. */
export function toArrow({ epochs, tracks }: Segment): Table {
  if (tracks.length === 0) return new Table();
  const timesNs = nanoseconds(epochs);
  const [satellite, signal] = [labelColumn(tracks, 'satellite'), labelColumn(tracks, 'signal')];
  const [allFalse, allTrue] = [bitmap(epochs.length), bitmap(epochs.length).fill(0xff)];
  const runs: Data[][] = [];
  for (const [place, track] of tracks.entries()) {
    const rows = track.epoch.length;
    // A satellite's signals mostly have the same epochs.
    const sameTimes = place > 0 && Buffer.compare(bytesOf(track.epoch), bytesOf(tracks[place - 1].epoch)) === 0;
    const times = sameTimes ? runs[place - 1][0] : column(TIME, rows, gatherTimes(timesNs, track.epoch));
    const run = [times, satellite(track), signal(track)];
    for (const name of OBSERVABLES) run.push(nullable(VALUE, track[name], allFalse));
    run.push(nullable(FLAG, track.lli, allFalse), nullable(FLAG, track.ssi, allFalse));
    runs.push([...run, column(BOOL, rows, track.inferred ? allTrue : allFalse)]);
  }
  const schema = new Schema(NAMES.map((name, place) => new Field(name, runs[0][place].type, true)));
  const rowType = new Struct(schema.fields);
  const batches: RecordBatch[] = [];
  for (const run of runs) batches.push(new RecordBatch(schema, new Data(rowType, 0, run[0].length, 0, undefined, run)));
  return new Table(schema, batches);
}
