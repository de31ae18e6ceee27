import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { readRows, scanNumbers, writeColumns, writeRows } from '../../src/lake/parquet.js';
import { readGroups } from '../../src/lake/parquet/read/file.js';
import { plainParquet } from '../../src/lake/products/products.js';

const folder = mkdtempSync(join(tmpdir(), 'slipscope-parquet-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, 'table.parquet');
const from = plainParquet([path]);

async function readBack(expression: string): Promise<number[]> {
  const values: number[] = [];
  await scanNumbers([expression], from, ([column]) => values.push(...column));
  return values;
}

function readOwn(): number[] {
  const values: number[][] = [];
  for (const group of readGroups(path, 'epochs')) {
    values.push(Array.from(group.column('v'), (v) => Number(group.labels('v')[v]?.slice(1) ?? v)));
  }
  return values.flat();
}

const whole = (limit: number): fc.Arbitrary<number> => fc.bigInt(-BigInt(limit), BigInt(limit)).map(Number);

it.each([
  ['DECIMAL(15,3)', whole(1e15 - 1).map((n) => n / 1000), 'v'],
  ['DECIMAL(7,3)', whole(1e7 - 1).map((n) => n / 1000), 'v'],
  ['INTEGER', fc.integer(), 'v'],
  ['BIGINT', whole(2 ** 50), 'v'],
  ['UINTEGER', fc.integer({ min: 0, max: 2 ** 32 - 1 }), 'v'],
  ['UTINYINT', fc.nat(255), 'v'],
  ['BOOLEAN', fc.nat(1), 'v'],
  ['DOUBLE', fc.double(), 'v'],
  ['TIMESTAMP', whole(1.7e15).map((us) => us + 1.8e15), 'epoch_us(v)'],
  ['VARCHAR', fc.nat(299), 'v[2:]'],
])('DuckDB and our reader give back any %s, and the statistics bound it', async (type, value, expression) => {
  const labels = { v: Array.from({ length: 300 }, (_, place) => `é${place}`) };
  const cell = fc.oneof({ arbitrary: value, weight: 9 }, { arbitrary: fc.constant(NaN), weight: 1 });
  const run = fc.oneof(
    fc.array(cell, { maxLength: 300, size: 'max' }),
    fc.tuple(cell, fc.nat(200)).map(([v, n]) => ({ v, n })),
  );
  const roundTrip = fc.asyncProperty(fc.array(run, { maxLength: 4 }), async (runs) => {
    const batches = runs.map((each) =>
      Array.isArray(each)
        ? { length: each.length, columns: { v: new Float64Array(each) } }
        : { length: each.n, columns: { v: each.v } },
    );
    await writeColumns(path, { schema: { v: type }, labels, batches });
    const values = runs.flatMap((each) => (Array.isArray(each) ? each : Array<number>(each.n).fill(each.v)));
    expect(await readBack(expression)).toEqual(values);
    expect(readOwn()).toEqual(values);
    const [{ outside }] = await readRows<{ outside: bigint }>(
      `SELECT count(*) AS outside FROM (SELECT min(v) AS least, max(v) AS greatest FROM (SELECT unnest(list(v)) AS v FROM ${from})),
         parquet_metadata('${path}') WHERE least <> stats_min_value::${type} OR greatest <> stats_max_value::${type}`,
    );
    expect(outside).toBe(0n);
  });
  await fc.assert(roundTrip, { numRuns: 20 });
});

it('packs differences of every width, across row groups', async () => {
  const values = Float64Array.from({ length: 130_000 }, (_, row) => Math.floor(Math.sin(row) * 2 ** ((row >> 8) % 51)));
  const batches = [{ length: values.length, columns: { v: values } }];
  await writeColumns(path, { schema: { v: 'BIGINT', absent: 'VARCHAR' }, labels: {}, batches });
  expect((await readBack('v')).filter((value, row) => value !== values[row])).toEqual([]);
  expect(readOwn().filter((value, row) => value !== values[row])).toEqual([]);
  expect(await readRows(`SELECT count(*) AS rows, count(absent) AS present FROM ${from}`)).toEqual([
    { rows: 130_000n, present: 0n },
  ]);
});

it('writes rows with lists, times and dates, and the footer', async () => {
  const rows = [
    { notes: ["it's", '', 'Tromsø'], time: '1957-01-01T00:00:00', day: '1969-12-31' },
    { notes: [], time: '9999-12-31T23:59:59' },
    { notes: ['one'], day: '2024-02-29' },
  ];
  await writeRows(path, { notes: 'VARCHAR[]', time: 'TIMESTAMP', day: 'DATE' }, rows, { method: '3' });
  expect(await readRows(`SELECT notes, time::VARCHAR AS time, day::VARCHAR AS day FROM ${from}`)).toEqual([
    { notes: ["it's", '', 'Tromsø'], time: '1957-01-01 00:00:00', day: '1969-12-31' },
    { notes: [], time: '9999-12-31 23:59:59', day: null },
    { notes: ['one'], time: null, day: '2024-02-29' },
  ]);
  expect(
    await readRows(`SELECT decode(key) AS key, decode(value) AS value FROM parquet_kv_metadata('${path}')`),
  ).toContainEqual({ key: 'method', value: '3' });
});

it('names a file that is cut short, or that lacks columns', async () => {
  await writeRows(path, { v: 'INTEGER' }, [{ v: 1 }]);
  const bytes = readFileSync(path);
  for (const damaged of [bytes.subarray(0, 3), bytes.subarray(0, -1), bytes.subarray(10)]) {
    writeFileSync(path, damaged);
    expect(readOwn).toThrow(`${path} is damaged`);
  }
  await readRows(`COPY (SELECT 1 AS v) TO '${path}'`);
  expect(readOwn).toThrow(/is damaged: .*"source"/);
});
