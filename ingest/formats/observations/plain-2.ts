/**
 * The body of a RINEX 2 observation file. Records carry no satellite name, so one lost or extra line would hand
 * values to the wrong satellite: an epoch whose lines do not add up is left out whole.
 */
import { BLANK, type Lines } from '../lines.js';
import { expected } from '../problems.js';
import { Body } from './body.js';
import { POWER_FAILURE, REPAIRED_SLIPS, satelliteKey, type EpochLine } from './epoch-line.js';
import { FIELD_WIDTH, readFields } from './fields.js';
import { ALL } from './header.js';

const FIELDS_PER_LINE = 5;
const SATELLITES_PER_LINE = 12;
const LIST_COLUMN = 32;
const CLOCK_COLUMN = 68;

export class Plain2Body extends Body {
  private skipping = false;
  private isObservation = false;
  private readonly satellites: number[] = [];
  private declared = 0;
  private fieldCount = 0;
  private linesPerRecord = 0;
  private problem?: { text: string; line: number };

  protected readData(lines: Lines): void {
    const epoch = lines.byte(0) === BLANK ? this.epochLine(lines) : undefined;
    if (epoch) return this.begin(epoch, lines);
    if (this.skipping) return;
    if (this.satellites.length < this.declared) return this.readList(lines);
    if (this.remaining > 0) return this.readRecordLine(lines);
    if (lines.length === 0) return;
    const isRecordLine = lines.terminated && !readFields(lines, 0, FIELDS_PER_LINE, this.recorder, 0);
    const dropped = isRecordLine && this.isObservation ? 'the epoch before it and ' : '';
    this.warn(`${expected('an epoch line', lines.raw())}; ${dropped}lines up to the next are left out`, lines.number);
    if (dropped) this.recorder.dropEpoch();
    this.skipping = true;
  }

  override finish(lastLine: number): void {
    if (this.isObservation) super.finish(lastLine);
  }

  private begin(epoch: EpochLine, lines: Lines): void {
    if (this.remaining > 0 && this.isObservation) {
      this.abandon(`expected ${this.remaining} more lines of observations, found an epoch line`, lines.number);
    }
    this.skipping = false;
    this.problem = undefined;
    this.satellites.length = this.declared = this.remaining = 0;
    this.isObservation = epoch.flag <= POWER_FAILURE;
    if (epoch.flag === REPAIRED_SLIPS) this.skipping = true;
    else if (!this.isObservation) this.beginEvent(epoch, lines.number);
    if (!this.isObservation) return;

    this.recorder.beginEpoch(epoch, lines.length > CLOCK_COLUMN ? lines.float(CLOCK_COLUMN, 12) : NaN, lines.number);
    this.epochLineNumber = lines.number;
    this.declared = epoch.count;
    this.fieldCount = this.recorder.header.types.get(ALL)?.length ?? 0;
    this.linesPerRecord = Math.max(1, Math.ceil(this.fieldCount / FIELDS_PER_LINE));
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
    if (first + count < this.fieldCount) return;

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
