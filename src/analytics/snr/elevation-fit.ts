/**
 * A baseline from the day itself: a curve against elevation that a station's satellites share on one signal, plus a
 * level for each satellite. Medians throughout, so that a fade does not pull its own baseline down.
 */
import { median, SIGMAS_PER_MEDIAN_DEVIATION } from '../../base/statistics/summaries.js';
import { summarizeCells, type SnrSeries } from './series.js';

const BIN_DEG = 2;
const BINS = 90 / BIN_DEG;
const MIN_SAMPLES = 10;
const ROUNDS = 2;
/** Enough for a median, however fast the sampling. */
const MAX_SAMPLES_PER_SERIES = 400;

export type RowTest = (each: SnrSeries, row: number) => boolean;

const binOf = (elevationDeg: number): number => Math.max(0, Math.min(BINS - 1, Math.floor(elevationDeg / BIN_DEG)));
const strideOf = ({ epoch }: SnrSeries): number => Math.ceil(epoch.length / MAX_SAMPLES_PER_SERIES);

/** The median of `valueOf` against elevation, joined by straight lines and level beyond the bins that have data. */
export function medianCurve(
  series: SnrSeries[],
  usable: RowTest,
  valueOf: (each: SnrSeries, row: number) => number,
): (elevationDeg: number) => number {
  const cellOf = (each: SnrSeries, row: number): number =>
    row % strideOf(each) === 0 && usable(each, row) ? binOf(each.elevationDeg[row]) : -1;
  const medians = summarizeCells(series, BINS, cellOf, valueOf, (values) =>
    values.length < MIN_SAMPLES ? NaN : median(values),
  );
  const known = [...medians.keys()].filter((bin) => !Number.isNaN(medians[bin]));
  const filled = medians.map((_, bin) => {
    const [below, above] = [
      known.findLast((at) => at <= bin) ?? known[0],
      known.find((at) => at >= bin) ?? known.at(-1)!,
    ];
    return below === above
      ? medians[below]
      : medians[below] + ((medians[above] - medians[below]) * (bin - below)) / (above - below);
  });
  return (elevationDeg) => {
    const place = Math.max(0, Math.min(BINS - 1, elevationDeg / BIN_DEG - 0.5));
    const bin = Math.min(BINS - 2, Math.floor(place));
    return filled[bin] + (place - bin) * (filled[bin + 1] - filled[bin]);
  };
}

/** Sets `baselineDbHz` from the `usable` rows of one system's series on one signal; NaN if there are too few. */
export function fitBaseline(series: SnrSeries[], usable: RowTest): void {
  const levelsDb = new Map(series.map((each) => [each, 0]));
  let curve: (elevationDeg: number) => number = () => NaN;
  for (let round = 0; round < ROUNDS; round++) {
    curve = medianCurve(series, usable, (each, row) => each.snrDbHz[row] - levelsDb.get(each)!);
    const own = series.map((each) => {
      const offsets: number[] = [];
      for (let row = 0; row < each.epoch.length; row += strideOf(each)) {
        if (usable(each, row)) offsets.push(each.snrDbHz[row] - curve(each.elevationDeg[row]));
      }
      return offsets.length < MIN_SAMPLES ? NaN : median(offsets);
    });
    // A satellite seen only while disturbed takes its block's level.
    const ofBlock = (block: string): number =>
      median(own.filter((level, at) => series[at].block === block && !Number.isNaN(level)));
    series.forEach((each, at) => levelsDb.set(each, Number.isNaN(own[at]) ? ofBlock(each.block) || 0 : own[at]));
  }
  for (const each of series) {
    const levelDb = levelsDb.get(each)!;
    for (let row = 0; row < each.epoch.length; row++) each.baselineDbHz[row] = curve(each.elevationDeg[row]) + levelDb;
  }
}

/** Sets `scatterDb`, apart for the rows whose baseline is the control day and for those whose baseline is the fit. */
export function measureScatter(series: SnrSeries[], usable: RowTest): void {
  for (const fromControl of [0, 1]) {
    if (!series.some((each) => each.fromControl.includes(fromControl))) continue;
    const deviation = (each: SnrSeries, row: number): number => Math.abs(each.snrDbHz[row] - each.baselineDbHz[row]);
    const curve = medianCurve(
      series,
      (each, row) => each.fromControl[row] === fromControl && usable(each, row),
      deviation,
    );
    for (const each of series) {
      for (let row = 0; row < each.epoch.length; row++) {
        if (each.fromControl[row] !== fromControl) continue;
        each.scatterDb[row] = SIGMAS_PER_MEDIAN_DEVIATION * curve(each.elevationDeg[row]) || 0;
      }
    }
  }
}
