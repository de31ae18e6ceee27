// 50 clients at once against `slipscope serve`: node test/bench/clients.js [LAKE]. By default on the demo.
// Each client asks what the dashboards and a script would, partly like the others and partly with its own mask.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLIENTS = 50;
const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
const lake = process.argv[2] ?? join(scratch, 'lake');
if (!process.argv[2]) execFileSync(process.execPath, [main, 'demo', '--lake', lake, '--no-serve']);

const server = spawn(process.execPath, [main, 'serve', '--lake', lake, '--port', '0', '--no-open'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const { origin } = new URL(/http\S+/.exec(await once(server.stdout, 'data'))[0]);
  const stored = await (await fetch(`${origin}/api/status`)).json();
  const [{ day }] = stored;
  const pathsOf = (client) => [
    'status',
    `events?day=${day}`,
    `slips?day=${day}&by=time,system,band&bootstrap=0&format=result`,
    `slips?day=${day}&min-elevation=${10 + client / 2}&format=csv`,
    `outages?day=${day}&by=time&bootstrap=0&min-elevation=${10 + client / 2}&format=arrow`,
    `snr?day=${day}&by=block,signal`,
  ];
  const [seconds, errors] = [[], []];
  const startMs = performance.now();
  await Promise.all(
    Array.from({ length: CLIENTS }, async (_, client) => {
      for (const path of pathsOf(client)) {
        const askedMs = performance.now();
        try {
          const response = await fetch(`${origin}/api/${path}`);
          const body = await response.text();
          if (!response.ok) errors.push(`${path}: ${response.status} ${body}`);
        } catch (error) {
          errors.push(`${path}: ${error.cause ?? error}`);
        }
        seconds.push((performance.now() - askedMs) / 1000);
      }
    }),
  );
  const totalS = (performance.now() - startMs) / 1000;
  seconds.sort((a, b) => a - b);
  const at = (share) => `${seconds[Math.floor(share * (seconds.length - 1))].toFixed(2)} s`;
  console.log(`${stored.filter((row) => row.day === day).length} stations on ${day}, ${availableParallelism()} cores`);
  console.log(`${CLIENTS} clients, ${seconds.length} requests, ${errors.length} errors in ${totalS.toFixed(1)} s`);
  console.log(`wait: median ${at(0.5)}, 95% ${at(0.95)}, longest ${at(1)}`);
  for (const error of errors) console.error(error);
  if (errors.length > 0) process.exitCode = 1;
} finally {
  server.kill();
  await once(server, 'exit');
  rmSync(scratch, { recursive: true, force: true });
}
