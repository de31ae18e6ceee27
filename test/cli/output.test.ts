import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { beforeAll, expect, test } from 'vitest';
import { rowsOf, slipscope } from '../support/cli.js';
import { handMadeLake } from '../support/hand-made.js';
import { scratch } from '../support/scratch.js';

let lake, command;
beforeAll(async () => {
  const epochs = { '00:05:00': { G01: [2e7, [1e8, 1]] }, '00:05:30': { G01: [2e7, 1e8] } };
  lake = await handMadeLake({ receiver: '=SUM(A1),"x"', types: ['C1C', 'L1C'], epochs });
  command = ['slips', '--lake', lake, '--min-elevation', 'none', '--by', 'time,day', '--by', 'receiver'];
});
const row = { time: '2020-01-01T00:05:00', day: '2020-01-01', receiver: '=SUM(A1),"x"', slips: 1, density_percent: 50 };

test('JSON has flat rows and plain numbers, whatever the zone of the machine', async () => {
  const { stdout } = await slipscope([...command, '--format', 'json'], {
    env: { ...process.env, TZ: 'Asia/Kathmandu' },
  });
  expect(JSON.parse(stdout)).toMatchObject([row]);
});

test('CSV keeps text from becoming a formula', async () => {
  const { stdout } = await slipscope([...command, '--format', 'csv']);
  expect(stdout).toMatch(/^time,day,receiver,observations,.*\n2020-01-01T00:05:00,2020-01-01,"'=SUM\(A1\),""x""",2,/);
});

test('the table is aligned, and notes go to standard error', async () => {
  const { stdout, stderr } = await slipscope([...command, '--control', 'auto']);
  expect(stdout.split('\n')[2]).toMatch(/^2020-01-01T00:05:00 {2}2020-01-01 {2}=SUM\(A1\),"x" {13}2 /);
  expect(stderr).toMatch(/^note: --control auto/m);
});

test('Arrow and Parquet keep types, and --out picks the format by its ending', async () => {
  const [arrow, parquet] = [join(scratch(), 'a.arrow'), join(scratch(), "it's.parquet")];
  for (const out of [arrow, parquet]) expect((await slipscope([...command, '--out', out])).code).toBe(0);
  const table = tableFromIPC(readFileSync(arrow));
  expect(table.get(0).toJSON()).toMatchObject({ time: Date.UTC(2020, 0, 1, 0, 5), slips: 1n, ci_low_percent: null });
  const query = `SELECT *, typeof(time) AS type FROM '${parquet.replace("'", "''")}'`;
  expect(await rowsOf(['sql', query, '--lake', lake])).toMatchObject([{ ...row, type: 'TIMESTAMP' }]);
});

test('status lists the station-day, from SLIPSCOPE_LAKE', async () => {
  const { stdout } = await slipscope(['status', '--format', 'json'], { env: { ...process.env, SLIPSCOPE_LAKE: lake } });
  expect(JSON.parse(stdout)).toMatchObject([
    { station: 'TEST', epochs: 2, interval_s: 30, gap_epochs: 2878, signals: 'GPS 1C', records_without_orbit: 2 },
  ]);
});

test.each([
  [['slips', '--day', '2015-02-30'], /--day: expected a day such as 2015-03-17.*found '2015-02-30'/],
  [['slips', '--by', 'colour'], /--by: expected one of time, hour, day/],
  [['slips', '--block', 'IIZ'], /--block: expected one of/],
  [['slips', '--from', '2020-01-02', '--to', '2020-01-01'], /--to must be later/],
  [['slips', '--bni', '5m'], /unknown option '--bni'/],
  [['sql', 'FROM nowhere'], /nowhere.*SHOW TABLES/s],
  [['ingest', 'no-such-folder'], /no file or folder no-such-folder/],
])('%j is wrong usage', async (args, message) => {
  const { code, stdout, stderr } = await slipscope([...args, '--lake', lake]);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});
