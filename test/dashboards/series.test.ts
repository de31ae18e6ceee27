import { expect, test } from 'vitest';
import { circleAround } from '../../src/dashboards/charts/world-map.js';
import { skyPlace } from '../../src/dashboards/figures/sky-plot.js';
import { overTrend } from '../../src/dashboards/figures/tec-rise.js';
import { highestOf, runsOf } from '../../src/dashboards/series.js';
import { timeMs } from '../../src/dashboards/span.js';
import { solarZenithAt } from '../../src/dashboards/sun.js';
import { queryOfView, VIEW_DEFAULTS, viewFromQuery } from '../../src/dashboards/view.js';

const span = { fromMs: 0, toMs: 100 };
const lines = (vertices) =>
  [...new Set(vertices.map(({ run }) => run))].map((run) =>
    vertices.filter((each) => each.run === run).map(({ ms }) => ms),
  );

test('a missing or null bin breaks the line, and a lone bin keeps its width', () => {
  const points = [
    [0, 1],
    [10, 2],
    [30, 3],
    [40, null],
    [50, 0],
  ].map(([ms, value]) => ({ ms, value, series: 'L1', widthMs: 10 }));
  expect(lines(runsOf(points, span))).toEqual([
    [0, 10, 20],
    [30, 40],
    [50, 60],
  ]);
});

test('one bad bin keeps its height when a series is reduced, and a gap stays a gap', () => {
  const points = [0, 40, 1, null, null, null, 2].map((value, at) => ({
    ms: 10 * at,
    value,
    series: 'L1',
    widthMs: 10,
  }));
  expect(highestOf(points, 30)).toEqual(
    [40, null, 2].map((value, at) => ({ ms: 30 * at, value, series: 'L1', widthMs: 30 })),
  );
});

test('series are never joined to each other', () => {
  const points = ['L1', 'L2'].map((series, at) => ({ ms: 10 * at, value: 1, series, widthMs: 10 }));
  expect(lines(runsOf(points, span))).toEqual([
    [0, 10],
    [10, 20],
  ]);
});

test('the address holds the whole view', () => {
  const view = Object.fromEntries(Object.keys(VIEW_DEFAULTS).map((name) => [name, `${name} &=#+,:`]));
  expect(viewFromQuery(queryOfView(view))).toEqual(view);
  expect(queryOfView(VIEW_DEFAULTS)).toBe('');
});

test('the sky has north up, east right and the zenith in the middle', () => {
  expect([skyPlace(0, 0), skyPlace(90, 30), skyPlace(45, 90)]).toEqual([
    { east: 0, north: 90 },
    { east: 60, north: 0 },
    { east: 0, north: 0 },
  ]);
});

test('at the June solstice the Sun stands 66.6° from the zenith of the North Pole', () => {
  expect(solarZenithAt({ latitude: 90, longitude: 0 }, timeMs('2021-06-21T03:32'))).toBeCloseTo(66.56, 1);
});

test('a circle of 60° around a point on the equator reaches 60° north, then 60° east', () => {
  const ring = circleAround({ latitudeDeg: 0, longitudeDeg: 10 }, 60);
  expect([ring[0], ring[45], ring[90]]).toEqual([
    [10, 60],
    [10, -60],
    [10, 60],
  ]);
  expect(ring[22][0]).toBeCloseTo(70, 1);
});

test('a step of 5 TECU on a steady climb is a rise of 5', () => {
  const rows = [20, 21, 22, 28, 29].map((vtec, at) => ({ time: `2020-01-01T10:${at}0`, vtec }));
  const before = { fromMs: timeMs('2020-01-01T10:00'), toMs: timeMs('2020-01-01T10:20') };
  expect(overTrend(rows, before).map(({ rise }) => rise)).toEqual([0, 0, 0, 5, 5].map((rise) => expect.closeTo(rise)));
  expect(overTrend(rows.slice(1), before)).toEqual([]);
});
