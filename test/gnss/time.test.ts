import { expect, it } from 'vitest';
import * as time from '../../src/gnss/time.js';
import { timeS } from '../support/products.js';

it.each([
  ['1980-01-06T00:00:00', 0],
  ['1981-07-01T00:00:00', 1],
  ['2003-10-28T11:10:00', 13],
  ['2015-03-17T00:00:00', 16],
  ['2016-12-31T23:59:59', 17],
  ['2017-01-01T00:00:00', 18],
])('at %s UTC, GPS time leads by %i s', (utc, leadS) => {
  expect(time.utcToGpsS(timeS(utc))).toBe(timeS(utc) + leadS);
  expect(time.gpsToUtcS(timeS(utc) + leadS)).toBe(timeS(utc));
});

it('starts GPS week 2048 on 2019-04-07', () => {
  expect(time.formatTime(time.GPS_WEEK_ZERO_S + 2048 * time.SECONDS_PER_WEEK)).toBe('2019-04-07T00:00:00');
});

it('knows which dates and times exist', () => {
  expect([time.dayOfDate(2000, 2, 29), time.dayOfDate(2023, 2, 29), time.dayOfDate(2020, 13, 1)]).toEqual([
    11016,
    NaN,
    NaN,
  ]);
  expect(time.secondsOfDate(2019, 12, 31, 23, 59, 60)).toBe(timeS('2020-01-01T00:00:00'));
  expect(time.secondsOfDate(2020, 1, 1, 25)).toBeNaN();
  expect([79, 80, 0, 1995].map(time.fullYear)).toEqual([2079, 1980, 2000, 1995]);
});

it.each([
  ['2015-076', '2015-03-17T00:00:00'],
  ['2024-366', '2024-12-31T00:00:00'],
  ['2015-03-17 11', '2015-03-17T11:00:00'],
  ['2015-03-17T11:02:30.5', '2015-03-17T11:02:30.500'],
  ['2015-03-17T24:00', '2015-03-18T00:00:00'],
  ['2003/10/28', '2003-10-28T00:00:00'],
  ['28.10.2003 11:10', '2003-10-28T11:10:00'],
  ['1.2.2003 9:05', '2003-02-01T09:05:00'],
])('reads %s', (text, written) => {
  expect(time.formatTime(time.parseTime(text))).toBe(written);
});

it.each([
  '2023-366',
  '2023-000',
  '2023-02-30',
  '17/03/2015',
  '10.28.2003',
  '28.10.03',
  '2003/10-28',
  '2015-03-17T24:01',
  '2015-03-17T10:60',
  '',
])('refuses %j', (text) => {
  expect(time.parseTime(text)).toBeNaN();
});

it('reads durations', () => {
  expect(['100ms', '30s', '5m', '1.5h', '2d', '5', '-1s'].map(time.parseDurationS)).toEqual([
    0.1,
    30,
    300,
    5400,
    172800,
    NaN,
    NaN,
  ]);
});
