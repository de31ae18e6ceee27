// CPU time of one multi-GNSS station-day (BELE, 2024-01-10), from the lake to stored rows. Usage: node test/bench/tec-speed.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ingest } from '../../dist/index.js';
import { toGeodetic } from '../../dist/gnss/geodesy.js';
import { cutArcs } from '../../dist/gnss/tec/arcs.js';
import { estimateTec } from '../../dist/gnss/tec/estimate.js';
import { parseDay } from '../../dist/gnss/time.js';
import { Lake } from '../../dist/lake/lake.js';
import { readState } from '../../dist/lake/state.js';
import { writeTec } from '../../dist/analytics/tec/job.js';
import { readObserved } from '../../dist/analytics/tec/read-day.js';

const scratch = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
const lake = join(scratch, 'lake');
await ingest([join(process.env.SLIPSCOPE_CORPUS ?? '../shared', 'data/days/2024-01-10')], { lake });
const day = parseDay('2024-01-10');
const state = readState(Lake.open(lake), { station: 'BELE', day });
const reading = { mode: 'dual', systems: [...'GRECJI'], minElevationDeg: 10 };
const paths = Object.fromEntries(['tec', 'tec_biases', 'tec_fits'].map((name) => [name, join(scratch, name)]));

async function time(name, action) {
  const seconds = [];
  for (let run = 0; run < 9; run++) {
    const start = process.cpuUsage();
    await action();
    const { user, system } = process.cpuUsage(start);
    seconds.push((user + system) / 1e6);
  }
  console.log(`${name}: first ${seconds[0].toFixed(2)} s, median ${seconds.sort((a, b) => a - b)[4].toFixed(2)} s`);
}

for (const [method, stepS] of [
  ['default', 60],
  ['turbotec', 3600],
]) {
  const settings = { ...reading, method, stepS, clockDrift: false };
  await time(`${method}, read, solved and stored`, () => writeTec({ lake, state, others: [], settings, paths }));
}
const read = () => readObserved(Lake.open(lake), state, reading, [day * 86_400, (day + 1) * 86_400]);
await time('reading alone', read);
const arcs = read().flatMap(cutArcs);
const timesGpsS = Array.from({ length: 1440 }, (_, minute) => day * 86_400 + 60 * minute);
await time('default, solving alone', () => estimateTec({ station: toGeodetic(state.position.ecefM), arcs, timesGpsS }));
console.log(`${arcs.length} arcs, ${arcs.reduce((sum, arc) => sum + arc.gpsS.length, 0)} samples`);
rmSync(scratch, { recursive: true });
