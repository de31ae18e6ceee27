/**
 * RINEX 2 records often end in empty lines, so an extra line in an epoch can pass for a harmless empty line after it,
 * while every value below it has moved to another type or satellite. This gathers the evidence that tells them apart.
 */
import type { Lines } from '../lines.js';

export class LineShift {
  /** By satellite, the first field on the last line of its record that held anything; −1 for an empty record. */
  private readonly depths = new Map<number, number>();
  private depth = -1;
  /** By satellite, the length of that line. */
  private readonly widths = new Map<number, number>();
  private width = 0;
  private isTerminated = true;
  private depthBefore?: number;
  private hasOddLine = false;
  private hasEmptyLine = false;
  private previous: Buffer = Buffer.alloc(0);
  private previousStart = 0;
  private previousLength = 0;

  /** A line was doubled or unreadable, or the epoch's last record reaches further down than it did before. */
  get isEvident(): boolean {
    return this.hasOddLine || (this.depthBefore !== undefined && this.depth > this.depthBefore);
  }

  /** An empty line may be the extra one, and the last satellite has no earlier record to compare with. */
  get isPossible(): boolean {
    return this.hasEmptyLine && this.depthBefore === undefined;
  }

  /**
   * At the end of the file, inside a satellite's record: whether the missing lines are likelier to have been empty
   * than cut off. Its record before tells; without one, those of all other satellites.
   */
  endsAsBefore(satellite: number, isBegun: boolean): boolean {
    const before = this.depths.get(satellite);
    if (!isBegun) return before === -1;
    if (before === undefined) {
      return this.isTerminated && Math.max(...this.depths.values()) <= this.depth;
    }
    return before <= this.depth && (this.isTerminated || this.width >= this.widths.get(satellite)!);
  }

  beginEpoch(): void {
    this.hasOddLine = this.hasEmptyLine = false;
    this.previousLength = 0;
  }

  addLine(lines: Lines, firstField: number, unreadable: boolean): void {
    if (firstField === 0) this.depth = -1;
    if (lines.length > 0) {
      this.depth = firstField;
      this.width = lines.length;
    } else this.hasEmptyLine = true;
    this.isTerminated = lines.terminated;
    this.hasOddLine ||= unreadable || this.repeats(lines);
    this.previous = lines.bytes;
    this.previousStart = lines.start;
    this.previousLength = lines.length;
  }

  endRecord(satellite: number): void {
    this.depthBefore = this.depths.get(satellite);
    if (this.depths.size >= 10_000) return;
    this.depths.set(satellite, this.depth);
    this.widths.set(satellite, this.width);
  }

  private repeats({ bytes, start, length }: Lines): boolean {
    if (length === 0 || length !== this.previousLength) return false;
    for (let at = 0; at < length; at++) if (bytes[start + at] !== this.previous[this.previousStart + at]) return false;
    return true;
  }
}
