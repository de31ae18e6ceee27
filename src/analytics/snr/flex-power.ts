/**
 * GPS flex power moves power into P(Y), on blocks IIR-M and IIF only: P(Y) steps by some 6 to 10 dB, C/A by 2 or 3,
 * and L2C and L5 stay. A radio burst lowers every satellite, and an obstacle every signal, so neither looks like it.
 */
import { groupBy } from '../../base/collections.js';
import { SlidingMedian } from '../../base/statistics/sliding-median.js';
import { median, quantile } from '../../base/statistics/summaries.js';
import { excessDb, summarizeCells, type SnrSeries } from './series.js';

/** Under the smallest steps seen, and over what multipath sustains. */
const MIN_STEP_DB = 4;
/** The most that the civil signals may fall or rise with P(Y). Some receivers derive both P(Y) values from L1 alone. */
const CIVIL_LIMITS = [
  { signals: ['1C'], mostDb: 3.5, mostShare: 0.4 },
  { signals: ['2L', '2X', '2S'], mostDb: 2, mostShare: 0.25 },
];
/** A change that is on from rise to set shows no step, so it must last this long. */
const UNSTEPPED_S = 2700;
const WINDOW_S = 600;
/** Of a block's samples, at least this share is taken to be at its usual power. */
const USUAL_SHARE = 0.15;

export const FLEX_BLOCKS = ['GPS-IIR-M', 'GPS-IIF'];
/** The first that a satellite has shows its power setting. */
export const PY_SIGNALS = ['2W', '2P', '2Y', '1W', '1P', '1Y'];
export const FLEX_SIGNALS = [...PY_SIGNALS, '1C'];

export const isCapable = ({ block }: SnrSeries): boolean => FLEX_BLOCKS.includes(block);
const isPy = ({ signal }: SnrSeries): boolean => PY_SIGNALS.includes(signal);
const followsFlex = (series: SnrSeries): boolean => isCapable(series) && FLEX_SIGNALS.includes(series.signal);

export function firstOf(series: SnrSeries[], signals: string[]): SnrSeries | undefined {
  return signals.map((signal) => series.find((each) => each.signal === signal)).find(Boolean);
}

/** By epoch: what the satellites that cannot flex have in common on a signal, or 0. */
function commonDb(gps: SnrSeries[], signal: string, epochs: number): Float64Array {
  const witnesses = gps.filter((each) => each.signal === signal && !followsFlex(each));
  const excess = (each: SnrSeries, row: number): number => each.snrDbHz[row] - each.baselineDbHz[row];
  return summarizeCells(
    witnesses,
    epochs,
    (each, row) => each.epoch[row],
    excess,
    (values) => median(values) || 0,
  );
}

/** A running median, which keeps the edges of a step. At fast sampling it looks at every few rows. */
function smoothed(values: Float64Array, epoch: Int32Array, gpsS: Float64Array, intervalS: number): Float64Array {
  const stride = Math.max(1, Math.round(30 / intervalS));
  const reach = Math.round(WINDOW_S / 2 / intervalS / stride) * stride;
  const medians = new Float64Array(values.length);
  for (let first = 0; first < stride; first++) {
    const window = new SlidingMedian((2 * reach) / stride + 1);
    for (let row = first, start = first, end = first; row < values.length; row += stride) {
      const atS = gpsS[epoch[row]];
      for (; start < row - reach || atS - gpsS[epoch[start]] > WINDOW_S / 2; start += stride)
        window.remove(values[start]);
      const last = Math.min(row + reach, values.length - 1);
      for (; end <= last && gpsS[epoch[end]] - atS <= WINDOW_S / 2; end += stride) window.add(values[end]);
      medians[row] = window.median;
    }
  }
  return medians;
}

type CivilChange = (typeof CIVIL_LIMITS)[number] & { byEpochDb: Float64Array };

export class FlexPower {
  private readonly gps: SnrSeries[];

  constructor(
    series: SnrSeries[],
    private readonly gpsS: Float64Array,
    private readonly intervalS: number,
  ) {
    this.gps = series.filter(({ satellite }) => satellite[0] === 'G');
  }

