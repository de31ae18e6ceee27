/**
 * The body of a RINEX 2 observation file. Records carry no satellite name, so one lost or extra line would hand
 * values to the wrong satellite: an epoch whose lines do not add up is left out whole.
 */
import { expected } from '../../../base/problems.js';
import { NO_FLAG } from '../../../gnss/observations/track.js';
import { BLANK, type Lines } from '../lines.js';
import { Body } from './body.js';
import { POWER_FAILURE, REPAIRED_SLIPS, satelliteKey, type EpochLine } from './epoch-line.js';
import { gpsSOf } from './epoch-order.js';
import { FIELD_WIDTH, readFields, VALUE_WIDTH } from './fields.js';
import { ALL } from './header.js';
import { LineShift } from './line-shift.js';

const FIELDS_PER_LINE = 5;
const SATELLITES_PER_LINE = 12;
const LIST_COLUMN = 32;
const CLOCK_COLUMN = 68;

export class Plain2Body extends Body {
  private skipping = false;
  private isObservation = false;
  private readonly satellites: number[] = [];
  private declared = 0;
  private slipLines = 0;
  private fieldCount = 0;
  private linesPerRecord = 0;
  private doubtfulLine = 0;
  private timeS = NaN;
  private readonly shift = new LineShift();
  private problem?: { text: string; line: number };

  protected readData(lines: Lines): void {
    const epoch = lines.byte(0) === BLANK ? this.epochLine(lines) : undefined;
    if (epoch) return this.begin(epoch, lines);
    if (this.skipping) return;
    if (this.slipLines > 0) return void this.slipLines--;
    if (this.satellites.length < this.declared) return this.readList(lines);
    if (this.remaining > 0) return this.readRecordLine(lines);
    if (lines.length === 0) return this.readSpareLine(lines);
    const isRecordLine = lines.length >= VALUE_WIDTH && !readFields(lines, 0, FIELDS_PER_LINE, this.recorder, 0);
    const dropped = isRecordLine && this.isObservation ? 'the epoch before it and ' : '';
    this.warn(`${expected('an epoch line', lines.raw())}; ${dropped}lines up to the next are left out`, lines.number);
    if (dropped) this.recorder.dropEpoch();
    this.skipping = true;
  }

  override finish(lastLine: number): void {
    if (this.isObservation && this.remaining > 0) this.restoreTrimmedLines(lastLine);
    if (this.isObservation || this.inEvent) super.finish(lastLine);
  }

  /** Editors trim empty lines from the end of a file, and the last record may have ended in some. */
  private restoreTrimmedLines(lastLine: number): void {
    const { remaining, linesPerRecord, recorder } = this;
    const key = this.satellites.at(this.declared - 1);
    if (key === undefined || remaining > linesPerRecord || this.problem) return;
    if (!this.shift.endsAsBefore(key, remaining < linesPerRecord)) return;
    const first = (linesPerRecord - remaining) * FIELDS_PER_LINE;
    recorder.digits.fill(NaN, first);
    recorder.flags.fill(NO_FLAG, 2 * first);
    const channel = recorder.channel(key, this.epochLineNumber);
    if (channel) recorder.addRecord(channel, lastLine);
    this.warn(`expected ${remaining} more lines of the last record, found the end; they are taken as empty`, lastLine);
    this.remaining = 0;
  }

  protected interrupt(lines: Lines): void {
    if (this.remaining > 0) this.abandon('expected observations, found a header record', lines.number);
    this.skipping = true;
  }

  /** Harmless, or the epoch's own last line, pushed out by an extra line further up. */
  private readSpareLine(lines: Lines): void {
    if (!this.isObservation || this.declared === 0 || !lines.terminated) return;
    if (this.shift.isEvident) this.abandon('expected an epoch line, found one more line of observations', lines.number);
    else if (this.shift.isPossible) this.doubtfulLine = lines.number;
  }

