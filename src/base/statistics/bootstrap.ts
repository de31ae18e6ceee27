/** Intervals from resampling whole stations, since the epochs of one receiver are far from independent. */
import jStat from 'jstat';
import { Random } from '../random.js';
import { sum } from './summaries.js';

/** With fewer stations there is no spread to speak of. */
export const MIN_STATIONS = 3;
const TAIL = 0.025;

export interface Interval {
  low: number;
  high: number;
}

export const NO_INTERVAL: Interval = { low: NaN, high: NaN };

const studentTs = new Map<number, number>();

export function studentT95(degrees: number): number {
  if (!studentTs.has(degrees)) studentTs.set(degrees, jStat.studentt.inv(1 - TAIL, degrees));
  return studentTs.get(degrees)!;
}

/** Stations with no slip on either side leave a ratio as it is, so its resamples vary only if enough others have some. */
export function tellsRatio(over: number[], under: number[]): boolean {
  return over.some((count) => count > 0) && over.filter((count, at) => count + under[at] > 0).length >= MIN_STATIONS;
}

type Statistic = (totals: Float64Array) => number;
/** `log` is for a density or a ratio, whose errors are factors. */
type Scale = 'linear' | 'log';

/** Student's interval from leaving out one station at a time; undefined if one station holds all of a total. */
function jackknifeInterval(columns: number[][], statistic: Statistic, scale: Scale): Interval | undefined {
  const [to, from] = scale === 'log' ? [Math.log, Math.exp] : [Number, Number];
  const totals = Float64Array.from(columns, sum);
  const values = columns[0].map((_, at) => to(statistic(totals.map((total, index) => total - columns[index][at]))));
  const stations = values.length;
  const mean = sum(values) / stations;
  const variance = ((stations - 1) / stations) * sum(values.map((value) => (value - mean) ** 2));
  if (!Number.isFinite(variance)) return undefined;
  const [centre, reach] = [to(statistic(totals)), studentT95(stations - 1) * Math.sqrt(variance)];
  return { low: from(centre - reach), high: from(centre + reach) };
}

export class Bootstrap {
  private readonly draws = new Map<number, { picks: Uint32Array; tail: number }>();

  constructor(
    private readonly resamples: number,
    private readonly seed: number,
  ) {}

  /**
   * The 95% interval of `statistic`, a function of the totals of `columns`; each column has a value for each station.
   * Plain percentiles are too narrow with few stations, so they are widened as in Hesterberg (2015, Am. Stat. 69, 371).
   * Even so they never leave the stations' own range, so the interval also takes in the jackknife's.
   */
  interval(columns: number[][], statistic: Statistic, scale: Scale = 'linear'): Interval {
    const stations = columns[0].length;
    if (stations < MIN_STATIONS || this.resamples === 0) return NO_INTERVAL;
    const { picks, tail } = this.drawsFor(stations);
    const totals = new Float64Array(columns.length);
    const values = new Float64Array(this.resamples).map((_, resample) => {
      columns.forEach((column, index) => {
        let total = 0;
        for (let at = resample * stations; at < (resample + 1) * stations; at++) total += column[picks[at]];
        totals[index] = total;
      });
      return statistic(totals);
    });
    const sorted = values.filter((value) => !Number.isNaN(value)).sort();
    const skipped = Math.floor(tail * sorted.length);
    const finite = (value: number): number => (Number.isFinite(value) ? value : NaN);
    const [low, high] = [sorted[skipped], sorted[sorted.length - 1 - skipped]];
    const wider = jackknifeInterval(columns, statistic, scale) ?? { low, high };
    return { low: finite(Math.min(low, wider.low)), high: finite(Math.max(high, wider.high)) };
  }

  /** The same draws serve every group of a size, so a figure does not depend on which other rows were asked for. */
  private drawsFor(stations: number): { picks: Uint32Array; tail: number } {
    if (!this.draws.has(stations)) {
      const random = new Random(`${this.seed} ${stations}`);
      const picks = new Uint32Array(this.resamples * stations).map(() => Math.floor(random.uniform() * stations));
      const tail = jStat.normal.cdf(-Math.sqrt(stations / (stations - 1)) * studentT95(stations - 1), 0, 1);
      this.draws.set(stations, { picks, tail });
    }
    return this.draws.get(stations)!;
  }
}
