// The whole `slipscope ingest` of a 16-station day into a new lake, against `gzip -dc` of the same files.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  cheapest,
  filesOfDay,
  gzipRun,
  MAIN,
  printRuns,
  printVerdict,
  scratchFolder,
  timed,
} from './support/measure.js';

const ROUNDS = 3;
const files = filesOfDay('2020-01-01');
const lake = join(scratchFolder(), 'lake');
const bytesOf = (paths) =>
  paths.map((path) => statSync(path)).reduce((sum, stat) => sum + (stat.isFile() ? stat.size : 0), 0);

const [gzip, slipscope] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  rmSync(lake, { recursive: true, force: true });
  gzip.push(gzipRun(files));
  slipscope.push(timed(process.execPath, MAIN, 'ingest', dirname(files[0]), '--lake', lake));
}
const lakeBytes = bytesOf(readdirSync(lake, { recursive: true }).map((name) => join(lake, name)));
const inputBytes = bytesOf(files.filter((path) => path.endsWith('.crx.gz')));

printRuns({ 'gzip -dc': gzip, 'slipscope ingest': slipscope });
printVerdict('Ingest, in CPU of gzip', cheapest(slipscope).cpuMs / cheapest(gzip).cpuMs, 8);
printVerdict(`The lake (${(lakeBytes / 1e6).toFixed(1)} MB), in size of the .crx.gz files`, lakeBytes / inputBytes, 2);
