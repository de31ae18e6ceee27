/** Compact RINEX 1.0 and 3.0 (Hatanaka 2008, Bulletin of the Geographical Survey Institute 55). */
import { clockField, epochStart, flagCode, headerLine, left, SIMULATOR_PROGRAM, toThousandths } from './fields.js';
import { SPACE, ZERO, type Sink } from './sink.js';
import type { EpochEncoder, RinexVersion, WrittenEpoch, WrittenRecord } from './written.js';

const ORDER = 3;
/** Starts an arc in a number, and stands for "became blank" in text. */
const AMPERSAND = 38;
/** A difference this large starts a new arc, which keeps every difference short and exact. */
const MAX_DIFFERENCE = 1e10;

export function compactHeaderLines(version: RinexVersion): string[] {
  return [
    headerLine(left(version === 2 ? '1.0' : '3.0', 20) + 'COMPACT RINEX FORMAT', 'CRINEX VERS   / TYPE'),
    headerLine(SIMULATOR_PROGRAM, 'CRINEX PROG / DATE'),
  ];
}

/** Several series of integers, each written as differences whose order grows to `ORDER`. */
class Arcs {
  /** Values seen in each arc, up to `ORDER`. */
  private readonly seen: Uint8Array;
  /** Each arc's last value, first difference and second difference. */
  private readonly last: Float64Array;

  constructor(count: number) {
    this.seen = new Uint8Array(count);
    this.last = new Float64Array(count * ORDER);
  }

  end(arc: number): void {
    this.seen[arc] = 0;
  }

  write(sink: Sink, arc: number, value: number): void {
    const { last } = this;
    let order = this.seen[arc];
    let difference = value;
    for (let k = 0; k < order; k++) {
      const higher = difference - last[arc * ORDER + k];
      last[arc * ORDER + k] = difference;
      difference = higher;
    }
    if (order === 0 || Math.abs(difference) > MAX_DIFFERENCE) {
      order = 0;
      difference = value;
      sink.byte(ZERO + ORDER);
      sink.byte(AMPERSAND);
    }
    if (order < ORDER) last[arc * ORDER + order] = difference;
    this.seen[arc] = Math.min(order + 1, ORDER);
    sink.integer(difference);
  }
}

interface Track {
  arcs: Arcs;
  flags: Uint8Array;
  lastEpoch: number;
}

function changeCode(before: number, now: number): number {
  if (now === before) return SPACE;
  return now === SPACE ? AMPERSAND : now;
}

export class HatanakaEncoder implements EpochEncoder {
  private readonly tracks = new Map<string, Track>();
  private readonly clock = new Arcs(1);
  private lastLine = '';
  private epochs = 0;

  constructor(
    private readonly sink: Sink,
    private readonly version: RinexVersion,
  ) {}

  /** An event is copied as it is, and every arc starts afresh after it. */
  event([first, ...rest]: string[]): void {
    for (const line of [this.initial(first), ...rest]) this.sink.line(line);
    this.tracks.clear();
    this.clock.end(0);
    this.lastLine = '';
  }

  observations(epoch: WrittenEpoch): void {
    const { sink, version } = this;
    const start = epochStart(epoch, epoch.records.length, version).padEnd(version === 2 ? 32 : 41);
    this.epochLine(start + epoch.records.map((record) => record.satellite).join(''));
    const clock = clockField(epoch, version);
    sink.reserve(24);
    if (clock === undefined) this.clock.end(0);
    else this.clock.write(sink, 0, Number(clock.replace('.', '')));
    sink.endLine();
    this.epochs++;
    for (const record of epoch.records) this.record(record);
  }

  private initial(line: string): string {
    return this.version === 2 ? `&${line.slice(1)}` : line;
  }

  private epochLine(line: string): void {
    const { sink, lastLine } = this;
    this.lastLine = line;
    if (lastLine === '') return sink.line(this.initial(line));
    const width = Math.max(line.length, lastLine.length);
    sink.reserve(width + 1);
    for (let i = 0; i < width; i++) sink.byte(changeCode(lastLine.charCodeAt(i) || SPACE, line.charCodeAt(i) || SPACE));
    sink.endLine();
  }

  /** A satellite that was absent from the previous epoch starts new arcs. */
  private trackOf(satellite: string, types: number): Track {
    let track = this.tracks.get(satellite);
    if (track?.lastEpoch !== this.epochs - 1) {
      // Version 3.0 spells out a new satellite's blank flags; 1.0 takes them as blank already.
      const flags = new Uint8Array(2 * types).fill(this.version === 2 ? SPACE : 0);
      track = { arcs: new Arcs(types), flags, lastEpoch: 0 };
      this.tracks.set(satellite, track);
    }
    track.lastEpoch = this.epochs;
    return track;
  }

  private record({ satellite, values, lli, ssi }: WrittenRecord): void {
    const { sink } = this;
    const { arcs, flags } = this.trackOf(satellite, values.length);
    sink.reserve(20 * values.length + 1);
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(values[i])) arcs.end(i);
      else arcs.write(sink, i, toThousandths(values[i]));
      sink.byte(SPACE);
    }
    for (let i = 0; i < values.length; i++) {
      const blank = Number.isNaN(values[i]);
      // In 1.0 a blank value clears its flags without saying so.
      if (blank && this.version === 2) flags[2 * i] = flags[2 * i + 1] = SPACE;
      const lliCode = blank ? SPACE : flagCode(lli[i]);
      const ssiCode = blank ? SPACE : flagCode(ssi[i]);
      sink.byte(changeCode(flags[2 * i], lliCode));
      sink.byte(changeCode(flags[2 * i + 1], ssiCode));
      flags[2 * i] = lliCode;
      flags[2 * i + 1] = ssiCode;
    }
    sink.endLine();
  }
}
