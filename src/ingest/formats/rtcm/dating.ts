/** RTCM observations carry no week. This finds it from other messages, from the user, or from the clock. */
import { SECONDS_PER_WEEK } from '../../../gnss/time.js';
import { CLOCK_AGREEMENT_S, noonOf } from '../stream/calendar.js';
import type { DecoderOptions } from '../stream/events.js';
import type { Stamp } from './cell.js';

/** A receiver may repeat an ephemeris from days ago, so one counts only if it is for about this time of the week. */
const FRESH_S = 4 * 3600;
const MAX_HINTS = 200;
/** A time of day fits the wrong day too easily, so it is used only when no time of week has come. */
const DAY_STAMPS_TO_WAIT = 10;

export class Dating {
  private lastGpsS = NaN;
  private followsClock = false;
  private readonly hints: number[] = [];
  private stamp?: Stamp;
  private stamps = 0;

  constructor(private readonly options: DecoderOptions) {}

  /** A time within hours of the stream's; NaN while there is none. */
  get nearGpsS(): number {
    return this.followsClock ? this.options.nowGpsS() : this.lastGpsS;
  }

  follow(gpsS: number): void {
    this.lastGpsS = gpsS;
  }

  noteHint(gpsS: number): void {
    if (Number.isNaN(gpsS)) return;
    if (this.hints.push(gpsS) > MAX_HINTS) this.hints.shift();
  }

  noteStamp(stamp: Stamp): void {
    this.stamps++;
    if (stamp.periodS >= (this.stamp?.periodS ?? 0)) this.stamp = stamp;
  }

  /** `isLast`: nothing more will be waited for. */
  settle(isLast: boolean): void {
    const { stamp, hints, options } = this;
    const fits = (gpsS: number, withinS: number): boolean => !!stamp && Math.abs(stamp.place(gpsS) - gpsS) < withinS;
    const isTelling = isLast || stamp?.periodS === SECONDS_PER_WEEK || this.stamps > DAY_STAMPS_TO_WAIT;
    const givenGpsS = stamp?.place(noonOf(options)) ?? noonOf(options);
    if (options.live && options.day !== undefined) return this.follow(isTelling || !stamp ? givenGpsS : NaN);
    if (options.live) {
      const nowGpsS = options.nowGpsS();
      const isNow = stamp ? fits(nowGpsS, CLOCK_AGREEMENT_S) : hints.some((hint) => Math.abs(hint - nowGpsS) < FRESH_S);
      if ((this.followsClock = isNow && (isTelling || !stamp))) return;
    }
    const fresh = isTelling ? hints.findLast((hint) => fits(hint, FRESH_S)) : undefined;
    if (fresh !== undefined) return this.follow(fresh);
    if (!isLast) return;
    const middleGpsS = stamp ? undefined : hints.toSorted((a, b) => a - b)[hints.length >> 1];
    this.follow(middleGpsS ?? givenGpsS);
  }
}
