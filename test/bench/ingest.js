// The whole `slipscope ingest` of a 16-station day into a new lake, against `gzip -dc` of the same files.
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesOfDay, gzipRun, MAIN, megabytesIn, printRuns, scratchFolder, timed } from './support/measure.js';

const ROUNDS = 3;
const files = filesOfDay('2020-01-01');
const lake = join(scratchFolder(), 'lake');

const [gzip, slipscope] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  rmSync(lake, { recursive: true, force: true });
  gzip.push(gzipRun(files));
  slipscope.push(timed(process.execPath, MAIN, 'ingest', dirname(files[0]), '--lake', lake));
}
printRuns({ 'gzip -dc': gzip, 'slipscope ingest': slipscope });
const observations = files.filter((path) => path.endsWith('.crx.gz'));
console.table({ MB: { '.crx.gz': megabytesIn(...observations), lake: megabytesIn(lake) } });
