import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forecast } from '../../../src/index.js';
import { Random } from '../../../src/base/random.js';
import { exampleAt } from '../../../src/analytics/forecast/features.js';
import { DRIVERS, historyOf } from '../../../src/analytics/forecast/history.js';
import { predict, study } from '../../../src/analytics/forecast/study.js';
import { rowsOf } from '../../support/cli.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

const START_HOUR = Date.UTC(2020, 0, 1) / 3_600_000;

/** Simulated: a daily wave plus white noise of 1 TECU, which no model can foresee. */
function simulated(days, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: days * 24 }, (_, at) => ({
    hour: START_HOUR + at,
    vtec: 20 + 10 * Math.sin((2 * Math.PI * at) / 24) + random.normal(),
    ...Object.fromEntries(DRIVERS.map((name) => [name, 10 * random.uniform()])),
  }));
}

function csvFile(text) {
  const path = join(scratch(), 'series.csv');
  writeFileSync(path, text);
  return path;
}
const iso = (hour) => new Date(hour * 3_600_000).toISOString();
const plainCsv = (readings) =>
  csvFile(`time,vtec\n${readings.map(({ hour, vtec }) => `${iso(hour)},${vtec}`).join('\n')}\n`);

test('no feature sees the future: nothing after the hour of issue, and no index still being measured', () => {
  const [readings, others] = [simulated(40), simulated(40, 2)];
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 930 }), fc.integer({ min: 1, max: 24 }), (now, horizon) => {
      const unfinished = { dst: now, ae: now, kp: now - (now % 3), f107: now - (now % 24) };
      const changed = readings.map((reading, at) => ({
        ...(at > now ? others[at] : reading),
        ...Object.fromEntries(DRIVERS.map((name) => [name, (at >= unfinished[name] ? others[at] : reading)[name]])),
      }));
      const [before, after] = [readings, changed].map((each) => exampleAt(historyOf(each), now, horizon));
      expect(after.targetTecu).not.toBe(before.targetTecu);
      expect({ ...after, targetTecu: 0 }).toEqual({ ...before, targetTecu: 0 });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('the test period has no part in training or choosing, and the scores are those of the known noise', () => {
  const [readings, testFrom] = [simulated(80), START_HOUR + 60 * 24];
  const { model, scores } = study(historyOf(readings), 4, testFrom);
  const spoiled = readings.map((reading) => (reading.hour >= testFrom ? { ...reading, vtec: 99 } : reading));
  expect(study(historyOf(spoiled), 4, testFrom).model).toEqual(model);

  const rmse = Object.fromEntries(scores.map((score) => [score.model, score.rmse]));
  // Four hours move a wave of 10 TECU by 10 at most, or 7.07 in RMS; yesterday's noise adds to today's.
  expect(rmse.persistence).toBeCloseTo(Math.sqrt(50 + 2), 0);
  expect(Math.abs(rmse.yesterday - Math.SQRT2)).toBeLessThan(0.1);
  expect([rmse[model.selected] > 0.93, rmse[model.selected] < 1.15]).toEqual([true, true]);
  expect(
    predict(historyOf(readings), model)
      .slice(-5)
      .map(({ observed }) => Number.isNaN(observed)),
  ).toEqual([false, true, true, true, true]);
});

test('a saved model predicts what it did when trained, and gaps are named', async () => {
  const train = plainCsv(simulated(40).filter((_, at) => at < 300 || at >= 330));
  const save = join(scratch(), 'model.json');
  const fresh = await forecast({ train, predict: true, save });
  expect(fresh.notes.join()).toMatch(/30 of 960 hours have no TEC/);
  expect(fresh.rows.at(-1)).toMatchObject({
    issued: '2020-02-09T23:00:00',
    time: '2020-02-10T03:00:00',
    observed_vtec: null,
  });
  expect((await forecast({ train, model: save })).rows).toEqual(fresh.rows);
  await expect(forecast({ train, model: save, save })).rejects.toThrow('--save does not go with --model');
});

test("a spreadsheet's CSV gives the same result, and what cannot be read is named", async () => {
  const readings = simulated(14);
  const european = readings.map(
    ({ hour, vtec }) =>
      `${iso(hour).slice(0, 10).split('-').reverse().join('/')};${iso(hour).slice(11, 16)};${String(vtec).replace('.', ',')}`,
  );
  const saved = (lines) => csvFile(`\uFEFFMy station\r\n\r\nDate;Time;VTEC (TECU)\r\n${lines.join('\r\n')}\r\n;;\r\n`);
  expect((await forecast({ train: saved(european) })).rows).toEqual(
    (await forecast({ train: plainCsv(readings) })).rows,
  );
  await expect(forecast({ train: saved(european.slice(0, 100)) })).rejects.toThrow(
    /day and month cannot be told apart/,
  );
  await expect(forecast({ train: saved([...european, '15/01/2020;00:00;1x']) })).rejects.toThrow(
    /series.csv: line 340: expected a number/,
  );
  await expect(forecast({ train: plainCsv(readings.slice(0, 10)) })).rejects.toThrow(/Too short a history/);
});

test.each([-99, -1])('a fill value of %s is a gap', async (vtec) => {
  const readings = simulated(10).map((reading, at) => (at % 50 === 49 ? { ...reading, vtec } : reading));
  const { rows, notes } = await forecast({ train: plainCsv(readings) });
  expect(notes.join()).toMatch(/4 of 240 hours have no TEC/);
  expect(rows.find(({ model }) => model === 'yesterday').rmse).toBeLessThan(2);
});

test("three days of a station get only the untrained models, and yesterday's value wins", async () => {
  const { lake } = await simulatedLake({ systems: ['G'], events: [] }, { stations: 1 });
  const { rows, notes } = await forecast({ lake, station: 'sm01' });
  expect(rows.map(({ model, selected }) => [model, selected])).toEqual([
    ['persistence', false],
    ['extrapolation', false],
    ['yesterday', true],
  ]);
  expect(notes.join()).toMatch(/need no training.*saved as models.SM01-4h.json/s);
});

describeCorpus('on three years of global-map samples', () => {
  const files = () => [
    '--train',
    corpus('reference/tec-series/Training_data_VTEC.csv.gz'),
    '--test',
    corpus('reference/tec-series/Test_data_VTEC.csv'),
  ];

  // Persistence and the best linear model, as an independent program scores them.
  test('at 40° N the selected model beats the best baseline, and its interval is honest', async () => {
    const rows = await rowsOf(['forecast', ...files(), '--column', 'VTEC_40N']);
    const selected = rows.filter((row) => row.selected);
    expect(rows[0].rmse).toBeCloseTo(4.03, 1);
    expect(selected).toHaveLength(1);
    expect(selected[0].rmse).toBeLessThan(1.54);
    expect(Math.abs(selected[0].coverage_percent - 90)).toBeLessThanOrEqual(5);
  });

  test('a column of future values is refused', async () => {
    await expect(rowsOf(['forecast', ...files(), '--column', 'VTEC_40N (t+24)'])).rejects.toThrow(/future values/);
  });
});