  private begin(epoch: EpochLine, lines: Lines): void {
    if (this.doubtfulLine > 0 && !this.skipping)
      this.abandon('expected an epoch line, found an empty line', this.doubtfulLine);
    this.doubtfulLine = 0;
    if (this.remaining > 0 && this.isObservation) {
      // Of two epoch lines in a row, either may own the records.
      const ambiguous = this.remaining === this.declared * this.linesPerRecord && gpsSOf(epoch) !== this.timeS;
      this.abandon(`expected ${this.remaining} more lines of observations, found an epoch line`, lines.number);
      if (ambiguous && epoch.flag <= POWER_FAILURE) return;
    }
    this.timeS = gpsSOf(epoch);
    this.shift.beginEpoch();
    this.skipping = false;
    this.problem = undefined;
    this.satellites.length = this.declared = this.remaining = this.slipLines = 0;
    this.fieldCount = this.recorder.header.types.get(ALL)?.length ?? 0;
    this.linesPerRecord = Math.max(1, Math.ceil(this.fieldCount / FIELDS_PER_LINE));
    this.isObservation = epoch.flag <= POWER_FAILURE;
    if (epoch.flag === REPAIRED_SLIPS) {
      this.slipLines = epoch.count * this.linesPerRecord + Math.ceil(epoch.count / SATELLITES_PER_LINE) - 1;
    } else if (!this.isObservation) this.beginEvent(epoch, lines.number);
    if (!this.isObservation) return;

    this.recorder.beginEpoch(epoch, this.clockOffsetS(lines, CLOCK_COLUMN, 12), lines.number);
    this.epochLineNumber = lines.number;
    this.declared = epoch.count;
    this.remaining = epoch.count * this.linesPerRecord;
    this.readList(lines);
  }

  private readList(lines: Lines): void {
    const isFirst = lines.number === this.epochLineNumber;
    const wanted = this.declared - this.satellites.length;
    const written = Math.max(0, Math.ceil((lines.length - LIST_COLUMN) / 3));
    const count = Math.min(wanted, isFirst ? SATELLITES_PER_LINE : Math.max(written, SATELLITES_PER_LINE));
    if (lines.length < LIST_COLUMN + count * 3 || (!isFirst && lines.text(0, LIST_COLUMN) !== '')) {
      if (!lines.terminated) return this.cutShort(lines.number);
      return this.abandon(expected(`a list of ${count} satellites`, lines.text()), lines.number);
    }
    // NovAtel's Convert runs the list on past twelve.
    if (count > SATELLITES_PER_LINE) this.recorder.warnOnce('expected 12 satellites a line, found more', lines.number);
    for (let index = 0; index < count; index++) this.satellites.push(satelliteKey(lines, LIST_COLUMN + index * 3));
  }

  private readRecordLine(lines: Lines): void {
    const done = this.declared * this.linesPerRecord - this.remaining--;
    const key = this.satellites[Math.floor(done / this.linesPerRecord)];
    const first = (done % this.linesPerRecord) * FIELDS_PER_LINE;
    const count = Math.min(FIELDS_PER_LINE, this.fieldCount - first);
    const text = readFields(lines, 0, count, this.recorder, first);
    if (text) this.problem ??= { text, line: lines.number };
    this.shift.addLine(lines, first, text !== undefined);
    if (first + count < this.fieldCount) return;
    this.shift.endRecord(key);

    if (this.looksCut(lines, key, (count - 1) * FIELD_WIDTH) || (text && !lines.terminated)) {
      return this.cutShort(lines.number);
    }
    const channel = this.recorder.channel(key, this.epochLineNumber);
    if (channel && !this.problem) return this.recorder.addRecord(channel, lines.number);
    if (channel && this.problem) {
      this.warn(`${this.problem.text}; this record of ${channel.satellite} is left out`, this.problem.line);
    }
    this.recorder.markIncomplete();
    this.problem = undefined;
  }

  private abandon(reason: string, line: number): void {
    this.warn(`${reason}; the epoch that starts at line ${this.epochLineNumber} is left out`, line);
    this.recorder.dropEpoch();
    this.remaining = 0;
    this.skipping = true;
  }
}
