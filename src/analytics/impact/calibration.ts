/** Whether a tile stands out from quiet ones, at one station and across a network. */
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { fisherP, predictionTest, rankP, type Prediction, type Sample } from '../../base/statistics/significance.js';
import { mean, median } from '../../base/statistics/summaries.js';
import type { Measure } from './measures.js';
import type { StationSeries } from './scores.js';
import { MIN_QUIET_TILES, type Tiles } from './tiles.js';

/** Beyond this many, more stations no longer average out what differs from one day to the next. */
const MAX_AVERAGED_STATIONS = 9;

export interface StationSample extends Sample {
  series: StationSeries;
  /** Of the references. */
  tiles: number[];
}

export const hasQuietTime = ({ quiet }: StationSeries): boolean => quiet.length >= MIN_QUIET_TILES;

/** A station with no quiet time, as when a storm fills its only day, is set against the window's other hours. */
export function sampleAt(
  series: StationSeries,
  tile: number,
  grid: Tiles,
  field: 'value' | 'trimmed' = 'value',
): StationSample[] {
  const valueAt = (each: number): number => series.cells.get(each)?.[field] ?? NaN;
  const others = (): number[] => [...series.cells.keys()].filter((each) => grid.isApart(each, tile, tile));
  const tiles = (hasQuietTime(series) ? series.quiet : others()).filter((each) => !Number.isNaN(valueAt(each)));
  if (Number.isNaN(valueAt(tile)) || tiles.length < MIN_QUIET_TILES) return [];
  return [{ series, tiles, value: valueAt(tile), references: tiles.map(valueAt) }];
}

/** The sample against the lowest quarter of its references: a size to tell, and nothing to test. */
export function againstCalmest(sample: StationSample): StationSample {
  const order = [...sample.references.keys()].sort((a, b) => sample.references[a] - sample.references[b]);
  const kept = order.slice(0, Math.max(MIN_QUIET_TILES, order.length / 4));
  return { ...sample, tiles: kept.map((at) => sample.tiles[at]), references: kept.map((at) => sample.references[at]) };
}

/** For a fall: the window's middle tile by value, upside down. The lowest of many hours would say nothing. */
export function sampleOfFall(series: StationSeries, grid: Tiles): StationSample[] {
  const values = grid.inWindow.flatMap((tile) => series.cells.get(tile)?.value ?? []);
  if (values.length === 0 || !hasQuietTime(series)) return [];
  const references = series.quiet.map((tile) => -series.cells.get(tile)!.value);
  return [{ series, tiles: series.quiet, value: -median(values), references }];
}

/** Above 19 in 20 of its quiet tiles, or above all of fewer, and by enough to matter. */
export function standsOut(sample: Sample, { minExcess }: Measure): boolean {
  const isHigh = rankP(sample) <= Math.max(0.05, 1 / (1 + sample.references.length));
  return isHigh && sample.value - mean(sample.references) >= minExcess;
}

/** The stations' mean, each against its own quiet level, in the tiles that at least half of them have. */
export function networkSample(samples: StationSample[]): Sample & { tiles: number[] } {
  const levels = samples.map(({ references }) => mean(references));
  const byTile = new Map<number, number[]>();
  samples.forEach(({ tiles, references }, station) =>
    tiles.forEach((tile, at) => {
      if (!byTile.has(tile)) byTile.set(tile, []);
      byTile.get(tile)!.push(references[at] - levels[station]);
    }),
  );
  const shared = [...byTile].filter(([, values]) => 2 * values.length >= samples.length).sort(([a], [b]) => a - b);
  const level = mean(levels);
  return {
    value: mean(samples.map(({ value }) => value)),
    references: shared.map(([, values]) => level + mean(values)),
    tiles: shared.map(([tile]) => tile),
  };
}

export function testTogether(samples: StationSample[], { priorSd }: Measure): Prediction | undefined {
  const together = networkSample(samples);
  if (together.references.length < MIN_QUIET_TILES) return undefined;
  return predictionTest(together, priorSd / Math.sqrt(Math.min(samples.length, MAX_AVERAGED_STATIONS)));
}

/** One station's own chance; 1 unless the tile is above every quiet one. */
export function localP(sample: StationSample, measure: Measure): number {
  const { p, excess } = predictionTest(sample, measure.priorSd);
  return excess >= measure.minExcess && sample.references.every((each) => each < sample.value) ? p : 1;
}

/**
 * The chance of such a tile if at most one station were affected (Benjamini and Heller 2008), so the best is left out.
 * It is the larger of two. Ranks are safe from heavy tails but take stations for independent; the network's own mean
 * over its quiet tiles holds whatever they share. A chance over `enough` is not made exact.
 */
export function networkP(samples: StationSample[], measure: Measure, enough = 1): number {
  if (samples.length < MIN_STATIONS) return 1;
  const keys = samples.map((sample) => ({ sample, p: rankP(sample), excess: sample.value - mean(sample.references) }));
  const [, ...rest] = keys.sort((a, b) => a.p - b.p || b.excess - a.excess).map(({ sample }) => sample);
  const together = testTogether(rest, measure);
  if (!together || together.excess < measure.minExcess) return 1;
  return together.p > enough ? together.p : Math.max(together.p, fisherP(rest));
}
