/** A lake whose files other programs have rewritten gives what the untouched lake gives. */
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { parquetWriteFile } from 'hyparquet-writer';
import { beforeAll, expect, it } from 'vitest';
import { drops, ingest, simulator, tec } from '../../src/index.js';
import { storeProductFile } from '../../src/ingest/pipeline/store.js';
import { surveyFile } from '../../src/ingest/pipeline/survey.js';
import { Lake } from '../../src/lake/lake.js';
import { readRows } from '../../src/lake/parquet.js';
import { readGroups } from '../../src/lake/parquet/read/file.js';
import { orbitFilesFor, readOrbits } from '../../src/lake/products/orbits.js';
import { readSatellites } from '../../src/lake/products/satellites.js';
import { METADATA_FILE, sp3Epoch, sp3File, sp3Position } from '../support/products.js';
import { scratch } from '../support/scratch.js';
import { copyOf, DAY, newLake, orbitFile, saved, scenario, tables } from './support.js';

const [{ code: station }] = scenario.stations;
const SP3_DAY = 19_732;

const hours = (from, to) => simulator.writeStationDay({ ...scenario, hours: [from, to] }, station, DAY, scratch());

/** Shuffles the rows as well. */
const copyWith =
  (options, columns = (names) => names) =>
  async (path, copy) => {
    const from = `read_parquet('${path}', hive_partitioning = false)`;
    const described = await readRows<{ column_name: string }>(`DESCRIBE FROM ${from}`);
    const list = columns(described.map(({ column_name }) => `"${column_name}"`)).join();
    await readRows(`COPY (SELECT ${list} FROM ${from} t ORDER BY hash(t)) TO '${copy}' (FORMAT parquet, ${options})`);
  };

const REWRITERS = {
  'snappy, version 1': copyWith('COMPRESSION snappy, PARQUET_VERSION v1'),
  'zstd, version 2, small groups, columns reversed': copyWith(
    'COMPRESSION zstd, PARQUET_VERSION v2, ROW_GROUP_SIZE 2048',
    (names) => names.toReversed(),
  ),
  "gzip, with our name in the footer's pairs": copyWith(
    "COMPRESSION gzip, KV_METADATA { writer: 'slipscope version 0.1.0' }",
  ),
  "with the folders' columns": (path, copy) => readRows(`COPY (FROM '${path}') TO '${copy}' (FORMAT parquet)`),
  'by hyparquet, backwards, under our own name': async (path, filename) => {
    const file = await asyncBufferFromFile(path);
    const { schema, created_by: createdBy } = await parquetMetadataAsync(file);
    const options = {
      compressors: { GZIP: (bytes) => gunzipSync(bytes) },
      parsers: { timestampFromMicroseconds: BigInt },
    };
    const rows = (await parquetReadObjects({ file, ...options })).reverse();
    const columnData = Object.keys(rows[0]).map((name) => ({ name, data: rows.map((row) => row[name]) }));
    // hyparquet-writer gives an integer's logical type a field of the wrong Thrift type, which DuckDB refuses.
    for (const element of schema) if (element.logical_type?.type === 'INTEGER') delete element.logical_type;
    parquetWriteFile({ filename, columnData, schema, createdBy, codec: 'UNCOMPRESSED' });
  },
};

async function rewrite(path, rewriter) {
  await rewriter(path, `${path}.new`);
  renameSync(`${path}.new`, path);
}

