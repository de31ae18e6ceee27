// The lake's own Parquet writer and reader against DuckDB and hyparquet, as a share of the CPU of `slipscope run`.
// Each does the large writes of a 16-station `run`, or all its reads, shared as there among new workers.
// Loading a library's modules is not counted; starting DuckDB is.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { countPresent } from '../../dist/gnss/observations/track.js';
import { parseDay } from '../../dist/gnss/time.js';
import { Lake } from '../../dist/lake/lake.js';
import { readRuns } from '../../dist/lake/parquet/read/runs.js';
import { orbitFilesFor } from '../../dist/lake/products/orbits.js';
import { PRODUCT_TABLES, STATION_DAY_TABLES } from '../../dist/lake/tables.js';
import { cheapest, filesOfDay, MAIN, scratchFolder, timed } from './support/measure.js';
import { READERS } from './support/parquet-readers.js';
import { WRITERS } from './support/parquet-writers.js';

const DAY = '2020-01-01';
const ROUNDS = 3;
const WORKERS = 2;
/** TEC passes over the observations twice: to choose its signals, and to take them. */
const TEC_READS = [
  ['signals', 'satellite signal frequency_hz mask phases'],
  ['observations', 'satellite signal code'],
  ['epochs', 'time nominal_time'],
  ['tracking', 'satellite time azimuth elevation flag_bits jump_bits'],
  ['observations', 'satellite signal time code phase'],
];
const RUN_KEYS = { observations: ['satellite', 'signal'], tracking: ['satellite'] };

function filesOf(lake, table, worker) {
  const folder = join(lake, table, `day=${DAY}`);
  const stations = readdirSync(folder).filter((_, at) => at % WORKERS === Number(worker));
  return stations.map((station) => join(folder, station, 'data.parquet'));
}

/** As ingest hands a table over: a batch for each track, with one number for a label or an absent column. */
function load(table, path) {
  const schema = STATION_DAY_TABLES[table];
  const [labels, batches] = [{}, []];
  for (const { group, start, end } of readRuns(path, table, RUN_KEYS[table])) {
    const columns = {};
    for (const [name, type] of Object.entries(schema)) {
      if (type === 'VARCHAR') labels[name] = group.labels(name);
      const isOneNumber = type === 'VARCHAR' || name === 'inferred' || name.includes('_rest');
      columns[name] = isOneNumber ? group.column(name)[start] : group.column(name).slice(start, end);
    }
    batches.push({ length: end - start, columns });
  }
  return { schema, labels, batches };
}

let cpuMs = 0;

async function counted(action) {
  const before = process.cpuUsage();
  const result = await action();
  const { user, system } = process.cpuUsage(before);
  cpuMs += (user + system) / 1000;
  return result;
}

async function write(name, lake, worker) {
  const [writer, path] = [await counted(WRITERS[name]), join(scratchFolder(), 'out.parquet')];
  let bytes = 0;
  for (const table of Object.keys(RUN_KEYS)) {
    for (const file of filesOf(lake, table, worker)) {
      const loaded = load(table, file);
      await counted(() => writer(path, loaded));
      bytes += statSync(path).size;
    }
  }
  return { cpuMs, amount: bytes };
}

async function readAll(name, reads) {
  const reader = await counted(READERS[name]);
  let count = 0;
  for (const [path, schema] of reads)
    await counted(() => reader(path, schema, (values) => (count += countPresent(values))));
  return { cpuMs, amount: count };
}

function readOrbits(name, lake) {
  const files = Object.entries(orbitFilesFor(Lake.open(lake), parseDay(DAY)));
  return readAll(
    name,
    files.flatMap(([kind, paths]) => paths.map((path) => [path, PRODUCT_TABLES[`${kind}_orbits`]])),
  );
}

function readForTec(name, lake, worker) {
  const reads = TEC_READS.flatMap(([table, columns]) => {
    const schema = Object.fromEntries(columns.split(' ').map((column) => [column, STATION_DAY_TABLES[table][column]]));
    return filesOf(lake, table, worker).map((path) => [path, schema]);
  });
  return readAll(name, reads);
}

/** Ingest and TEC have workers of their own. */
const STEPS = { write: ['write'], read: ['readOrbits', 'readForTec'] };

function inWorkers(work, name, lake) {
  const total = { cpuMs: 0, amount: 0 };
  for (let worker = 0; worker < WORKERS; worker++) {
    for (const step of STEPS[work]) {
      const part = JSON.parse(execFileSync(process.execPath, [import.meta.filename, step, name, lake, worker]));
      for (const key in total) total[key] += part[key];
    }
  }
  return total;
}

function compare() {
  const [input, lake] = [dirname(filesOfDay(DAY)[0]), join(scratchFolder(), 'lake')];
  const [wholeRuns, runs] = [[], { write: {}, read: {} }];
  for (let round = 0; round < ROUNDS; round++) {
    rmSync(lake, { recursive: true, force: true });
    wholeRuns.push(timed(process.execPath, MAIN, 'run', input, '--lake', lake, '--no-serve', '--jobs', WORKERS));
    // hyparquet is far behind, and takes minutes.
    for (const name of ['slipscope', 'DuckDB', ...(round === ROUNDS - 1 ? ['hyparquet'] : [])]) {
      for (const work in runs) (runs[work][name] ??= []).push(inWorkers(work, name, lake));
    }
  }
  const runMs = cheapest(wholeRuns).cpuMs;
  console.log(`slipscope run --no-serve: ${Math.round(runMs)} ms of CPU`);
  for (const [work, unit] of Object.entries({ write: 'MB written', read: 'million values read' })) {
    const rows = Object.entries(runs[work]).map(([name, list]) => {
      const { cpuMs, amount } = cheapest(list);
      const added = (100 * (cpuMs - cheapest(runs[work].slipscope).cpuMs)) / runMs;
      return [
        name,
        { 'CPU ms': Math.round(cpuMs), 'adds to run, %': Math.round(added), [unit]: Math.round(amount / 1e5) / 10 },
      ];
    });
    console.table(Object.fromEntries(rows));
  }
}

const [step, ...given] = process.argv.slice(2);
if (step) console.log(JSON.stringify(await { write, readOrbits, readForTec }[step](...given)));
else compare();
