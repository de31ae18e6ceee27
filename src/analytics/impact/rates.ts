/** A density during an event against its control, from counts at each station. */
import jStat from 'jstat';
import { MIN_STATIONS, studentT95 } from '../../base/statistics/bootstrap.js';
import { sum } from '../../base/statistics/summaries.js';

/** One station's side of a comparison. */
export interface Tally {
  count: number;
  total: number;
  /** Of `count`. Slips come in runs, so this is measured from the data and is at least the Poisson value. */
  variance: number;
}

export interface StationPair {
  station: string;
  event: Tally;
  control?: Tally;
}

export interface RateChange {
  stations: number;
  count: number;
  total: number;
  percent: number;
  controlPercent: number;
  ratio: number;
  low: number;
  high: number;
  topStation: string | null;
}

/** Keeps the logarithm of a count of zero finite. */
const HALF = 0.5;

/** With this many on both sides the normal interval is as wide as the exact one. */
const MANY = 100;

/**
 * Clopper and Pearson's limits for `count` against `other`, as a ratio of densities. `scale` is that ratio at equal
 * counts. Against a long control the normal interval would make a single slip a clear rise.
 */
function exactLimits(count: number, other: number, scale: number): { low: number; high: number } {
  const ratioAt = (share: number): number => (scale * share) / (1 - share);
  return {
    low: count > 0 ? ratioAt(jStat.beta.inv(0.025, count, other + 1)) : 0,
    high: other > 0 ? ratioAt(jStat.beta.inv(0.975, count + 1, other)) : NaN,
  };
}

/**
 * The Mantel-Haenszel ratio over stations. Its interval is the wider of two: from how counts vary in time at each
 * station, and, with three stations or more, from how the stations differ. With few slips it is at least the exact one.
 */
export function compareRates(stations: StationPair[]): RateChange {
  const paired = stations.flatMap(({ station, event, control }) => {
    if (!control) return [];
    const share = event.total / (event.total + control.total);
    return { station, event, control, share, over: event.count * (1 - share), under: control.count * share };
  });
  const shown = paired.length > 0 ? paired : stations;
  const [count, total] = [sum(shown.map(({ event }) => event.count)), sum(shown.map(({ event }) => event.total))];
  const [over, under] = [sum(paired.map((each) => each.over)), sum(paired.map((each) => each.under))];
  const share = sum(paired.map((each) => each.share)) / paired.length;
  const [a, b] = [over + HALF * (1 - share), under + HALF * share];
  const logRatio = Math.log(a / b);

  const inTime = Math.sqrt(
    (sum(paired.map((each) => each.event.variance * (1 - each.share) ** 2)) + HALF * (1 - share) ** 2) / a ** 2 +
      (sum(paired.map((each) => each.control.variance * each.share ** 2)) + HALF * share ** 2) / b ** 2,
  );
  const n = paired.length;
  const strays = paired.map((each) => (each.over - over / n) / a - (each.under - under / n) / b);
  const between = Math.sqrt((n / (n - 1)) * sum(strays.map((stray) => stray ** 2)));
  const isNetwork = n >= MIN_STATIONS;
  const reach = Math.max(1.96 * inTime, isNetwork ? studentT95(n - 1) * between : 0);
  const other = sum(paired.map(({ control }) => control.count));
  const scale = (count > 0 ? over / count : 1 - share) / (other > 0 ? under / other : share);
  const exact = n > 0 && Math.min(count, other) < MANY ? exactLimits(count, other, scale) : undefined;
  const top = paired.toSorted((x, y) => y.over - y.under - (x.over - x.under)).at(0);
  return {
    ...{ stations: shown.length, count, total, percent: (100 * count) / total },
    // The control's density, weighted as the event's observations are.
    controlPercent:
      n > 0
        ? (100 * sum(paired.map(({ event, control }) => (event.total * control.count) / control.total))) / total
        : NaN,
    ratio: under > 0 ? over / under : NaN,
    low: over > 0 ? Math.min(Math.exp(logRatio - reach), exact?.low ?? Infinity) : n > 0 ? 0 : NaN,
    high: under > 0 ? Math.max(Math.exp(logRatio + reach), exact?.high ?? 0) : NaN,
    topStation: top && top.over > top.under ? top.station : null,
  };
}
