// The monitor's memory and cost over two replayed days, and whether the lake then holds what ingest would store.
// Usage: node --expose-gc test/bench/live-memory.js   (needs the corpus; see SLIPSCOPE_CORPUS)
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ingest, monitor, sql } from '../../dist/index.js';

const days = join(resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared'), 'data', 'days');
const files = [1, 2].flatMap((day) =>
  [`ABMF00GLP_R_202000${day}0000_01D_30S_MO.crx.gz`, `COD2086${day + 2}.EPH.Z`].map((name) =>
    join(days, `2020-01-0${day}`, name),
  ),
);
const root = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
const [live, batch] = ['live', 'batch'].map((name) => join(root, name));

console.log('time,heap_mb,cpu_s');
await monitor(files, {
  lake: live,
  speed: Infinity,
  onAlert: (_, alert) => console.log(alert),
  onMinute({ time }) {
    if (!/T(05|11|17|23):59/.test(time)) return;
    globalThis.gc();
    console.log(
      [time, Math.round(process.memoryUsage().heapUsed / 1e6), Math.round(process.cpuUsage().user / 1e6)].join(),
    );
  },
});

await ingest(files, { lake: batch });
const query = `SELECT count(*) AS n, count(DISTINCT source) AS sources,
  bit_xor(hash(time, satellite, signal, code, phase, doppler, snr, lli, ssi))::VARCHAR AS digest FROM observations`;
for (const lake of [live, batch]) console.log((await sql(query, { lake })).rows[0]);
rmSync(root, { recursive: true });
