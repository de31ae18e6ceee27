/**
 * The body of a Compact RINEX file: an epoch line, a clock line, then one line for each satellite, all as
 * differences from the epoch before. Damage spoils everything that builds on it, so a satellite is left out until it
 * starts afresh, and after a broken epoch line the whole file is.
 */
import { expected } from '../../../base/problems.js';
import { NO_FLAG } from '../../../gnss/observations/track.js';
import { formatDay } from '../../../gnss/time.js';
import { BLANK, Lines } from '../lines.js';
import { Arcs, NOT_A_NUMBER, NOT_STARTED, patchText, TOO_LARGE } from './arcs.js';
import { Body } from './body.js';
import { EPOCH_MARK, POWER_FAILURE, REPAIRED_SLIPS, satelliteKey, type EpochLine } from './epoch-line.js';
import { flagOf } from './fields.js';
import type { Channel, Recorder } from './recorder.js';

const AMPERSAND = 0x26;
const MAX_EPOCH_LINE_BYTES = 41 + 3 * 999;
/** F14.3 holds fewer digits than this. */
const VALUE_LIMIT = 1e13;
/** A garbled year or month would be inherited by every later epoch. */
const MAX_STEP_DAYS = 27;
const BAD_FLAG = 254;

interface SatelliteState {
  channel: Channel;
  arcs: Arcs;
  /** Each field's LLI and SSI. */
  flags: Uint8Array;
  lastEpoch: number;
  spoiled: boolean;
}

/** As `patchText`, on flags held as numbers. False if it wrote a BAD_FLAG. */
function patchFlags(flags: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  let areDigits = true;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === BLANK) continue;
    const flag = byte === AMPERSAND ? NO_FLAG : flagOf(byte);
    flags[at - start] = flag < 0 ? BAD_FLAG : flag;
    if (flag < 0) areDigits = false;
  }
  return areDigits;
}

export class HatanakaBody extends Body {
  private readonly isVersion1: boolean;
  private readonly epochText = new Uint8Array(MAX_EPOCH_LINE_BYTES).fill(BLANK);
  private readonly restored = new Lines(this.epochText);
  private readonly clock = new Arcs(1, Infinity);
  private readonly states = new Map<number, SatelliteState>();
  /** The epoch whose clock line comes next. */
  private announced?: EpochLine;
  private declared = 0;
  private serial = 0;
  /** Differences have nothing to build on: only a full epoch line can follow. */
  private awaitingRestart = true;
  private skipQuietly = false;
  private blankLine = 0;
  private day = NaN;

  constructor(recorder: Recorder) {
    super(recorder);
    this.isVersion1 = recorder.header.compactVersion < 3;
  }

  protected readData(lines: Lines): void {
    const restarts = lines.byte(0) === (this.isVersion1 ? AMPERSAND : EPOCH_MARK);
    if (restarts && (this.remaining > 0 || this.announced)) this.lose('expected more of the epoch before', lines);
    if (this.announced) return this.readClock(this.announced, lines);
    if (this.remaining > 0) return this.readSatellite(lines);
    // CRINEX 3 keeps lines that start with & for future use.
    if (!this.isVersion1 && lines.byte(0) === AMPERSAND) return;
    if (restarts) return this.readEpoch(lines, true);
    if (!this.awaitingRestart) return this.readEpoch(lines, false);
    if (lines.length > 0 && !this.skipQuietly) this.lose(expected('a full epoch line', lines.raw()), lines);
  }

  override finish(lastLine: number): void {
    if (this.announced && this.blankLine === 0) this.endsEarly(lastLine);
    else if (this.blankLine === 0) super.finish(lastLine);
    // Blank lines at the end of a file read as a repeat of the last epoch with nothing in it.
    else if (!this.announced && this.remaining > 0) this.recorder.dropEpoch();
  }

  protected interrupt(lines: Lines): void {
    if (this.remaining > 0 || this.announced) this.lose('expected more of the epoch before', lines);
    this.awaitingRestart = true;
  }

  private endsEarly(line: number): void {
    this.warn('the file ends inside an epoch; it is left out', line);
    this.announced = undefined;
  }

  private readEpoch(lines: Lines, restarts: boolean): void {
    if (!lines.terminated) return lines.length > 0 ? this.endsEarly(lines.number) : undefined;
    if (lines.length > MAX_EPOCH_LINE_BYTES || (!restarts && lines.byte(0) !== BLANK)) {
      return this.lose(expected('an epoch line', lines.raw()), lines);
    }
    if (restarts) {
      this.epochText.fill(BLANK);
      this.states.clear();
    }
    this.blankLine = lines.length === 0 ? lines.number : 0;
    patchText(this.epochText, lines.bytes, lines.start, lines.end);
    this.restored.end = Math.max(this.restored.end, lines.length);
    while (this.restored.end > 0 && this.epochText[this.restored.end - 1] === BLANK) this.restored.end--;

    const epoch = this.epochLine(this.restored);
    const isObservation = epoch !== undefined && epoch.flag <= POWER_FAILURE;
    if (!epoch || (isObservation && this.restored.length < this.listColumn + 3 * epoch.count && epoch.count > 0)) {
      return this.lose(expected('an epoch line with its list of satellites', this.restored.raw()), lines, !restarts);
    }
    if (!restarts && Math.abs(epoch.day - this.day) > MAX_STEP_DAYS) {
      return this.lose(`expected an epoch near ${formatDay(this.day)}, found ${formatDay(epoch.day)}`, lines);
    }
    this.day = epoch.day;
    this.awaitingRestart = !isObservation;
    this.skipQuietly = epoch.flag === REPAIRED_SLIPS;
    if (isObservation) this.announced = epoch;
    else if (epoch.flag !== REPAIRED_SLIPS) this.beginEvent(epoch, lines.number);
  }

