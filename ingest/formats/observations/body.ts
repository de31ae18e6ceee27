/** What the decoders of a file's body share: events, and the end of the file. */
import type { Lines } from '../lines.js';
import { ANTENNA_MOVES, readEpochLine, type EpochLine } from './epoch-line.js';
import { VALUE_WIDTH } from './fields.js';
import type { Recorder } from './recorder.js';

export abstract class Body {
  /** Lines still owed to the epoch being read. */
  protected remaining = 0;
  protected epochLineNumber = 0;
  private eventRecords = 0;
  private readonly lastLengths = new Map<number, number>();

  constructor(protected readonly recorder: Recorder) {}

  protected abstract readData(lines: Lines): void;

  read(lines: Lines): void {
    if (this.eventRecords === 0) return this.readData(lines);
    // An event that promises more records than it has must not swallow the next epoch.
    const overran = Number.isFinite(this.epochLine(lines)?.day) && !lines.raw().endsWith('COMMENT');
    if (overran) this.warn(`expected ${this.eventRecords} more header records, found an epoch`, lines.number);
    else this.recorder.header.read(lines);
    this.eventRecords = overran ? 0 : this.eventRecords - 1;
    if (this.eventRecords === 0) this.recorder.followHeader(lines.number);
    if (overran) this.readData(lines);
  }

  finish(lastLine: number): void {
    if (this.remaining > 0) this.cutShort(lastLine);
  }

  protected warn(message: string, line: number): void {
    this.recorder.warnings.add(message, line);
  }

  protected epochLine(lines: Lines): EpochLine | undefined {
    return readEpochLine(lines, this.recorder.header.version, this.recorder.header.timeSystem);
  }

  protected beginEvent({ flag, count }: EpochLine, line: number): void {
    if (flag === ANTENNA_MOVES) this.recorder.warnOnce('the antenna starts to move; angles use a fixed position', line);
    this.eventRecords = count;
  }

  protected cutShort(line: number): void {
    this.warn(`the file ends inside the epoch that starts at line ${this.epochLineNumber}; it is left out`, line);
    this.recorder.dropEpoch();
    this.remaining = 0;
  }

  /**
   * A last line with no line ending may have lost whole fields. It is believed if it is as long as the same
   * satellite's line before it, or, with none to compare, reaches its last value.
   */
  protected looksCut(lines: Lines, satellite: number, lastFieldColumn: number): boolean {
    if (!lines.terminated) return lines.length < (this.lastLengths.get(satellite) ?? lastFieldColumn + VALUE_WIDTH);
    this.lastLengths.set(satellite, lines.length);
    return false;
  }
}
