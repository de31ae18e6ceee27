// One multi-GNSS day from .crx.gz to Arrow, warm, against `gzip -dc` and convbin.
import { readObservations } from '../../dist/ingest/inspect.js';
import { convbinOn } from './support/convbin.js';
import { filesOfDay, gzipRun, printRuns, scratchFolder } from './support/measure.js';

const path = filesOfDay('2024-01-10').find((each) => /BELE.*\.crx\.gz$/.test(each));
const ROUNDS = 5;
/** Averaged, so that each decode bears its share of garbage collection. */
const REPEATS = 8;

async function decodeRun() {
  const [before, startMs] = [process.cpuUsage(), performance.now()];
  for (let repeat = 0; repeat < REPEATS; repeat++) await readObservations(path);
  const { user, system } = process.cpuUsage(before);
  const [cpuMs, wallMs] = [(user + system) / 1000, performance.now() - startMs].map((ms) => ms / REPEATS);
  return { cpuMs, wallMs, peakMb: (process.resourceUsage().maxRSS * 1024) / 1e6 };
}

const [gzip, slipscope] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  gzip.push(gzipRun([path], REPEATS));
  // Starting gzip forks this process, after which every page of its memory faults once more.
  await decodeRun();
  slipscope.push(await decodeRun());
}
const convbin = await convbinOn(path, scratchFolder());

printRuns({
  'gzip -dc': gzip,
  'slipscope, .crx.gz to Arrow': slipscope,
  ...(convbin && { 'convbin, plain RINEX to RINEX': [convbin(), convbin()] }),
});
