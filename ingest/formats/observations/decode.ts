/** RINEX 2, 3 and 4 observations, plain or Hatanaka, from bytes to typed arrays. */
import { formatTime, SECONDS_PER_DAY, TICKS_PER_SECOND } from '../../../gnss/time.js';
import { Lines } from '../lines.js';
import { FormatError, type Warnings } from '../problems.js';
import type { Body } from './body.js';
import { HatanakaBody } from './hatanaka.js';
import { Header } from './header.js';
import { Plain2Body } from './plain-2.js';
import { Plain3Body } from './plain-3.js';
import { Recorder, type Segment } from './recorder.js';
import { samplingIntervalS } from './sampling.js';
import { expandTabs } from './tabs.js';

export interface ObservationFile {
  version: number;
  hatanaka: boolean;
  /** One, unless header records in mid-file name another site or receiver. */
  segments: Segment[];
}

const MAX_HEADER_LINES = 100_000;
/** The end-of-file mark of DOS and CP/M. */
const CONTROL_Z = 0x1a;

/** Feed it pieces that end at line ends, then call `finish`. */
export class ObservationDecoder {
  readonly header: Header;
  private readonly lines = new Lines();
  private reading?: { recorder: Recorder; body: Body };

  constructor(private readonly warnings: Warnings) {
    this.header = new Header(warnings);
  }

  push(piece: Uint8Array): void {
    const { lines } = this;
    lines.feed(expandTabs(piece));
    while (!this.reading && lines.next()) this.readHeaderLine();
    const body = this.reading?.body;
    if (!body) return;
    while (lines.next()) if (lines.byte(0) !== CONTROL_Z) body.read(lines);
  }

  finish(): ObservationFile {
    if (!this.reading) throw new FormatError('expected END OF HEADER, found the end of the file', this.lines.number);
    this.reading.body.finish(this.lines.number);
    const segments = this.reading.recorder.finish();
    if (!segments.some(({ tracks }) => tracks.length > 0)) {
      const [cause] = this.warnings.list();
      throw new FormatError(cause ? `${cause}; no observation remains` : 'the file has a header but no observations');
    }
    this.checkHeader(segments);
    return { version: this.header.version, hatanaka: !Number.isNaN(this.header.compactVersion), segments };
  }

  private readHeaderLine(): void {
    const { header, lines } = this;
    if (lines.number > MAX_HEADER_LINES) {
      throw new FormatError(`expected END OF HEADER within ${MAX_HEADER_LINES} lines`, lines.number);
    }
    if (!header.read(lines)) return;
    const recorder = new Recorder(header, this.warnings);
    const Decoder = header.compactVersion > 0 ? HatanakaBody : header.version < 3 ? Plain2Body : Plain3Body;
    this.reading = { recorder, body: new Decoder(recorder) };
  }

  /** The data is trusted; a header that disagrees with it often means a cut or spliced file. */
  private checkHeader(segments: Segment[]): void {
    const { intervalS, satelliteCount, lastS } = this.header;
    const foundS = samplingIntervalS(segments[0].epochs);
    if (intervalS > 0 && Math.abs(foundS - intervalS) > 0.01 * intervalS) {
      this.warnings.add(`expected epochs every ${intervalS} s as INTERVAL says, found them every ${foundS} s`);
    }
    const satellites = new Set(segments.flatMap(({ tracks }) => tracks.map(({ satellite }) => satellite))).size;
    if (satelliteCount > 0 && satellites !== satelliteCount) {
      this.warnings.add(`expected ${satelliteCount} satellites as # OF SATELLITES says, found ${satellites}`);
    }
    const { day, ticks } = segments[segments.length - 1].epochs.at(-1)!;
    const endS = day * SECONDS_PER_DAY + ticks / TICKS_PER_SECOND;
    if (lastS - endS > 1.5 * (foundS || 60)) {
      this.warnings.add(`expected data until ${formatTime(lastS)} (TIME OF LAST OBS), found ${formatTime(endS)}`);
    }
  }
}

export async function decodeObservations(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  warnings: Warnings,
): Promise<ObservationFile> {
  const decoder = new ObservationDecoder(warnings);
  for await (const piece of pieces) decoder.push(piece);
  return decoder.finish();
}
