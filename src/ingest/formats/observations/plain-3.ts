/** The body of a RINEX 3 or 4 observation file: an epoch line, then one line for each satellite. */
import { expected } from '../../../base/problems.js';
import type { Lines } from '../lines.js';
import { Body } from './body.js';
import { EPOCH_MARK, POWER_FAILURE, REPAIRED_SLIPS, satelliteKey, type EpochLine } from './epoch-line.js';
import { gpsSOf } from './epoch-order.js';
import { FIELD_WIDTH, readFields } from './fields.js';

export class Plain3Body extends Body {
  /** Passing over lines until the next epoch line. */
  private skipping = false;
  private declared = 0;
  private slipRecords = 0;
  /** Records that the epoch before this one lacked, and its time. */
  private owed = 0;
  private timeS = NaN;
  private seen = new Set<number>();
  private seenBefore = new Set<number>();

  protected readData(lines: Lines): void {
    if (lines.length === 0) return;
    if (lines.byte(0) === EPOCH_MARK) return this.readEpoch(lines);
    if (this.skipping) return;
    if (this.slipRecords > 0) return void this.slipRecords--;
    const key = satelliteKey(lines, 0);
    if (this.remaining === 0 && !this.belongsToEpoch(lines, key)) return;
    if (this.remaining > 0) this.remaining--;
    this.seen.add(key);

    const channel = this.recorder.channel(key, lines.number);
    if (!channel) return lines.terminated ? this.markIfDamaged(key) : this.cutShort(lines.number);
    const { fieldCount } = channel.layout;
    const problem = readFields(lines, 3, fieldCount, this.recorder, 0);
    if (this.looksCut(lines, key, 3 + (fieldCount - 1) * FIELD_WIDTH) || (problem && !lines.terminated)) {
      return this.cutShort(lines.number);
    }
    if (!problem) return this.recorder.addRecord(channel, lines.number);
    this.warn(`${problem}; this record of ${channel.satellite} is left out`, lines.number);
    this.recorder.markIncomplete();
  }

  override finish(lastLine: number): void {
    super.finish(lastLine);
    this.dropIfIntruder();
  }

  protected interrupt(): void {
    if (this.remaining > 0) this.recorder.markIncomplete();
    this.remaining = 0;
    this.skipping = true;
  }

  /**
   * An epoch that holds just the records which the one before lacks is a misplaced line, and they are not its own.
   * A satellite that both have shows that the earlier count was only too large.
   */
  private dropIfIntruder(): void {
    const fillsCount = this.owed > 0 && this.owed === this.declared - this.remaining;
    if (fillsCount && ![...this.seen].some((key) => this.seenBefore.has(key))) {
      this.warn('this epoch line stands inside the epoch before it; its records are left out', this.epochLineNumber);
      this.recorder.dropEpoch();
    }
    this.owed = 0;
  }

  /** A system that is not read leaves no hole among those that are; a garbled name does. */
  private markIfDamaged(key: number): void {
    const isLetter = key >> 16 >= 0x41 && key >> 16 <= 0x5a;
    if (!isLetter || 'GRECJIS'.includes(String.fromCharCode(key >> 16))) this.recorder.markIncomplete();
  }

  /**
   * A record beyond the declared count: the count was too small if the satellite is new to the epoch. One that was
   * already seen means an epoch line was lost, and what follows has no time.
   */
  private belongsToEpoch(lines: Lines, key: number): boolean {
    const isRecord = this.epochLineNumber > 0 && /^[A-Z][ \d]\d/.test(lines.raw(0, 3));
    if (isRecord && !this.seen.has(key)) {
      this.warn(`expected ${this.declared} satellites in the epoch, found more; they are kept`, lines.number);
      return true;
    }
    this.warn(`${expected('an epoch line', lines.raw())}; lines are left out until the next one`, lines.number);
    // Records already taken in beyond the count belonged to the lost epoch.
    if (this.seen.size > this.declared) this.recorder.dropEpoch();
    this.skipping = true;
    return false;
  }

  private readEpoch(lines: Lines): void {
    this.dropIfIntruder();
    if (this.remaining > 0) {
      const found = this.declared - this.remaining;
      this.warn(`expected ${this.declared} satellites in the epoch, found ${found}`, this.epochLineNumber);
      this.recorder.markIncomplete();
    }
    const epoch = this.epochLine(lines);
    if (epoch && epoch.flag <= POWER_FAILURE && gpsSOf(epoch) !== this.timeS) this.owed = this.remaining;
    this.remaining = 0;
    this.skipping = !epoch;
    this.slipRecords = epoch?.flag === REPAIRED_SLIPS ? epoch.count : 0;
    this.epochLineNumber = 0;
    [this.seen, this.seenBefore] = [this.seenBefore, this.seen];
    this.seen.clear();
    if (!epoch) return this.warn(`${expected('an epoch line', lines.raw())}; its records are left out`, lines.number);
    if (epoch.flag <= POWER_FAILURE) this.beginEpoch(epoch, lines);
    else if (epoch.flag !== REPAIRED_SLIPS) this.beginEvent(epoch, lines.number);
  }

  private beginEpoch(epoch: EpochLine, lines: Lines): void {
    this.recorder.beginEpoch(epoch, this.clockOffsetS(lines, 35, 21), lines.number);
    this.remaining = this.declared = epoch.count;
    this.epochLineNumber = lines.number;
    this.timeS = gpsSOf(epoch);
    if (!lines.terminated && lines.length < 35) this.cutShort(lines.number);
  }
}