  private get listColumn(): number {
    return this.isVersion1 ? 32 : 41;
  }

  private readClock(epoch: EpochLine, lines: Lines): void {
    if (!lines.terminated) return this.endsEarly(lines.number);
    const { header } = this.recorder;
    let after = this.clock.read(lines);
    let clockDigits = this.clock.values[0];
    if (after === NOT_STARTED && this.blankLine === 0 && /^-?\d+$/.test(lines.raw())) {
      this.recorder.warnOnce('expected a clock arc to start with n&; clock offsets are left out', lines.number);
      [clockDigits, after] = [NaN, lines.end];
    }
    // CRINEX 3.1 may add five digits of picoseconds, which are below the 100 ns that is stored.
    if (after < 0 || lines.end - after > (header.compactVersion > 3 ? 5 : 0)) {
      return this.lose(expected('a clock offset or an empty line', lines.raw()), lines);
    }
    if (lines.length > 0) this.blankLine = 0;
    this.recorder.beginEpoch(epoch, clockDigits / (this.isVersion1 ? 1e9 : 1e12), lines.number);
    this.announced = undefined;
    this.remaining = this.declared = epoch.count;
    this.epochLineNumber = lines.number - 1;
    this.serial++;
  }

  private readSatellite(lines: Lines): void {
    // With no line ending, the last number may have lost digits.
    if (!lines.terminated) return this.cutShort(lines.number);
    if (lines.length > 0) this.blankLine = 0;
    const key = satelliteKey(this.restored, this.listColumn + 3 * (this.declared - this.remaining--));
    if (this.blankLine > 0 && this.remaining === 0) this.recorder.dropEpoch();
    const state = this.stateOf(key, lines.number);
    if (!state) return;
    state.lastEpoch = this.serial;
    const { channel } = state;
    if (!state.spoiled) {
      const problem = this.restore(state, lines);
      if (!problem && this.blankLine === 0)
        this.recorder.addRecord(channel, lines.number, state.arcs.values, state.flags);
      if (!problem) return;
      this.warn(`${expected(problem, lines.raw())}; ${channel.satellite} is left out until it restarts`, lines.number);
      state.spoiled = true;
    }
    this.recorder.markIncomplete();
  }

  /** Undefined for a satellite that cannot be read. One that missed an epoch starts afresh. */
  private stateOf(key: number, line: number): SatelliteState | undefined {
    const known = this.states.get(key);
    if (known && known.lastEpoch < this.serial - 1) {
      known.arcs.reset();
      known.flags.fill(NO_FLAG);
      known.spoiled = false;
    }
    if (known) return known;
    const channel = this.recorder.channel(key, line);
    if (!channel) return undefined;
    const { fieldCount } = channel.layout;
    const flags = new Uint8Array(2 * fieldCount).fill(NO_FLAG);
    const state = { channel, arcs: new Arcs(fieldCount, VALUE_LIMIT), flags, lastEpoch: 0, spoiled: false };
    this.states.set(key, state);
    return state;
  }

  /** Brings the state up to this line. Returns what was expected, if the line is damaged. */
  private restore({ arcs, flags }: SatelliteState, lines: Lines): string | undefined {
    const flagsAt = arcs.read(lines);
    if (flagsAt === NOT_STARTED) return 'a new arc to start with n&';
    if (flagsAt === TOO_LARGE) return 'a value that fits a RINEX field';
    if (flagsAt === NOT_A_NUMBER || lines.end - flagsAt > flags.length) return `${arcs.count} whole numbers and flags`;
    const areDigits = patchFlags(flags, lines.bytes, flagsAt, lines.end);
    // In CRINEX 1 a field's flags end with its arc.
    for (let field = 0; this.isVersion1 && field < arcs.count; field++) {
      if (Number.isNaN(arcs.values[field])) flags[2 * field] = flags[2 * field + 1] = NO_FLAG;
    }
    return areDigits || !flags.includes(BAD_FLAG) ? undefined : 'digits as flags';
  }

  /** A lost or extra line shows only here, after the epoch before has been read out of step. */
  private lose(reason: string, lines: Lines, spoilsPrevious = true): void {
    const dropsPrevious = spoilsPrevious && !this.awaitingRestart;
    if (dropsPrevious) this.recorder.dropEpoch();
    const from = dropsPrevious && this.epochLineNumber > 0 ? this.epochLineNumber : lines.number;
    this.warn(`${reason}; data from line ${from} is left out until the compression restarts`, lines.number);
    this.announced = undefined;
    this.remaining = this.blankLine = 0;
    this.awaitingRestart = this.skipQuietly = true;
    this.clock.reset();
  }
}
