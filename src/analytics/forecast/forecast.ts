/** Vertical TEC some hours ahead. docs/forecast.md gives the method. */
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { formatTime } from '../../gnss/time.js';
import { isWritable } from '../../lake/files.js';
import type { Context } from '../corrections/context.js';
import { defineAnalysis, type Answer } from '../engine/analysis.js';
import { flag, localOnly, optional, TEXT, TIME, wholeBetween, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { historyOf, type Reading } from './history.js';
import { loadModel, saveModel } from './saved.js';
import { readSeriesCsv } from './series-csv.js';
import { stationReadings } from './station-history.js';
import type { Model } from './study.js';

const FILE = { ...TEXT, placeholder: 'file' };
const DEFAULT_HORIZON_HOURS = 4;

const FLAGS = {
  station: optional({ ...TEXT, placeholder: 'code' }, "learn from this station's TEC in the lake"),
  from: optional(TIME, "start of the station's history"),
  to: optional(TIME, 'its end, itself left out'),
  train: localOnly(optional(FILE, 'learn from this CSV instead')),
  test: localOnly(optional(FILE, 'score on this later CSV (default: on the last fifth of the history)')),
  column: localOnly(optional({ ...TEXT, placeholder: 'name' }, "the CSV's column of vertical TEC")),
  horizon: optional(wholeBetween(1, 24, 'hours'), `how far ahead (default: ${DEFAULT_HORIZON_HOURS})`),
  predict: flag('give the forecasts from the test period on, instead of the scores'),
  save: localOnly(optional(FILE, "write the model here (default for a station: the lake's models folder)")),
  model: localOnly(optional(FILE, 'predict with this saved model, without training')),
};

const SCORES = {
  model: column.text('The model'),
  rmse: column.number('Root mean square error on the test period', 'TECU'),
  mae: column.number('Mean absolute error on the test period', 'TECU'),
  selected: column.boolean('Whether it did best on the validation period'),
  validation_rmse: column.number('The error it was chosen by', 'TECU'),
  coverage_percent: column.number('How often its 90% interval held the truth in the test period', '%'),
  samples: minor(column.integer('Forecasts scored')),
};

const PREDICTIONS = {
  time: column.time('The hour forecast'),
  issued: column.time('The last hour that the forecast uses'),
  vtec: column.number('Forecast vertical TEC', 'TECU'),
  vtec_low: column.number('Lower end of the 90% interval', 'TECU'),
  vtec_high: column.number('Its upper end', 'TECU'),
  observed_vtec: column.number('What came, if it has', 'TECU'),
};

interface Series {
  name: string;
  readings: Reading[];
  testFromHour?: number;
}

async function readSeries(
  context: Context,
  { station, from, to, train, test, column: name, model }: Parsed<typeof FLAGS>,
): Promise<Series> {
  if ((station === undefined) === ((train ?? (model && test)) === undefined) || (station && test)) {
    throw new UsageError('Give either --station CODE or --train FILE.');
  }
  if (station && !context.session)
    throw new UsageError('--station needs a lake. Make one with `slipscope ingest PATH`, or pass --lake.');
  if (station)
    return { name: station.toUpperCase(), readings: await stationReadings(context.session!, station, { from, to }) };
  if ((from ?? to) !== undefined) throw new UsageError('--from and --to go with --station.');
  const earlier = train ? await readSeriesCsv(train, name, context.note) : [];
  const later = test ? await readSeriesCsv(test, name, context.note) : [];
  const testFromHour = test ? later.reduce((first, { hour }) => Math.min(first, hour), Infinity) : undefined;
  if (earlier.some(({ hour }) => hour >= testFromHour!)) throw new UsageError('--test must start after --train ends.');
  return { name: name ?? 'vtec', readings: [...earlier, ...later], testFromHour };
}

async function predictions({ readings }: Series, model: Model): Promise<Answer['rows']> {
  const { predict } = await import('./study.js');
  return predict(historyOf(readings), model).map(({ issuedHour, vtec, low, high, observed }) => ({
    ...{ time: formatTime((issuedHour + model.horizonHours) * 3600), issued: formatTime(issuedHour * 3600) },
    ...{ vtec, vtec_low: low, vtec_high: high, observed_vtec: observed, model: model.selected },
  }));
}

function savedModel(context: Context, path: string, series: Series, horizon: number | undefined): Model {
  const model = loadModel(path);
  if (horizon !== undefined && horizon !== model.horizonHours)
    throw new UsageError(`--horizon: ${path} forecasts ${model.horizonHours} h ahead.`);
  if (model.series !== series.name)
    context.note('model', `The model was trained on ${model.series}, not on ${series.name}.`);
  context.note(
    'model',
    `Only forecasts issued from ${formatTime(model.unseenFromHour * 3600)} are given: the model has seen what came before.`,
  );
  return model;
}

async function compute(context: Context, parameters: Parsed<typeof FLAGS>): Promise<Answer> {
  const { horizon, station, save } = parameters;
  if (save && parameters.model) throw new UsageError('--save does not go with --model, which trains nothing.');
  const predicts = parameters.predict || parameters.model !== undefined;
  const names = predicts ? [...Object.keys(PREDICTIONS), 'model'] : Object.keys(SCORES);
  const series = await readSeries(context, parameters);
  if (series.readings.length === 0) return { names, rows: [] };
  if (parameters.model)
    return { names, rows: await predictions(series, savedModel(context, parameters.model, series, horizon)) };

  const { study, ShortHistory } = await import('./study.js');
  const progress = (done: number): void =>
    context.session?.options.onProgress?.({ step: 'Training models', done, total: 1 });
  progress(0);
  let studied: ReturnType<typeof study>;
  try {
    studied = study(historyOf(series.readings), horizon ?? DEFAULT_HORIZON_HOURS, series.testFromHour);
  } catch (error) {
    if (!(error instanceof ShortHistory && station)) throw error;
    context.note('short-data', error.message);
    return { names, rows: [] };
  } finally {
    progress(1);
  }
  const { model, scores, notes } = studied;
  for (const note of notes) context.note('model', note);
  const inLake =
    station && !predicts && isWritable(context.session!.lake.root)
      ? join('models', `${series.name}-${model.horizonHours}h.json`)
      : undefined;
  if (save ?? inLake) {
    saveModel(save ? resolve(save) : join(context.session!.lake.root, inLake!), model, series.name);
    context.note('model', `The model is saved as ${save ?? `${inLake} in the lake`}; --model uses it.`);
  }
  return { names, rows: predicts ? await predictions(series, model) : scores };
}

export const forecast = defineAnalysis({
  name: 'forecast',
  summary: 'Train, compare and apply models of vertical TEC some hours ahead',
  parameters: z.strictObject(FLAGS),
  columns: { ...SCORES, ...PREDICTIONS },
  compute: (session, parameters) => compute({ note: session.note, session }, parameters),
  computeWithoutLake: (note, parameters) => compute({ note }, parameters),
});
