/** What the decoders of a file's body share: events, and the end of the file. */
import { expected } from '../../../base/problems.js';
import type { Lines } from '../lines.js';
import { ANTENNA_MOVES, readEpochLine, type EpochLine } from './epoch-line.js';
import { VALUE_WIDTH } from './fields.js';
import { isHeaderRecord } from './header.js';
import type { Recorder } from './recorder.js';

export abstract class Body {
  /** Lines still owed to the epoch being read. */
  protected remaining = 0;
  protected epochLineNumber = 0;
  private eventRecords = 0;
  private headerChanged = false;
  private readonly lastLengths = new Map<number, number>();

  constructor(protected readonly recorder: Recorder) {}

  protected abstract readData(lines: Lines): void;

  /** Leaves out an unfinished epoch, and passes over lines until the next. */
  protected abstract interrupt(lines: Lines): void;

  get inEvent(): boolean {
    return this.eventRecords > 0;
  }

  read(lines: Lines): void {
    if (this.inEvent) return this.readEventRecord(lines);
    if (isHeaderRecord(lines)) return this.readStrayRecord(lines);
    if (this.headerChanged) this.recorder.followHeader(lines.number);
    this.headerChanged = false;
    this.readData(lines);
  }

  /** Its event line was lost or counts too few. New types must still be followed, or values would change columns. */
  private readStrayRecord(lines: Lines): void {
    this.warn(expected('an event line before a header record', lines.text().replace(/ +/g, ' ')), lines.number);
    if (lines.raw().endsWith('COMMENT') || lines.raw().endsWith('END OF HEADER')) return;
    this.interrupt(lines);
    this.recorder.header.read(lines);
    this.headerChanged = true;
  }

  private readEventRecord(lines: Lines): void {
    // An event that promises more records than it has must not swallow the next epoch.
    const overran = Number.isFinite(this.epochLine(lines)?.day) && !lines.raw().endsWith('COMMENT');
    if (overran) this.warn(`expected ${this.eventRecords} more header records, found an epoch`, lines.number);
    else this.recorder.header.read(lines);
    this.eventRecords = overran ? 0 : this.eventRecords - 1;
    this.headerChanged = true;
    if (overran) this.read(lines);
  }

  finish(lastLine: number): void {
    if (this.inEvent) this.warn(`expected ${this.eventRecords} more header records, found the end`, lastLine);
    if (this.remaining > 0) this.cutShort(lastLine);
  }

  protected warn(message: string, line: number): void {
    this.recorder.warnings.add(message, line);
  }

  protected epochLine(lines: Lines): EpochLine | undefined {
    return readEpochLine(lines, this.recorder.header.version, this.recorder.header.timeSystem);
  }

  protected clockOffsetS(lines: Lines, column: number, width: number): number {
    if (lines.length <= column) return NaN;
    const offsetS = lines.float(column, width);
    if (Number.isNaN(offsetS) && lines.text(column, width) !== '') {
      this.warn(expected('a clock offset', lines.text(column, width)), lines.number);
    }
    return offsetS;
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
