/**
 * The receiver clock, from what all satellites' ionosphere-free phases have in common. It needs no orbit: the fourth
 * difference of a range is millimetres at 30 s, so the mean fourth difference is the clock's. Summing it back gives the
 * clock up to a smooth curve, which the detector's local fits absorb.
 */
import { upperMedian } from '../../base/statistics/robust.js';
import { CarrierPair } from '../combinations.js';
import { leadingPair, type PhaseSignal, type SatellitePhases } from './phases.js';

export interface ReceiverClock {
  /** By epoch, the clock's advance since the epoch before. NaN where unknown; each run between has its own curve. */
  advanceM: Float64Array;
  /** By epoch, 1 where the clock was stepped, in code, phase or time tag. */
  stepped: Uint8Array;
}

const MIN_SATELLITES = 4;
/** Far above code noise and the ionosphere, far below a microsecond. */
const CODE_STEP_M = 50;
/** A tenth of a millisecond: it moves each satellite's range by up to 8 cm. */
const PHASE_STEP_M = 30_000;
/** A satellite further than this from the median, in fourth differences, has slipped. */
const GATE_DEVIATIONS = 8;
const MIN_GATE_M = 0.1;

/** Walks one satellite's leading pair, epoch by epoch. */
class Differences {
  /** How many epochs in a row have had an unbroken phase. */
  run = 0;
  fourthM = 0;
  /** The change of code less phase. */
  divergenceM = NaN;
  /** The next epoch at which there is anything to read. */
  nextEpoch = 0;
  private rowA = 0;
  private rowB = 0;
  private lastEpoch = -2;
  private levelM = 0.5;
  private firstM = 0.5;
  private secondM = 0.5;
  private thirdM = 0.5;
  private codeLessPhaseM = NaN;
  private readonly pair: CarrierPair;

  constructor(
    private readonly a: PhaseSignal,
    private readonly b: PhaseSignal,
    private readonly flagBits: Uint32Array,
    private readonly mask: number,
  ) {
    this.pair = new CarrierPair(a.frequencyHz, b.frequencyHz);
    this.nextEpoch = a.epoch[0];
  }

  /** Call at `nextEpoch`. False if either phase is missing. */
  advance(epoch: number): boolean {
    const { a, b } = this;
    const rowA = this.rowA++;
    this.nextEpoch = this.rowA < a.epoch.length ? a.epoch[this.rowA] : -1;
    while (this.rowB < b.epoch.length - 1 && b.epoch[this.rowB] < epoch) this.rowB++;
    if (b.epoch[this.rowB] !== epoch) return false;
    const levelM = this.pair.ionosphereFreeM(a.phase[rowA], b.phase[this.rowB]);
    if (Number.isNaN(levelM)) return false;
    const firstM = levelM - this.levelM;
    const secondM = firstM - this.firstM;
    const thirdM = secondM - this.secondM;
    const codeLessPhaseM = a.code[rowA] - levelM;
    this.run = epoch === this.lastEpoch + 1 && (this.flagBits[epoch] & this.mask) === 0 ? this.run + 1 : 0;
    this.fourthM = thirdM - this.thirdM;
    this.divergenceM = codeLessPhaseM - this.codeLessPhaseM;
    this.levelM = levelM;
    this.firstM = firstM;
    this.secondM = secondM;
    this.thirdM = thirdM;
    this.codeLessPhaseM = codeLessPhaseM;
    this.lastEpoch = epoch;
    return true;
  }
}

/** The mean of the satellites that agree. The others sit out until their slip has left the differences. */
function commonFourthM(ready: Differences[], count: number, scratch: Float64Array): number {
  if (count < MIN_SATELLITES) return NaN;
  for (let n = 0; n < count; n++) scratch[n] = ready[n].fourthM;
  const medianM = upperMedian(scratch, count);
  for (let n = 0; n < count; n++) scratch[n] = Math.abs(scratch[n] - medianM);
  const gateM = Math.max(MIN_GATE_M, GATE_DEVIATIONS * upperMedian(scratch, count));
  let sumM = 0;
  let kept = 0;
  for (let n = 0; n < count; n++) {
    if (Math.abs(ready[n].fourthM - medianM) > gateM) ready[n].run = 0;
    else {
      sumM += ready[n].fourthM;
      kept++;
    }
  }
  return sumM / kept;
}

/** `taggedS` are the times as the receiver wrote them, from any origin that leaves them microseconds of precision. */
export function receiverClock(taggedS: Float64Array, satellites: readonly SatellitePhases[]): ReceiverClock {
  const walks = satellites.flatMap(({ signals, flagBits }) => {
    const [a, b] = leadingPair(signals) ?? [];
    return a === undefined ? [] : [new Differences(signals[a], signals[b!], flagBits, (1 << a) | (1 << b!))];
  });
  const advanceM = new Float64Array(taggedS.length).fill(NaN);
  const stepped = new Uint8Array(taggedS.length);
  const ready = [...walks];
  const scratch = new Float64Array(walks.length);
  let run = 0;
  for (let epoch = 0; epoch < taggedS.length; epoch++) {
    let count = 0;
    let votes = 0;
    for (let n = 0; n < walks.length; n++) {
      const walk = walks[n];
      if (walk.nextEpoch !== epoch || !walk.advance(epoch) || walk.run === 0) continue;
      if (!Number.isNaN(walk.divergenceM)) votes += Math.abs(walk.divergenceM) > CODE_STEP_M ? 1 : -1;
      if (walk.run >= 4) ready[count++] = walk;
    }
    if (votes > 0) stepped[epoch] = 1;
    const uneven = run > 0 && Math.abs(taggedS[epoch] - 2 * taggedS[epoch - 1] + taggedS[epoch - 2]) > 2e-5;
    run = epoch === 0 || votes > 0 || uneven ? 0 : run + 1;
    if (run < 4) continue;

    const fourthM = commonFourthM(ready, count, scratch);
    if (Math.abs(fourthM) < PHASE_STEP_M) {
      if (run === 4) advanceM.fill(0, epoch - 3, epoch);
      advanceM[epoch] = fourthM + 3 * (advanceM[epoch - 1] - advanceM[epoch - 2]) + advanceM[epoch - 3];
    } else if (run > 4) {
      if (!Number.isNaN(fourthM)) stepped[epoch] = 1;
      run = 0;
    } else run = 3;
  }
  return { advanceM, stepped };
}