  /**
   * A satellite that is flexed for most of its pass would get the raised level as its own. So for finding flex power
   * in a fit, each block's P(Y) baseline is the curve of the satellites that cannot flex, at the block's lower level.
   */
  assumeUsualPower(fitTogether: (series: SnrSeries[], usable: (each: SnrSeries) => boolean) => void): void {
    for (const [signal, series] of groupBy(this.gps.filter(isPy), (each) => each.signal)) {
      if (series.every(isCapable) || !series.some(isCapable)) continue;
      fitTogether(series, (each) => !isCapable(each));
      const common = commonDb(this.gps, signal, this.gpsS.length);
      for (const ofBlock of groupBy(series.filter(isCapable), (each) => each.block).values()) {
        const levelDb = quantile(
          ofBlock.flatMap((each) => [...this.ownDb(each, common)]),
          USUAL_SHARE,
        );
        for (const each of ofBlock) each.baselineDbHz = each.baselineDbHz.map((value) => value + levelDb);
      }
    }
  }

  /** Sets `flex` against the baselines as they are now. */
  mark(): void {
    const commons = new Map<string, Float64Array>();
    const own = (series: SnrSeries): Float64Array => {
      if (!commons.has(series.signal)) commons.set(series.signal, commonDb(this.gps, series.signal, this.gpsS.length));
      return this.ownDb(series, commons.get(series.signal)!);
    };
    for (const series of groupBy(this.gps.filter(isCapable), (each) => each.satellite).values()) {
      const py = firstOf(series, PY_SIGNALS);
      if (!py) continue;
      const civil = CIVIL_LIMITS.map((limits) => {
        const [each, byEpochDb] = [firstOf(series, limits.signals), new Float64Array(this.gpsS.length)];
        if (each) own(each).forEach((value, row) => (byEpochDb[each.epoch[row]] = value));
        return { ...limits, byEpochDb };
      });
      const flexed = this.flexedEpochs(py, own(py), civil);
      for (const each of series.filter(followsFlex)) each.flex = each.flex.map((_, row) => flexed[each.epoch[row]]);
    }
  }

  private ownDb(series: SnrSeries, common: Float64Array): Float64Array {
    const beyond = excessDb(series).map((value, row) => value - common[series.epoch[row]]);
    return smoothed(beyond, series.epoch, this.gpsS, this.intervalS);
  }

  /** Runs beyond half the least step that have the signature, each widened by one epoch for its edge. */
  private flexedEpochs({ epoch }: SnrSeries, stepDb: Float64Array, civil: CivilChange[]): Uint8Array {
    const flexed = new Uint8Array(this.gpsS.length);
    const side = (row: number): number => (Math.abs(stepDb[row]) >= MIN_STEP_DB / 2 ? Math.sign(stepDb[row]) : 0);
    const follows = (row: number): boolean => this.gpsS[epoch[row]] - this.gpsS[epoch[row - 1]] <= WINDOW_S;
    for (let start = 0, end = 1; start < epoch.length; start = end++) {
      while (end < epoch.length && side(end) === side(start) && follows(end)) end++;
      if (side(start) === 0) continue;
      const rows = [...epoch.subarray(start, end).keys()].map((at) => start + at);
      const large = rows.filter((row) => Math.abs(stepDb[row]) >= MIN_STEP_DB);
      const stepsAt = (row: number): boolean =>
        follows(row) && Math.abs(stepDb[row + 1] - stepDb[row - 2]) >= MIN_STEP_DB;
      const lastsS = large.length * this.intervalS;
      if (lastsS < (stepsAt(start) || stepsAt(end) ? WINDOW_S / 2 : UNSTEPPED_S) || large.length < 0.7 * rows.length)
        continue;
      const sizeDb = median(large.map((row) => Math.abs(stepDb[row])));
      const staysPut = ({ byEpochDb, mostDb, mostShare }: CivilChange): boolean =>
        side(start) * median(large.map((row) => byEpochDb[epoch[row]])) <= Math.min(mostDb, mostShare * sizeDb);
      if (!civil.every(staysPut)) continue;
      flexed.fill(1, Math.max(0, epoch[start] - 1), epoch[end - 1] + 2);
    }
    return flexed;
  }
}
