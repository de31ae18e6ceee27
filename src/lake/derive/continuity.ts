/** What the phases of a station-day say between one epoch and the next: unflagged slips, and the rate of TEC. */
import { CarrierPair } from '../../gnss/combinations.js';
import { JumpDetector } from '../../gnss/jumps/detector.js';
import { leadingPair, type SatellitePhases } from '../../gnss/jumps/phases.js';
import { receiverClock } from '../../gnss/jumps/receiver-clock.js';
import { samplingIntervalS } from '../../gnss/observations/sampling.js';
import { lostLock, type Track } from '../../gnss/observations/track.js';
import { TICKS_PER_SECOND } from '../../gnss/time.js';
import type { DayEpoch } from '../station-day.js';
import type { SatelliteDay } from './satellite-day.js';

/** What the `tec_rate` column can hold. */
const MAX_RATE_TECU_MIN = 999_999;
/** A rate needs neighbours to show that it holds no slip. */
const MIN_RUN = 3;

function markLostLock({ epoch, lli }: Track, mask: number, flagBits: Uint32Array): void {
  for (let row = 0; row < lli.length; row++) if (lostLock(lli[row])) flagBits[epoch[row]] |= mask;
}

function phasesOf({ signals }: SatelliteDay, epochCount: number): SatellitePhases {
  const flagBits = new Uint32Array(epochCount);
  for (const { track, mask } of signals) markLostLock(track, mask, flagBits);
  return {
    signals: signals.map(({ track: { epoch, phase, code }, frequencyHz }) => ({ frequencyHz, epoch, phase, code })),
    flagBits,
  };
}

/** Minutes since the epoch before; NaN after a gap. Part of a day may be sampled more slowly than the rest. */
function stepsMin(timeS: Float64Array, intervalS: number): Float64Array {
  const spanS = (epoch: number): number => timeS[epoch] - timeS[epoch - 1];
  const goesOn = (epoch: number, way: number): boolean =>
    spanS(epoch + way) === spanS(epoch) && spanS(epoch + 2 * way) === spanS(epoch);
  return timeS.map((_, epoch) =>
    spanS(epoch) < 1.5 * intervalS || goesOn(epoch, 1) || goesOn(epoch, -1) ? spanS(epoch) / 60 : NaN,
  );
}

function dropShortRuns(rates: Float64Array): void {
  for (let epoch = 0, run = 0; epoch <= rates.length; epoch++) {
    if (epoch < rates.length && !Number.isNaN(rates[epoch])) run++;
    else if (run > 0) {
      if (run < MIN_RUN) rates.fill(NaN, epoch - run, epoch);
      run = 0;
    }
  }
}

export class Continuity {
  private readonly phases: SatellitePhases[];
  private readonly detector: JumpDetector;
  private readonly stepsMin: Float64Array;

  constructor(epochs: DayEpoch[], satellites: SatelliteDay[]) {
    const timeS = new Float64Array(epochs.map(({ nominalTicks }) => nominalTicks / TICKS_PER_SECOND));
    const taggedS = new Float64Array(epochs.map(({ ticks }) => ticks / TICKS_PER_SECOND));
    const intervalS = samplingIntervalS(epochs) || 0;
    this.phases = satellites.map((satellite) => phasesOf(satellite, epochs.length));
    this.detector = new JumpDetector({ timeS, intervalS }, receiverClock(taggedS, this.phases));
    this.stepsMin = stepsMin(timeS, intervalS);
  }

  /** Fills three columns by epoch, for the satellite at that place in the list. */
  fill(satellite: number, { flag_bits, jump_bits, tec_rate }: Record<string, Float64Array>): void {
    const phases = this.phases[satellite];
    const jumpBits = this.detector.find(phases);
    flag_bits.set(phases.flagBits);
    jump_bits.set(jumpBits);
    this.fillTecRates(phases, jumpBits, tec_rate.fill(NaN));
    dropShortRuns(tec_rate);
  }

  private fillTecRates({ signals, flagBits }: SatellitePhases, jumpBits: Uint32Array, rates: Float64Array): void {
    const leading = leadingPair(signals);
    if (!leading) return;
    const a = signals[leading[0]];
    const b = signals[leading[1]];
    const mask = (1 << leading[0]) | (1 << leading[1]);
    const pair = new CarrierPair(a.frequencyHz, b.frequencyHz);
    for (let rowA = 1, rowB = 1; rowA < a.epoch.length; rowA++) {
      const epoch = a.epoch[rowA];
      while (rowB < b.epoch.length && b.epoch[rowB] < epoch) rowB++;
      if (rowB >= b.epoch.length) return;
      if (b.epoch[rowB] !== epoch || a.epoch[rowA - 1] !== epoch - 1 || b.epoch[rowB - 1] !== epoch - 1) continue;
      if (((flagBits[epoch] | jumpBits[epoch]) & mask) !== 0) continue;
      const changeM = pair.geometryFreeM(a.phase[rowA] - a.phase[rowA - 1], b.phase[rowB] - b.phase[rowB - 1]);
      const rate = (pair.tecuPerM * changeM) / this.stepsMin[epoch];
      if (Math.abs(rate) < MAX_RATE_TECU_MIN) rates[epoch] = rate;
    }
  }
}
