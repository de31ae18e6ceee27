/** Finds the cycle slips that a receiver did not flag. docs/jumps.md gives the method and its measured limits. */
import { judgeGross } from './gross.js';
import { Link, PairSeries } from './pair-series.js';
import { carrierPairs, longestGapS, type PhaseSignal, type SatellitePhases, type Timeline } from './phases.js';
import type { ReceiverClock } from './receiver-clock.js';
import { findSuspects } from './screen.js';
import { measureSteps, NOISE_REACH } from './steps.js';
import { judge, type Verdict } from './verdict.js';

/** Epochs read on each side of those under test. */
const MARGIN = NOISE_REACH + 4;
/** Blame, as −2 ln of the odds: about 4 to 1, and 50 to 1. */
const LIKELY_COST = 3;
const SURE_COST = 8;
const PLAIN_SCORE = 4;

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
  /** Those that slipped at some time in a partner's gap, which ends here. */
  private readonly undated: Int32Array;
  /** Those that have slipped together if at all. */
  private readonly tied: Int32Array;
  /** The epochs that have untested signals. */
  private readonly pending: Int32Array;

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
    this.undated = masks();
    this.tied = masks();
    this.pending = masks();
  }

  /** By epoch, the mask of the signals whose phase steps there without a flag. */
  find(satellite: SatellitePhases): Uint32Array {
    const { signals, flagBits } = satellite;
    const jumpBits = new Uint32Array(this.pending.length);
    const pairs = carrierPairs(signals);
    if (pairs.length === 0) return jumpBits;
    for (const masks of [this.testable, this.present, this.doubted, this.cleared, this.undated, this.tied])
      masks.fill(0);
    signals.forEach((signal, bit) => this.markTestable(signal, 1 << bit, flagBits));
    let count = this.listPending();
    // Each signal is tested against its best partner, and against the next only where that one is missing or flagged.
    for (const [a, b] of pairs) count = this.testPending(satellite, a, b, count, jumpBits);
    this.settleDoubts(jumpBits);
    return jumpBits;
  }

  private markTestable({ epoch: epochs, phase }: PhaseSignal, mask: number, flagBits: Uint32Array): void {
    const { testable, present } = this;
    const { timeS, intervalS } = this.timeline;
    const gapS = longestGapS(intervalS);
    let lastS = -Infinity;
    for (let row = 0; row < epochs.length; row++) {
      if (Number.isNaN(phase[row])) continue;
      const epoch = epochs[row];
      present[epoch] |= mask;
      if (timeS[epoch] - lastS <= gapS) testable[epoch] |= mask & ~flagBits[epoch];
      lastS = timeS[epoch];
    }
  }

  /** Returns the number of pending epochs. */
  private listPending(): number {
    const { testable, pending } = this;
    this.untested.set(testable);
    let count = 0;
    for (let epoch = 0; epoch < testable.length; epoch++) if (testable[epoch] !== 0) pending[count++] = epoch;
    return count;
  }

  /** Tests one pair on each stretch of the `count` pending epochs that needs it. Returns how many stay listed. */
  private testPending(satellite: SatellitePhases, a: number, b: number, count: number, out: Uint32Array): number {
    const { testable, untested, pending } = this;
    const mask = (1 << a) | (1 << b);
    let first = -1;
    let last = -1;
    let left = 0;
    for (let n = 0; n < count; n++) {
      const epoch = pending[n];
      if (untested[epoch] === 0) continue;
      pending[left++] = epoch;
      if ((testable[epoch] & mask) !== mask || (untested[epoch] & mask) === 0) continue;
      if (first >= 0 && epoch - last > 2 * MARGIN) {
        this.testPair(satellite, a, b, first, last, out);
        first = -1;
      }
      if (first < 0) first = epoch;
      last = epoch;
    }
    if (first >= 0) this.testPair(satellite, a, b, first, last, out);
    return left;
  }

  private settleDoubts(jumpBits: Uint32Array): void {
    const { testable, untested, doubted, cleared, undated, tied } = this;
    for (let epoch = 0; epoch < jumpBits.length; epoch++) {
      jumpBits[epoch] |= (doubted[epoch] & ~cleared[epoch]) | (undated[epoch] & untested[epoch]);
      if ((jumpBits[epoch] & tied[epoch]) !== 0) jumpBits[epoch] |= tied[epoch] & testable[epoch];
    }
  }

  private testPair(phases: SatellitePhases, a: number, b: number, first: number, last: number, out: Uint32Array): void {
    const { series, untested, present, cleared } = this;
    series.fill(phases, a, b, first - MARGIN, last + MARGIN);
    const { length, epoch: epochs, link } = series;
    const slips = new Map<number, Verdict>();
    const mask = (1 << a) | (1 << b);
    for (const { at, score } of findSuspects(series)) {
      // Elsewhere only a plain slip matters, for what it would do to its neighbours.
      const wanted = epochs[at] >= first && epochs[at] <= last && (untested[epochs[at]] & mask) !== 0;
      if (!wanted && score < PLAIN_SCORE) continue;
      const fitted = judge(measureSteps(series, at), series.pair);
      const verdict = fitted?.isSlip ? fitted : (judgeGross(series, at) ?? fitted);
      if (verdict?.isSlip) series.cut(at);
      if (!verdict || !wanted) continue;
      if (verdict.isSlip) slips.set(at, verdict);
      else if (Math.min(verdict.logLikelihoodRatioA, verdict.logLikelihoodRatioB) > SURE_COST)
        this.tied[epochs[at]] |= mask;
    }

    for (let at = 1; at < length; at++) {
      const epoch = epochs[at];
      if (epoch < first || epoch > last || link[at] === Link.NewPass) continue;
      // A signal that went on through its partner's gap may have slipped anywhere in it; another partner can tell.
      let dated = mask;
      for (let between = epochs[at - 1] + 1; between < epoch; between++) dated &= ~present[between];
      if (link[at] !== Link.Slip) {
        if (series.isCalm[at]) cleared[epoch] |= dated;
        untested[epoch] &= ~dated;
      } else if (slips.has(at)) out[epoch] |= this.attribute(slips.get(at)!, a, b, dated, epoch);
    }
  }

  /** Returns the signals that have surely slipped. Those in doubt stay open for the next pair. */
  private attribute(
    { logLikelihoodRatioA, logLikelihoodRatioB }: Verdict,
    a: number,
    b: number,
    dated: number,
    epoch: number,
  ): number {
    const above = (cost: number): number =>
      (logLikelihoodRatioA > cost ? 1 << a : 0) | (logLikelihoodRatioB > cost ? 1 << b : 0);
    const either = above(-LIKELY_COST);
    const sure = above(SURE_COST) & dated;
    const innocent = dated & ~either;
    const likely = above(LIKELY_COST) || either & dated || either;
    this.doubted[epoch] |= likely & dated;
    this.undated[epoch] |= likely & ~dated;
    this.cleared[epoch] |= innocent;
    this.untested[epoch] &= ~(sure | innocent);
    return sure;
  }
}
