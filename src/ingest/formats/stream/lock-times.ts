/** Turns lock times into the loss-of-lock flag. */

/** The lock has lasted at least `leastS` and less than `belowS`. */
export type LockTime = readonly [leastS: number, belowS: number];

/** Some receivers count lock in whole seconds, however fast they report. */
const SLACK_S = 1;

export class LockTimes {
  private readonly last = new Map<string, { gpsS: number; leastS: number; lost: boolean }>();
  private firstGpsS?: number;

  /** Whether the lock is too young to have held since the signal's last phase, or since the stream began. */
  lost(signal: string, gpsS: number, [leastS, belowS]: LockTime): boolean {
    const before = this.last.get(signal);
    if (before?.gpsS === gpsS) return before.lost;
    const sinceS = gpsS - (before?.gpsS ?? (this.firstGpsS ??= gpsS));
    const lost = before
      ? belowS <= Math.max(before.leastS, sinceS) ||
        (leastS > before.leastS && belowS + SLACK_S <= before.leastS + sinceS)
      : leastS === 0 || belowS <= sinceS + SLACK_S;
    this.last.set(signal, { gpsS, leastS, lost });
    return lost;
  }
}
