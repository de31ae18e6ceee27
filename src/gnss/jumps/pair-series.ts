/** Two signals' three combinations, at the epochs where both have phase. One instance is refilled for every pair. */
import { firstWhere } from '../../base/collections.js';
import { CarrierPair } from '../combinations.js';
import { longestGapS, type SatellitePhases, type Timeline } from './phases.js';
import type { ReceiverClock } from './receiver-clock.js';

/** What lies between a sample and the one before. */
export const Link = { Unbroken: 0, ClockStep: 1, Slip: 2, NewPass: 3 } as const;

/** A combination's rate of change from the sample before; NaN where it is unknown or holds a slip. */
export interface Rates {
  rateMS: Float64Array;
  /** The step that the neighbours on both sides do not explain; NaN if any of them is missing. */
  residualM: Float64Array;
}

const firstRowFrom = (epochs: Int32Array, epoch: number): number =>
  firstWhere(epochs.length, (row) => epochs[row] >= epoch);

export class PairSeries {
  length = 0;
  pair = new CarrierPair(2, 1);
  readonly epoch: Int32Array;
  readonly link: Uint8Array;
  /** Set by the screen: 1 where it found nothing. */
  readonly isCalm: Uint8Array;
  readonly timeS: Float64Array;
  readonly spanS: Float64Array;
  readonly geometryFree: Rates;
  /** Less the receiver clock. */
  readonly ionosphereFree: Rates;
  readonly wideLaneCycles: Float64Array;

  constructor(
    readonly timeline: Timeline,
    readonly clock: ReceiverClock | undefined,
  ) {
    const size = timeline.timeS.length;
    const doubles = (): Float64Array => new Float64Array(size);
    this.epoch = new Int32Array(size);
    this.link = new Uint8Array(size);
    this.isCalm = new Uint8Array(size);
    this.timeS = doubles();
    this.spanS = doubles();
    this.geometryFree = { rateMS: doubles(), residualM: doubles() };
    this.ionosphereFree = { rateMS: doubles(), residualM: doubles() };
    this.wideLaneCycles = doubles();
  }

  /** Takes signals `a` and `b` from epoch `from` to `to`, both included. */
  fill({ signals, flagBits }: SatellitePhases, a: number, b: number, from: number, to: number): void {
    const { epoch: epochsA, phase: phasesA, code: codesA } = signals[a];
    const { epoch: epochsB, phase: phasesB, code: codesB } = signals[b];
    const pair = (this.pair = new CarrierPair(signals[a].frequencyHz, signals[b].frequencyHz));
    const { clock, epoch: epochs, link: links, timeS, spanS: spansS, wideLaneCycles } = this;
    const geometryRates = this.geometryFree.rateMS;
    const rangeRates = this.ionosphereFree.rateMS;
    const timesS = this.timeline.timeS;
    const gapS = longestGapS(this.timeline.intervalS);
    const mask = (1 << a) | (1 << b);
    const endA = firstRowFrom(epochsA, to + 1);
    let at = 0;
    let lastA = 0.5;
    let lastB = 0.5;
    for (let rowA = firstRowFrom(epochsA, from), rowB = firstRowFrom(epochsB, from); rowA < endA; rowA++) {
      const epoch = epochsA[rowA];
      while (rowB < epochsB.length && epochsB[rowB] < epoch) rowB++;
      if (rowB === epochsB.length) break;
      const phaseA = phasesA[rowA];
      const phaseB = phasesB[rowB];
      if (epochsB[rowB] !== epoch || Number.isNaN(phaseA + phaseB)) continue;

      const spanS = at === 0 ? Infinity : timesS[epoch] - timeS[at - 1];
      let link: number = spanS > gapS ? Link.NewPass : Link.Unbroken;
      let clockM = clock ? 0 : NaN;
      for (let between = link === Link.NewPass ? epoch + 1 : epochs[at - 1] + 1; between <= epoch; between++) {
        if ((flagBits[between] & mask) !== 0) link = Link.Slip;
        if (!clock) continue;
        if (link === Link.Unbroken && clock.stepped[between]) link = Link.ClockStep;
        clockM += clock.advanceM[between];
      }
      const perS = link >= Link.Slip ? NaN : 1 / spanS;
      geometryRates[at] = pair.geometryFreeM(phaseA - lastA, phaseB - lastB) * perS;
      rangeRates[at] = (pair.ionosphereFreeM(phaseA - lastA, phaseB - lastB) - clockM) * perS;
      wideLaneCycles[at] = pair.melbourneWubbenaCycles(phaseA, phaseB, codesA[rowA], codesB[rowB]);
      epochs[at] = epoch;
      links[at] = link;
      timeS[at] = timesS[epoch];
      spansS[at++] = spanS;
      lastA = phaseA;
      lastB = phaseB;
    }
    this.length = at;
    this.findResiduals();
  }

  /** Against a line through two neighbours on each side, and for the range a parabola through four. */
  private findResiduals(): void {
    const { length, spanS } = this;
    const { rateMS: g, residualM: geometryM } = this.geometryFree;
    const { rateMS: r, residualM: rangeM } = this.ionosphereFree;
    geometryM.fill(NaN, 0, length);
    rangeM.fill(NaN, 0, length);
    for (let last = 1, even = 0; last < length; last++) {
      const stepS = spanS[last];
      even = Math.abs(stepS - spanS[last - 1]) < 1e-5 ? even + 1 : 1;
      if (even < 5) continue;
      geometryM[last - 2] = stepS * (g[last - 2] - 0.25 * (g[last - 4] + g[last - 3] + g[last - 1] + g[last]));
      if (even < 9) continue;
      const at = last - 4;
      const near = 54 * (r[at - 1] + r[at + 1]) + 39 * (r[at - 2] + r[at + 2]);
      const far = 14 * (r[at - 3] + r[at + 3]) - 21 * (r[at - 4] + r[at + 4]);
      rangeM[at] = stepS * (r[at] - (near + far) * (1 / 172));
    }
  }

  /** Keeps a slip that was found out of its neighbours' fits and noise. */
  cut(at: number): void {
    this.link[at] = Link.Slip;
    this.geometryFree.rateMS[at] = this.ionosphereFree.rateMS[at] = NaN;
    this.geometryFree.residualM.fill(NaN, Math.max(0, at - 2), at + 3);
    this.ionosphereFree.residualM.fill(NaN, Math.max(0, at - 4), at + 5);
  }
}
