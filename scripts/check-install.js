// Installs slipscope outside the checkout, as users do, and checks that `slipscope run` ends in a working dashboard.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { simulator } from '../dist/index.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const work = mkdtempSync(join(tmpdir(), 'slipscope-install-'));
const npm = (cwd, ...args) =>
  execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function install(name, ...packages) {
  const folder = join(work, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', '--no-audit', '--no-fund', ...packages);
  return folder;
}

async function firstLine(stream) {
  for await (const line of createInterface(stream)) return line;
  assert.fail('slipscope run ended without serving');
}

async function check(label, folder, node) {
  const args = ['run', join(work, 'rinex'), '--lake', mkdtempSync(join(work, 'lake-')), '--port', '0', '--no-open'];
  const bin = join(folder, 'node_modules', '.bin', 'slipscope');
  const child = spawn(node ?? bin, node ? [bin, ...args] : args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    const url = new URL((await firstLine(child.stdout)).replace('Dashboards: ', ''));
    const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())[1];
    assert.equal((await fetch(new URL(script, url))).status, 200);
    const [row] = await (await fetch(new URL('/api/slips?system=gps&band=L1', url))).json();
    assert.ok(row.observations > 0);
  } finally {
    child.kill('SIGINT');
  }
  assert.deepEqual(await exited, [0, null]);
  console.log(`${label}: slipscope run works on Node ${execFileSync(node ?? 'node', ['--version'])}`.trim());
}

try {
  const demo = simulator.demoScenario({ stations: 2 });
  mkdirSync(join(work, 'rinex'));
  await simulator.writeScenario({ ...demo, days: demo.days.slice(0, 1), hours: [0, 2] }, join(work, 'rinex'));

  const tarball = npm(root, 'pack', '--silent', '--pack-destination', work).trim().split('\n').at(-1);
  const packed = install('packed', join(work, tarball));
  await check('npm pack', packed);
  await check('npm pack', packed, join(install('node-24', 'node@24'), 'node_modules', 'node', 'bin', 'node'));
  await check('git URL', install('git', `git+${pathToFileURL(root)}`));
} finally {
  rmSync(work, { recursive: true, force: true });
}
