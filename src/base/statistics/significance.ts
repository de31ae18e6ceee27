/** How unusual a value is among a series' own reference values. Every test here is one-sided, for a high value. */
import jStat from 'jstat';
import { mean, sum } from './summaries.js';

export interface Sample {
  value: number;
  references: number[];
}

/** The share of the references, and the value itself, that are at least as high. */
export function rankP({ value, references }: Sample): number {
  return (1 + references.filter((each) => each >= value).length) / (1 + references.length);
}

/** Scores are rounded to steps no finer than this, and to no more steps than that. Any rounding leaves the test exact. */
const MIN_SCORE_STEP = 0.1;
const MAX_SCORE_STEPS = 1500;

/**
 * Fisher's sum of −ln(rank) over independent series. Its distribution is that of drawing each series' value from among
 * its own, by convolution: χ² takes ranks for continuous, and with a few dozen references it is some 50 times too large.
 */
export function fisherP(samples: Sample[]): number {
  const scoreOf = (sample: Sample): number => -Math.log(rankP(sample));
  const step = Math.max(MIN_SCORE_STEP, sum(samples.map(scoreOf)) / MAX_SCORE_STEPS);
  const observed = sum(samples.map((sample) => Math.round(scoreOf(sample) / step)));
  // The last place holds every sum from the observed one on.
  let chances = new Float64Array(observed + 1).fill(1, 0, 1);
  for (const { value, references } of samples) {
    const all = [value, ...references];
    const weights = new Map<number, number>();
    for (const drawn of all) {
      const score = Math.round(-Math.log(all.filter((each) => each >= drawn).length / all.length) / step);
      weights.set(score, (weights.get(score) ?? 0) + 1 / all.length);
    }
    const next = new Float64Array(observed + 1);
    for (const [score, weight] of weights) {
      for (let at = 0; at <= observed; at++) next[Math.min(observed, at + score)] += chances[at] * weight;
    }
    chances = next;
  }
  return Math.min(1, chances[observed]);
}

/** How many references the prior scatter is worth. */
const PRIOR_DEGREES = 10;

export interface Prediction {
  p: number;
  /** Of the value over the references' mean. */
  excess: number;
  /** Half the width of its 95% interval. */
  reach: number;
}

/**
 * Student's test of a new value. A few references can agree by luck, so their variance is moderated by a prior one
 * (Smyth 2004), but only ever upward; the prior counts for less the more they exceed it.
 */
export function predictionTest({ value, references }: Sample, priorSd: number): Prediction {
  const [level, degrees] = [mean(references), references.length - 1];
  const own = sum(references.map((each) => (each - level) ** 2)) / degrees;
  const variance = Math.max(own, (PRIOR_DEGREES * priorSd ** 2 + degrees * own) / (PRIOR_DEGREES + degrees));
  const allDegrees = degrees + PRIOR_DEGREES * Math.min(1, priorSd ** 2 / own);
  const error = Math.sqrt(variance * (1 + 1 / references.length));
  const excess = value - level;
  return {
    p: jStat.studentt.cdf(-excess / error, allDegrees),
    excess,
    get reach() {
      return jStat.studentt.inv(0.975, allDegrees) * error;
    },
  };
}
