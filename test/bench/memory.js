// Peak memory of ingesting a multi-GNSS day at 1 Hz. Needs GNU time and about 3 GB of temporary disk.
// Usage: npm run build && node test/bench/memory.js
import { spawnSync } from 'node:child_process';
import { createWriteStream, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createGzip } from 'node:zlib';
import { demoScenario, writeNavigationFile } from '../../dist/simulator/index.js';
import { simulateStationDay } from '../../dist/simulator/station-day.js';
import { writeObservations } from '../../dist/simulator/writers/observations.js';

const LIMIT_MB = 1500;
const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const SIGNALS = {
  G: ['1C', '1W', '2W', '2L', '5Q'],
  R: ['1C', '1P', '2C', '2P'],
  E: ['1C', '5Q', '6C', '7Q', '8Q'],
  C: ['2I', '1P', '5P', '6I', '7I'],
  S: ['1C', '5I'],
};

const scenario = demoScenario({ stations: 1 });
const [day] = scenario.days;
const simulated = simulateStationDay(scenario, scenario.stations[0], day);
const typesOf = (signals) => signals.flatMap((signal) => [...'CLDS'].map((kind) => kind + signal));
const types = Object.fromEntries(Object.entries(SIGNALS).map(([system, signals]) => [system, typesOf(signals)]));
const header = { ...simulated.header, intervalS: 1, types };
/** The simulator gives about 34 satellites; Galileo and BeiDou numbers that it leaves free make up the rest. */
function filledTo45(records) {
  const spare = Array.from({ length: 24 }, (_, n) => (n < 12 ? `C${47 + n}` : `E${25 + n}`));
  const free = spare.filter((name) => !records.some(({ satellite }) => satellite === name));
  return [...records, ...free.map((satellite) => ({ ...records[0], satellite }))].slice(0, 45);
}

const coarse = Array.from(simulated.epochs, ({ records }) =>
  filledTo45(records).map(({ satellite, values }) => ({ satellite, first: [values[0], values[1], -1234, values[2]] })),
);
const BLANK_FLAGS = new Float64Array(20).fill(NaN);

/** Each simulated 30 s epoch is held for 30 s, and its first signal copied to every signal, with noise. */
function* widened(fromS, toS) {
  for (let second = fromS; second < toS; second++) {
    const records = coarse[Math.floor(second / 30)].map(({ satellite, first }) => ({
      satellite,
      values: types[satellite[0]].map((_, at) => first[at % 4] + ((second * second * (at + 7)) % 997) / 1000),
      lli: BLANK_FLAGS,
      ssi: BLANK_FLAGS,
    }));
    yield { day, ticks: second * 1e7, flag: 0, records };
  }
}

const root = mkdtempSync(join(tmpdir(), 'slipscope-memory-'));

async function write(name, fromS, toS) {
  const hatanaka = name.endsWith('.crx.gz');
  const chunks = writeObservations(header, widened(fromS, toS), { version: 3, hatanaka });
  await pipeline(chunks, ...(hatanaka ? [createGzip({ level: 1 })] : []), createWriteStream(join(root, name)));
  return join(root, name);
}

function slipscope(lake, ...args) {
  const command = ['-f', '%M %U %S', process.execPath, MAIN, ...args, '--lake', join(root, lake)];
  const { status, stdout, stderr, error } = spawnSync('/usr/bin/time', command, { encoding: 'utf8' });
  if (status !== 0) throw error ?? new Error(stderr);
  const [peakKib, userS, systemS] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { stdout, peakMb: (peakKib * 1024) / 1e6, cpuS: userS + systemS };
}

function measure(label, lake, ...paths) {
  const { peakMb, cpuS } = slipscope(lake, 'ingest', ...paths);
  console.log(`${label.padEnd(24)} ${peakMb.toFixed(0).padStart(5)} MB ${cpuS.toFixed(1).padStart(6)} s of CPU`);
  if (peakMb >= LIMIT_MB) process.exitCode = 1;
}

try {
  const orbits = await writeNavigationFile(scenario, day, root);
  measure('One .crx.gz', 'whole', await write('day.crx.gz', 0, 86_400));
  measure('Late orbits', 'whole', orbits);
  measure('A further piece', 'whole', await write('piece.crx.gz', 100, 1000));
  const size = `SELECT count(*) AS rows, count(*) // 86400 AS rows_per_epoch,
    (SELECT count(*) // 86400 FROM look_angles) AS satellites_per_epoch FROM observations`;
  console.log(slipscope('whole', 'sql', size).stdout);

  mkdirSync(join(root, 'pieces'));
  for (let piece = 0; piece < 96; piece++) await write(`pieces/${piece}.crx.gz`, piece * 900, (piece + 1) * 900);
  measure('96 pieces', 'merged', orbits, join(root, 'pieces'));
  measure('The day over its pieces', 'merged', join(root, 'day.crx.gz'));
  measure('Both in one command', 'both', orbits, join(root, 'pieces'), join(root, 'day.crx.gz'));
  measure('One plain file', 'plain', orbits, await write('day.rnx', 0, 86_400));
} finally {
  rmSync(root, { recursive: true, force: true });
}