/** Every file, by one rewriter after another. */
async function rewritten(lake) {
  const [copy, rewriters] = [copyOf(lake), Object.values(REWRITERS)];
  const names = readdirSync(copy, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.parquet'));
  for (const [at, name] of names.sort().entries()) await rewrite(join(copy, name), rewriters[at % rewriters.length]);
  return copy;
}

const observationsOf = (lake) => Lake.open(lake).stationDayFile('observations', { station, day: DAY });

function valuesOf(path) {
  const values: Record<string, unknown[]> = {};
  for (const group of readGroups(path, 'observations')) {
    for (const name of ['time', 'satellite', 'signal', 'code', 'phase', 'snr', 'lli', 'inferred', 'code_rest']) {
      (values[name] ??= []).push(...Array.from(group.column(name), (value) => group.labels(name)[value] ?? value));
    }
  }
  return values;
}

let [original, foreign] = ['', ''];

beforeAll(async () => {
  const positions = [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55].flatMap((minute) => [
    sp3Epoch(minute),
    ...['G01', 'G02'].map((name, at) => sp3Position(name, 15e3 + minute, 15e3 - at, 15e3, 1)),
  ]);
  original = newLake();
  const { refused } = await ingest([await orbitFile(), (await hours(0, 2)).path, saved('a.snx', METADATA_FILE)], {
    lake: original,
  });
  expect(refused).toEqual([]);
  // Real orbits are kept out of a simulated lake, so they are stored past the check.
  const path = saved('a.sp3', `${sp3File(positions).join('\n')}\n`);
  const [file] = (await surveyFile({ path, name: path, explicit: true }, '')).readable;
  await storeProductFile(Lake.open(original), file);
  foreign = await rewritten(original);
});

it.each(Object.entries(REWRITERS))('reads observations rewritten %s', async (_, rewriter) => {
  const path = observationsOf(copyOf(original));
  await rewrite(path, rewriter);
  expect(valuesOf(path)).toEqual(valuesOf(observationsOf(original)));
});

it('gives the same orbits and satellites', () => {
  const [theirs, ours] = [foreign, original].map((lake) => Lake.open(lake));
  for (const day of [DAY, SP3_DAY]) {
    const [found, wanted] = [theirs, ours].map((lake) =>
      readOrbits(orbitFilesFor(lake, day)).sample('G01', day * 86_400, 600, 6),
    );
    expect(wanted).not.toContain(NaN);
    expect(found).toEqual(wanted);
  }
  expect(readSatellites(theirs).vehicle('R26', DAY)).toMatchObject({ block: 'GLO-K2', glonassChannel: -6 });
});

it('gives the same TEC and SNR baselines, also when those are rewritten in turn', async () => {
  const ask = async (lake) => ({
    tec: (await tec({ lake, keepsAnswer: false })).rows,
    drops: (await drops({ lake, by: 'satellite,signal', keepsAnswer: false })).rows,
  });
  const [wanted, lake] = [await ask(copyOf(original)), copyOf(foreign)];
  expect(wanted.tec.length).toBeGreaterThan(0);
  expect(wanted.drops.length).toBeGreaterThan(0);
  expect(await ask(lake)).toEqual(wanted);
  // Means are summed in another order.
  const near = (_, value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value);
  expect(await ask(await rewritten(lake))).toEqual(JSON.parse(JSON.stringify(wanted), near));
});

it('merges a piece into it, and refreshes it, with the same result', async () => {
  const piece = (await hours(2, 2.25)).path;
  const newer = saved('b.snx', METADATA_FILE.replace('24:010', '24:011'));
  for (const [path, change] of [
    [piece, { stationDays: 1 }],
    [newer, { refreshed: 1 }],
  ] as const) {
    const [theirs, ours] = [foreign, original].map(copyOf);
    for (const lake of [theirs, ours]) expect(await ingest([path], { lake })).toMatchObject({ ...change, refused: [] });
    expect(await tables(theirs)).toEqual(await tables(ours));
  }
});

it.each([
  ['cut short', (bytes) => bytes.subarray(0, -100)],
  ['overwritten in its pages', (bytes) => bytes.fill(0xff, 4, bytes.length / 2)],
])('names a rewritten file that is %s as damaged', (_, damage) => {
  const path = observationsOf(copyOf(foreign));
  writeFileSync(path, damage(readFileSync(path)));
  expect(() => valuesOf(path)).toThrow(`${path} is damaged`);
});
