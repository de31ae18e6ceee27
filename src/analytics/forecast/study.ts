/** Trains on the earliest period, chooses and calibrates on the next, and scores on the last. */
import { UsageError } from '../../base/errors.js';
import { quantile, sum } from '../../base/statistics/summaries.js';
import { formatTime } from '../../gnss/time.js';
import { exampleAt, type Example } from './features.js';
import type { History } from './history.js';
import { forecaster, LEARNED, RULES, train, type Forecasts, type ModelName, type Trained } from './models.js';

/** Two weeks of hours, against some ninety features. */
const MIN_TO_LEARN = 14 * 24;
const MIN_TO_CHOOSE = 12;
const VALIDATION_SHARE = 0.25;
const TEST_SHARE = 0.2;
const COVERAGE = 0.9;

/** All that predicting needs; plain data. */
export interface Model {
  horizonHours: number;
  selected: ModelName;
  trained?: Trained;
  /** The interval's ends, in units of an example's scale; without `trained`, in TECU. */
  reach: [low: number, high: number];
  /** Hours from 1970; nothing from then on was learned or chosen from. */
  unseenFromHour: number;
}

export interface Score {
  model: ModelName;
  rmse: number;
  mae: number;
  selected: boolean;
  validation_rmse: number;
  coverage_percent: number;
  samples: number;
}

export class ShortHistory extends UsageError {}

function examplesOf(history: History, horizonHours: number, fromHour = -Infinity): Example[] {
  const places = [...history.vtecTecu.keys()].filter((now) => history.firstHour + now >= fromHour);
  return places.flatMap((now) => exampleAt(history, now, horizonHours) ?? []);
}

function errorsOf(examples: Example[], trained: Trained | undefined): (name: ModelName) => number[] {
  const forecasts: Forecasts[] = examples.map(forecaster(trained));
  return (name) => examples.map(({ targetTecu }, at) => targetTecu - forecasts[at][name]!);
}

/** A few days do not show how far TEC usually strays, so their interval has one width. */
const scaleOf = ({ scaleTecu }: Example, isLong: boolean): number => (isLong ? scaleTecu : 1);

const rms = (errors: number[]): number => Math.sqrt(sum(errors.map((error) => error ** 2)) / errors.length);
const timeOf = (history: History, place: number): string => formatTime((history.firstHour + place) * 3600).slice(0, 16);

/** `testFromHour` is where the test period starts; by default it is the last fifth. */
export function study(
  history: History,
  horizonHours: number,
  testFromHour?: number,
): { model: Model; scores: Score[]; notes: string[] } {
  const known = examplesOf(history, horizonHours).filter(({ targetTecu }) => !Number.isNaN(targetTecu));
  const testFrom =
    testFromHour === undefined
      ? (known.at(-Math.ceil(TEST_SHARE * known.length))?.now ?? 0)
      : testFromHour - history.firstHour;
  // An example belongs to a period only if its target does too.
  const before = (place: number): Example[] => known.filter(({ now }) => now + horizonHours < place);
  const [fitted, test] = [before(testFrom), known.filter(({ now }) => now >= testFrom)];
  if (fitted.length < MIN_TO_CHOOSE || test.length === 0) {
    const found = `${fitted.length} hours before the test period and ${test.length} in it`;
    throw new ShortHistory(
      `Too short a history: ${found} have TEC both then and ${horizonHours} h later. About a day is the least, and learning takes a month.`,
    );
  }
  const validationFrom = fitted.at(-Math.ceil(VALIDATION_SHARE * fitted.length))!.now;
  const learns = before(validationFrom).length >= MIN_TO_LEARN;
  // Rules are not trained, so all that precedes the test can choose between them, from when there is a yesterday.
  const withYesterday = fitted.filter(({ now }) => now + horizonHours >= 24);
  const hasYesterday = withYesterday.length >= MIN_TO_CHOOSE;
  const validation = learns ? fitted.filter(({ now }) => now >= validationFrom) : hasYesterday ? withYesterday : fitted;
  const names = [...RULES.filter((name) => name !== 'yesterday' || hasYesterday), ...(learns ? LEARNED : [])];

  const validationErrors = errorsOf(validation, learns ? train(before(validationFrom)) : undefined);
  // Over less than a daily cycle, extrapolation can win on one morning's steady rise.
  const eligible = names.filter((name) => name !== 'extrapolation' || validation.length >= 24);
  const selected = eligible.toSorted((a, b) => rms(validationErrors(a)) - rms(validationErrors(b)))[0];
  const reachOf = (name: ModelName): Model['reach'] => {
    const scaled = validationErrors(name).map((error, at) => error / scaleOf(validation[at], learns));
    return [quantile(scaled, (1 - COVERAGE) / 2), quantile(scaled, (1 + COVERAGE) / 2)];
  };
  const trained = learns ? train(fitted) : undefined;
  const testErrors = errorsOf(test, trained);
  const scores = names.map((name) => {
    const [errors, [low, high]] = [testErrors(name), reachOf(name)];
    const inside = errors.filter(
      (error, at) => error >= low * scaleOf(test[at], learns) && error <= high * scaleOf(test[at], learns),
    );
    return {
      model: name,
      rmse: rms(errors),
      mae: sum(errors.map(Math.abs)) / errors.length,
      selected: name === selected,
      validation_rmse: rms(validationErrors(name)),
      coverage_percent: (100 * inside.length) / errors.length,
      samples: errors.length,
    };
  });

  const gaps = history.vtecTecu.filter(Number.isNaN).length;
  const notes = [
    `${selected} was chosen on ${timeOf(history, validation[0].now)} to ${timeOf(history, testFrom)}; the scores are from then on, ${horizonHours} h ahead.`,
    !learns &&
      `With ${fitted.length} hours before the test, only models that need no training are compared, and the interval is rough. Learning takes about a month.`,
    gaps > 0 &&
      `${gaps} of ${history.vtecTecu.length} hours have no TEC. No forecast is issued or scored at them; as lags they take their hour's recent mean.`,
  ].filter((note) => note !== false);
  const model = {
    horizonHours,
    selected,
    trained,
    reach: reachOf(selected),
    unseenFromHour: history.firstHour + testFrom,
  };
  return { model, scores, notes };
}

export interface Prediction {
  issuedHour: number;
  vtec: number;
  low: number;
  high: number;
  observed: number;
}

/** Only for hours that the model has not seen. The last few are for hours still to come. */
export function predict(
  history: History,
  { horizonHours, selected, trained, reach, unseenFromHour }: Model,
): Prediction[] {
  const forecastsOf = forecaster(trained);
  return examplesOf(history, horizonHours, unseenFromHour).map((example) => {
    const vtec = forecastsOf(example)[selected]!;
    const [low, high] = reach.map((scales) => Math.max(0, vtec + scales * scaleOf(example, trained !== undefined)));
    return { issuedHour: history.firstHour + example.now, vtec, low, high, observed: example.targetTecu };
  });
}
