/** RINEX 2, 3 and 4 observations, plain or Hatanaka, from bytes to typed arrays. */
import { FormatError, Warnings } from '../../../base/problems.js';
import { samplingIntervalS } from '../../../gnss/observations/sampling.js';
import type { Segment, Site } from '../../../gnss/observations/site.js';
import { dayOf, formatTime } from '../../../gnss/time.js';
import { Lines } from '../lines.js';
import type { Body } from './body.js';
import { gpsSOf } from './epoch-order.js';
import { HatanakaBody } from './hatanaka.js';
import { Header } from './header.js';
import { endAtJoint, jointColumn } from './joints.js';
import { Plain2Body } from './plain-2.js';
import { Plain3Body } from './plain-3.js';
import { Recorder } from './recorder.js';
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

/** Feed it pieces that end at line ends, then call `finish`. Files joined end to end are each read by their own header. */
export class ObservationDecoder {
  /** The header last begun. */
  header: Header;
  private readonly lines = new Lines();
  private first?: Header;
  private recorder?: Recorder;
  private body?: Body;
  /** A later header was unusable, so nothing is read until the next one. */
  private skipping = false;

  constructor(private readonly warnings: Warnings) {
    this.header = new Header(warnings);
  }

  push(piece: Uint8Array): void {
    const { lines } = this;
    lines.feed(expandTabs(piece));
    while (lines.next()) {
      const column = jointColumn(lines);
      if (column >= 0) this.passJoint(column);
      if (!this.body) this.readHeaderLine();
      else if (lines.byte(0) !== CONTROL_Z) this.body.read(lines);
    }
  }

  finish(): ObservationFile {
    const { first, recorder, body, lines } = this;
    const unfinished = 'expected END OF HEADER, found the end of the file';
    if (!first || !recorder) throw new FormatError(unfinished, lines.number);
    if (!body && !this.skipping) this.warnings.add(unfinished, lines.number);
    body?.finish(lines.number);
    const segments = recorder.finish();
    if (!segments.some(({ tracks }) => tracks.length > 0)) {
      const [cause] = this.warnings.list();
      throw new FormatError(cause ? `${cause}; no observation remains` : 'the file has a header but no observations');
    }
    if (first === this.header) this.checkCounts(segments);
    if (body) this.checkEnd(segments);
    return { version: first.version, hatanaka: !Number.isNaN(first.compactVersion), segments };
  }

  private passJoint(column: number): void {
    const { lines, body } = this;
    // A header goes on after CRINEX VERS, and an event may quote a whole header.
    if (body ? body.inEvent && column === 0 : !this.skipping && this.header.types.size === 0) return;
    const { start, end, terminated } = lines;
    endAtJoint(lines, column);
    if (lines.length > 0) body?.read(lines);
    Object.assign(lines, { start: start + column, end, terminated });
    if (!body && !this.skipping) this.warnings.add('expected END OF HEADER, found another header', lines.number);
    body?.finish(lines.number);
    this.header = new Header(this.warnings);
    this.body = undefined;
    this.skipping = false;
  }

  private readHeaderLine(): void {
    const { header, lines, first } = this;
    if (this.skipping) return;
    if (!first && lines.number > MAX_HEADER_LINES) {
      throw new FormatError(`expected END OF HEADER within ${MAX_HEADER_LINES} lines`, lines.number);
    }
    try {
      if (!header.read(lines)) return;
    } catch (error) {
      if (!first || !(error instanceof FormatError)) throw error;
      this.skipping = true;
      return this.warnings.add(`${error.reason}; the data under this header is left out`, lines.number);
    }
    this.first ??= header;
    this.recorder ??= new Recorder(header, this.warnings);
    this.recorder.followHeader(lines.number, header);
    const Decoder = header.compactVersion > 0 ? HatanakaBody : header.version < 3 ? Plain2Body : Plain3Body;
    this.body = new Decoder(this.recorder);
  }

  /** The data is trusted; a header that disagrees with it often means a cut or spliced file. */
  private checkCounts(segments: Segment[]): void {
    const { intervalS, satelliteCount } = this.header;
    const foundS = samplingIntervalS(segments[0].epochs);
    if (intervalS > 0 && Math.abs(foundS - intervalS) > 0.01 * intervalS) {
      this.warnings.add(`expected epochs every ${intervalS} s as INTERVAL says, found them every ${foundS} s`);
    }
    if (!(satelliteCount > 0)) return;
    const satellites = new Set(segments.flatMap(({ tracks }) => tracks.map(({ satellite }) => satellite))).size;
    if (satellites !== satelliteCount) {
      this.warnings.add(`expected ${satelliteCount} satellites as # OF SATELLITES says, found ${satellites}`);
    }
  }

  private checkEnd(segments: Segment[]): void {
    const { lastS } = this.header;
    const { epochs } = segments[segments.length - 1];
    const endS = gpsSOf(epochs[epochs.length - 1]);
    if (lastS - endS > 1.5 * (samplingIntervalS(epochs) || 60)) {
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

/** What a file's first bytes say of its site and start. */
export function peekHeader(head: Buffer): { site: Site; day: number; firstS: number } | undefined {
  const decoder = new ObservationDecoder(new Warnings());
  const end = head.indexOf('END OF HEADER');
  try {
    decoder.push(head.subarray(0, end < 0 ? head.lastIndexOf('\n') + 1 : end));
  } catch (error) {
    // Reading the whole file meets the same error, and reports it.
    if (!(error instanceof FormatError)) throw error;
    return undefined;
  }
  return { site: decoder.header.site, day: dayOf(decoder.header.firstS), firstS: decoder.header.firstS };
}
