/** Finds the cycle slips that a receiver did not flag. docs/jumps.md gives the method and its measured limits. */
import { Link, PairSeries } from './pair-series.js';
import { carrierPairs, longestGapS, type SatellitePhases, type Timeline } from './phases.js';
import type { ReceiverClock } from './receiver-clock.js';
import { findSuspects } from './screen.js';
import { measureSteps, NOISE_REACH } from './steps.js';
import { judge, Verdict } from './verdict.js';

/** Epochs read on each side of those under test. */
const MARGIN = NOISE_REACH + 4;

/** Holds working memory for one station's epochs; `find` depends on its argument alone. */
export class JumpDetector {
  private readonly series: PairSeries;
  /** By epoch, masks of signals: those whose step from their last phase could be tested, and still needs to be. */
  private readonly testable: Int32Array;
  private readonly untested: Int32Array;
  /** Those that have phase. */
  private readonly present: Int32Array;
  /** Those that may have slipped, and those that a pair has shown not to have. */
  private readonly doubted: Int32Array;
  private readonly cleared: Int32Array;
  /** The epochs that have untested signals. */
  private readonly pending: Int32Array;
  private readonly verdicts: Uint8Array;

  /** Without `clock`, slips such as (9, 7) cycles rest on the code, and a disturbed ionosphere hides more. */
  constructor(
    private readonly timeline: Timeline,
    clock?: ReceiverClock,
  ) {
    const masks = (): Int32Array => new Int32Array(timeline.timeS.length);
    this.series = new PairSeries(timeline, clock);
    this.testable = masks();
    this.untested = masks();
    this.present = masks();
    this.doubted = masks();
    this.cleared = masks();
    this.pending = masks();
    this.verdicts = new Uint8Array(timeline.timeS.length);
  }

  /** By epoch, the mask of the signals whose phase steps there without a flag. */
  find(satellite: SatellitePhases): Uint32Array {
    const { testable, untested, doubted, cleared, pending } = this;
    const jumpBits = new Uint32Array(pending.length);
    const pairs = carrierPairs(satellite.signals);
    if (pairs.length === 0) return jumpBits;
    let count = this.prepare(satellite);
    // Each signal is tested against its best partner, and against the next only where that one is missing or flagged.
    for (const [a, b] of pairs) {
      const mask = (1 << a) | (1 << b);
      let [first, last] = [-1, -1];
      let left = 0;
      for (let n = 0; n < count; n++) {
        const epoch = pending[n];
        if (untested[epoch] === 0) continue;
        pending[left++] = epoch;
        if ((testable[epoch] & mask) !== mask || (untested[epoch] & mask) === 0) continue;
        if (first >= 0 && epoch - last > 2 * MARGIN) {
          this.testPair(satellite, a, b, first, last, jumpBits);
          first = -1;
        }
        if (first < 0) first = epoch;
        last = epoch;
      }
      if (first >= 0) this.testPair(satellite, a, b, first, last, jumpBits);
      count = left;
    }
    for (let epoch = 0; epoch < jumpBits.length; epoch++) jumpBits[epoch] |= doubted[epoch] & ~cleared[epoch];
    return jumpBits;
  }

  /** Returns the number of pending epochs. */
  private prepare({ signals, flagBits }: SatellitePhases): number {
    const { testable, untested, present, pending } = this;
    const { timeS, intervalS } = this.timeline;
    const gapS = longestGapS(intervalS);
    for (const masks of [testable, present, this.doubted, this.cleared]) masks.fill(0);
    for (let bit = 0; bit < signals.length; bit++) {
      const { epoch: epochs, phase } = signals[bit];
      let lastS = -Infinity;
      for (let row = 0; row < epochs.length; row++) {
        if (Number.isNaN(phase[row])) continue;
        const epoch = epochs[row];
        present[epoch] |= 1 << bit;
        if (timeS[epoch] - lastS <= gapS) testable[epoch] |= (1 << bit) & ~flagBits[epoch];
        lastS = timeS[epoch];
      }
    }
    untested.set(testable);
    let count = 0;
    for (let epoch = 0; epoch < testable.length; epoch++) if (testable[epoch] !== 0) pending[count++] = epoch;
    return count;
  }

  private testPair(phases: SatellitePhases, a: number, b: number, first: number, last: number, out: Uint32Array): void {
    const { series, verdicts, untested, present, doubted, cleared } = this;
    series.fill(phases, a, b, first - MARGIN, last + MARGIN);
    const { length, epoch: epochs, link } = series;
    verdicts.fill(Verdict.None, 0, length);
    for (const { at } of findSuspects(series)) {
      verdicts[at] = judge(measureSteps(series, at), series.pair);
      if (verdicts[at] !== Verdict.None) series.cut(at);
    }

    const mask = (1 << a) | (1 << b);
    for (let at = 1; at < length; at++) {
      const epoch = epochs[at];
      const verdict = verdicts[at];
      if (epoch < first || epoch > last || (verdict === Verdict.None && link[at] >= Link.Slip)) continue;
      // A signal that went on through its partner's gap may have slipped anywhere in it; another partner can tell.
      let wentOn = 0;
      for (let between = epochs[at - 1] + 1; between < epoch; between++) wentOn |= present[between] & mask;
      const dated = mask & ~wentOn;
      if (verdict === Verdict.Unclear) doubted[epoch] |= dated || mask;
      else {
        const blamed = (verdict & Verdict.A ? 1 << a : 0) | (verdict & Verdict.B ? 1 << b : 0);
        out[epoch] |= blamed & dated;
        doubted[epoch] |= blamed & wentOn;
        cleared[epoch] |= dated & ~blamed;
      }
      untested[epoch] &= ~dated;
    }
  }
}
