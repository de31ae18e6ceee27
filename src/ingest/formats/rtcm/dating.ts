/** RTCM observations carry no week. This finds it from other messages, from the user, or from the clock. */
import { SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { CLOCK_AGREEMENT_S, noonOf } from '../stream/calendar.js';
import type { DecoderOptions, Losses } from '../stream/events.js';
import type { Stamp } from './cell.js';

/** A receiver may repeat an ephemeris from days ago, so one counts only if it is for about this time of the week. */
const FRESH_S = 4 * 3600;
const MAX_HINTS = 200;
/** A time of day fits the wrong day too easily, so it is used only when no time of week has come. */
const DAY_STAMPS_TO_WAIT = 10;
/** A leap that is undone within this many messages was a wrong stamp, not a gap. */
const MAX_STRAY_STAMPS = 10;
/** A longer step back is a gap that has wrapped round the week; a shorter one is pieces joined out of order. */
const MAX_STEP_BACK_S = 12 * 3600;
const UNTOLD_GAP = 'gaps of over 4 hours with no date message after them, each taken as shorter than a week';

function fits(stamp: Stamp | undefined, gpsS: number, withinS = FRESH_S): boolean {
  return !!stamp && Math.abs(stamp.place(gpsS) - gpsS) < withinS;
}

export class Dating {
  private lastGpsS = NaN;
  private followsClock = false;
  private readonly hints: number[] = [];
  private stamp?: Stamp;
  private stamps = 0;
  /** How many hints, and which date message, came since the last time of week. */
  private newHints = 0;
  private newDateGpsS = NaN;
  /** The times on both sides of a gap that is not yet dated, the later as the stamps alone suggest. */
  private gap?: { beforeGpsS: number; afterGpsS: number };

  constructor(
    private readonly options: DecoderOptions,
    private readonly losses: Losses,
  ) {}

  /** A time within hours of the stream's; NaN while there is none. */
  get nearGpsS(): number {
    return this.followsClock ? this.options.nowGpsS() : this.lastGpsS;
  }

  follow(gpsS: number): void {
    this.lastGpsS = gpsS;
    if (!Number.isNaN(gpsS)) this.gap = undefined;
  }

  /** `isDate`: the message gives the present, not the reference time of an orbit. */
  noteHint(gpsS: number, isDate: boolean): void {
    if (Number.isNaN(gpsS)) return;
    if (isDate) this.newDateGpsS = gpsS;
    this.newHints++;
    if (this.hints.push(gpsS) > MAX_HINTS) this.hints.shift();
  }

  noteStamp(stamp: Stamp): void {
    this.stamps++;
    if (stamp.periodS >= (this.stamp?.periodS ?? 0)) this.stamp = stamp;
    if (stamp.periodS === SECONDS_PER_WEEK) [this.newHints, this.newDateGpsS] = [0, NaN];
  }

  /** Whether the time of week leaps here, or a date message shows that whole weeks have passed. */
  leapsTo(next: Stamp): boolean {
    const { stamp, newDateGpsS, lastGpsS } = this;
    if (this.followsClock || stamp?.periodS !== SECONDS_PER_WEEK || next.periodS !== SECONDS_PER_WEEK) return false;
    const ofWeekS = stamp.place(0);
    return !fits(next, ofWeekS) || (fits(next, newDateGpsS) && Math.abs(newDateGpsS - lastGpsS) > SECONDS_PER_WEEK / 2);
  }

  /** Dates what came before a leap, if anything can. True if the leap only undoes a wrong stamp. */
  settleBefore(next: Stamp): boolean {
    const beforeGpsS = this.gap?.beforeGpsS ?? NaN;
    const isBack = this.stamps <= MAX_STRAY_STAMPS && fits(next, beforeGpsS);
    if (isBack) this.follow(beforeGpsS);
    else if (Number.isNaN(this.lastGpsS)) this.settle(true);
    return isBack;
  }

  /** After a gap the week must be found again, from messages that are newer than the gap. */
  reopen(next: Stamp): void {
    const beforeGpsS = this.lastGpsS;
    if (Number.isNaN(beforeGpsS)) return;
    this.gap = { beforeGpsS, afterGpsS: next.place(beforeGpsS - MAX_STEP_BACK_S + SECONDS_PER_WEEK / 2) };
    this.hints.splice(0, this.hints.length - this.newHints);
    [this.lastGpsS, this.stamps] = [NaN, 0];
  }

  /** `isLast`: nothing more will be waited for. */
  settle(isLast: boolean): void {
    const { stamp, hints, options } = this;
    const isTelling = isLast || stamp?.periodS === SECONDS_PER_WEEK || this.stamps > DAY_STAMPS_TO_WAIT;
    const givenGpsS = stamp?.place(noonOf(options)) ?? noonOf(options);
    const isLiveStart = options.live && !this.gap;
    if (isLiveStart && options.day !== undefined) return this.follow(isTelling || !stamp ? givenGpsS : NaN);
    if (isLiveStart) {
      const nowGpsS = options.nowGpsS();
      const isNow = stamp
        ? fits(stamp, nowGpsS, CLOCK_AGREEMENT_S)
        : hints.some((hint) => Math.abs(hint - nowGpsS) < FRESH_S);
      if ((this.followsClock = isNow && (isTelling || !stamp))) return;
    }
    const fresh = isTelling ? hints.findLast((hint) => fits(stamp, hint)) : undefined;
    if (fresh !== undefined) return this.follow(fresh);
    // A live stream cannot be held back for a date that may never come.
    if (!isLast && !(options.live && this.gap && this.stamps > MAX_STRAY_STAMPS)) return;
    if (this.gap) {
      this.losses.add(UNTOLD_GAP);
      return this.follow(this.gap.afterGpsS);
    }
    const middleGpsS = stamp ? undefined : hints.toSorted((a, b) => a - b)[hints.length >> 1];
    this.follow(middleGpsS ?? givenGpsS);
  }
}
