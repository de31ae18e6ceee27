/** Cuts a geomagnetic index into storms. docs/events.md states the rules. */
import { HOUR_S } from '../../gnss/space-weather/indices.js';

/** An index turned so that more is stormier: −Dst, or Kp. */
export interface Activity {
  utcS: ArrayLike<number>;
  level: ArrayLike<number>;
  stepS: number;
}

export interface StormRule {
  threshold: number;
  /** Whether the lull between two peaks parts them, given the lesser peak. */
  parts(lull: number, lesserPeak: number): boolean;
}

/** Rows of the activity; `last` is included. */
export interface Shape {
  first: number;
  peak: number;
  last: number;
}

const APART_S = 12 * HOUR_S;
const MAX_TAIL_S = 24 * HOUR_S;
const CALM_NT = 20;

export const DST_RULE: StormRule = { threshold: 50, parts: (lull, peak) => lull <= peak / 2 && peak - lull >= 50 };
/** 5− counts as G1. */
export const KP_RULE: StormRule = { threshold: 4.6, parts: (lull, peak) => peak - lull >= 2.99 };

function split(activity: Activity, rule: StormRule, first: number, last: number): Shape[] {
  const { utcS, level } = activity;
  let peak = first;
  for (let row = first; row <= last; row++) if (level[row] > level[peak]) peak = row;
  let second: { row: number; lull: number } | undefined;
  for (const step of [-1, 1]) {
    for (let row = peak, lull = peak; row >= first && row <= last; row += step) {
      if (level[row] < level[lull]) lull = row;
      const isApart = Math.abs(utcS[row] - utcS[peak]) >= APART_S && rule.parts(level[lull], level[row]);
      if (isApart && level[row] >= rule.threshold && (!second || level[row] > level[second.row]))
        second = { row, lull };
    }
  }
  if (!second) return [{ first, peak, last }];
  return [...split(activity, rule, first, second.lull - 1), ...split(activity, rule, second.lull, last)];
}

/** Runs at or past the threshold, joined over short lulls and then split between distinct peaks. */
export function findShapes(activity: Activity, rule: StormRule): Shape[] {
  const { utcS, level, stepS } = activity;
  const runs: [first: number, last: number][] = [];
  for (let row = 0; row < level.length; row++) {
    if (level[row] < rule.threshold) continue;
    const run = runs.at(-1);
    if (run && utcS[row] - utcS[run[1]] - stepS < APART_S) run[1] = row;
    else runs.push([row, row]);
  }
  return runs.flatMap(([first, last]) => split(activity, rule, first, last));
}

/** Moves each start back to where Dst began to fall, and each end on to where it has recovered by half. */
export function extendDstShapes({ utcS, level }: Activity, shapes: Shape[]): void {
  shapes.forEach((shape, at) => {
    const earliestS = utcS[shape.first] - APART_S;
    for (let row = shape.first - 1; row > (shapes[at - 1]?.last ?? -1) && utcS[row] >= earliestS; row--) {
      if (level[row] < level[shape.first]) shape.first = row;
      else if (level[shape.first] < CALM_NT) break;
    }
  });
  shapes.forEach((shape, at) => {
    const latestS = utcS[shape.last] + MAX_TAIL_S;
    const isRecovering = (row: number): boolean => level[row] >= level[shape.peak] / 2 && utcS[row] <= latestS;
    while (shape.last + 1 < (shapes[at + 1]?.first ?? level.length) && isRecovering(shape.last + 1)) shape.last++;
  });
}
