import { describe, expect, it } from 'vitest';
import { inspect } from '../../../src/ingest/inspect.js';
import { msm4, rtcmFrame } from '../../support/streams.js';
import { folderOf, ingested, observations } from './support.js';

const STATIONS = 'SELECT station, receiver_serial AS serial, epochs FROM stations ORDER BY day, station';
const beside = { eastM: () => 2 };
const DAY_S = 86_400;

it("a copy under an archive's file name is the same station, whichever is read first", async () => {
  const text = observations({ marker: 'Tower north' });
  const { sql } = await ingested({ 'aaaa0070.24o': text, 'z.rnx': text }, { jobs: 2 });
  expect((await sql(STATIONS)).map(({ station }) => station)).toEqual(['TOWE']);
});

describe('files under one name', () => {
  it.each([
    ['two serial numbers at one time', {}, { serial: '2', ...beside }, [10, 10]],
    ['two serial numbers with epochs in turn', {}, { serial: '2', fromS: 15, ...beside }, [10, 10]],
    ['long markers', { marker: 'Tower north' }, { marker: 'Tower south', fromS: 600 }, [10, 10]],
    ['blank markers', { marker: '', serial: '' }, { marker: '', serial: '', ...beside }, [10, 10]],
    ['no serial numbers', { serial: '' }, { serial: '', ...beside, headerEastM: 2 }, [10, 10]],
    ['a swapped receiver', {}, { serial: '2', fromS: 270, ...beside }, [19]],
    ['one receiver with two serial numbers', {}, { serial: '2', fromS: 60 }, [12]],
    ['one receiver with no marker', { marker: '', serial: '' }, { marker: '', serial: '', fromS: 60 }, [12]],
  ])('%s', async (_, first, second, epochs) => {
    const { sql } = await ingested({ a: observations(first), b: observations(second) });
    expect((await sql(STATIONS)).map((row) => row.epochs)).toEqual(epochs);
  });

  it('stay apart when they come one by one, again, or in another order on the next day', async () => {
    const [base, rover] = [{ serial: '1' }, { serial: '2', ...beside }];
    const { lake, sql } = await ingested({ a: observations(base) });
    expect((await ingested({ b: observations(rover) }, { lake })).warnings).toContain('this one is TEST-2');
    expect((await ingested({ c: observations(rover) }, { lake })).report.stored).toBe(0);
    await ingested(
      { a: observations({ ...rover, fromS: DAY_S }), b: observations({ ...base, fromS: DAY_S }) },
      { lake },
    );
    expect((await sql(STATIONS)).map(({ station, serial }) => `${station} ${serial}`)).toEqual([
      'TEST 1',
      'TEST-2 2',
      'TEST 1',
      'TEST-2 2',
    ]);
  });

  it('stay apart when joined into one file', async () => {
    const { sql } = await ingested({ both: observations() + observations({ serial: '2', ...beside }) });
    expect(await sql(STATIONS)).toHaveLength(2);
  });
});

describe('RTCM logs', () => {
  const log = { date: '2020-01-01' };
  /** Seconds count from that Wednesday. */
  const at = (second, options = {}) => msm4((3 * DAY_S + second) % (7 * DAY_S), options);
  const run = (first, options = {}) => Buffer.concat([0, 1, 2].map((second) => at(first + second, options)));
  const position = (station, yM) =>
    rtcmFrame([
      [12, 1005],
      [12, station],
      [10, 0],
      [38, 4e10],
      [2, 0],
      [38, yM * 1e4],
      [2, 0],
      [38, 4.94e10],
    ]);
  const date = (day) =>
    rtcmFrame([
      [12, 1013],
      [12, 0],
      [16, 58_849 + day],
      [17, 0],
      [5, 0],
      [8, 18],
    ]);
  const interleaved = [0, 1, 2].flatMap((second) => [
    at(second, { station: 1 }),
    at(second, { station: 2, code: 900 }),
  ]);

  it.each([
    ['interleaved', [position(1, 3e5), position(2, 3.6e5), ...interleaved], [3e5, 3.6e5]],
    [
      'in turn',
      [position(1, 3e5), run(0, { station: 1 }), position(2, 300_050), run(3, { station: 2 })],
      [3e5, 300_050],
    ],
    ['under one ID', [position(0, 3e5), run(0), position(0, 3.6e5), run(3)], [3e5, 3.6e5]],
    ['with no position', interleaved, [null, null]],
    ['described under another ID', [position(9, 3e5), run(0, { station: 1 })], [3e5]],
  ])('keep stations apart: %s', async (_, frames, ysM) => {
    const { sql } = await ingested({ site: Buffer.concat(frames) }, { log });
    expect(await sql('SELECT y_m, epochs FROM stations ORDER BY station')).toEqual(
      ysM.map((y_m) => ({ y_m, epochs: 3 })),
    );
  });

  it('with no position are two stations only if their ranges differ', async () => {
    const { sql } = await ingested({ base1: run(0), base2: run(0, { code: 900 }), base3: run(1) }, { log });
    expect((await sql(STATIONS)).map(({ epochs }) => epochs)).toEqual([4, 3]);
  });

  it.each([
    ['a date before the next epoch', [date(0), run(0), date(12), run(12 * DAY_S)], '2020-01-13'],
    ['a date after it', [date(0), run(0), run(12 * DAY_S), date(12)], '2020-01-13'],
    ['a gap of just a week', [date(0), run(0), date(7), run(7 * DAY_S + 3)], '2020-01-08'],
    ['no date', [run(0), run(5 * DAY_S), run(10 * DAY_S)], '2020-01-11'],
    ['one wrong stamp', [date(0), run(0), at(2 * DAY_S), run(3), run(DAY_S)], '2020-01-03'],
  ])('are dated across a gap with %s', async (_, frames, lastDay) => {
    const [{ first, last }] = (await inspect([folderOf({ site: Buffer.concat(frames) })], log)).files;
    expect(first).toBe('2020-01-01T00:00:00');
    expect(last.slice(0, 10)).toBe(lastDay);
  });

  it('of a series follow each other, or the dates in their names', async () => {
    const days = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
    const files = {
      ...Object.fromEntries(days.map((day) => [`site${day}`, run(day * DAY_S)])),
      tour_20200130: run(29 * DAY_S),
    };
    const { report } = await ingested(files, { log });
    expect(report.days.map((day) => Number(day.slice(-2)) - 1)).toEqual([...days, 29]);
  });

  it('have QZSS L1C/B as signal 3', async () => {
    const { sql } = await ingested({ site: run(0, { type: 1114, signal: 3 }) }, { log });
    expect(await sql('SELECT satellite, signal FROM signals')).toEqual([{ satellite: 'J05', signal: '1E' }]);
  });
});
