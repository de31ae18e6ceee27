// Installs slipscope outside the checkout, as users do, and uses it there: commands, library and types.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { simulator } from '../dist/index.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const work = mkdtempSync(join(tmpdir(), 'slipscope-install-'));
const BIN = join('node_modules', '.bin', 'slipscope');
const FIGURE_STARTS = { svg: /^(<\?xml.*\s*)?<svg/, png: /^\x89PNG/, pdf: /^%PDF/ };

/** Standard output. Standard error shows only in a failure. */
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

function install(name, source) {
  const folder = join(work, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  return folder;
}

async function firstLine(stream) {
  for await (const line of createInterface(stream)) return line;
  assert.fail('slipscope ended without serving');
}

/** Returns the slips that the server gives. */
async function checkServing(folder, program, ...args) {
  const options = { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(program, [...args, '--port', '0', '--no-open'], options);
  const exited = once(child, 'exit');
  let rows;
  try {
    const url = new URL((await firstLine(child.stdout)).replace('Dashboards: ', ''));
    const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())[1];
    assert.equal((await fetch(new URL(script, url))).status, 200);
    rows = await (await fetch(new URL('/api/slips?system=gps&band=L1', url))).json();
    assert.ok(rows[0].observations > 0);
  } finally {
    child.kill('SIGINT');
  }
  assert.deepEqual(await exited, [0, null]);
  return rows;
}

function checkPlot(folder) {
  for (const [ending, start] of Object.entries(FIGURE_STARTS)) {
    run(folder, BIN, 'plot', 'slips', '--out', `figure.${ending}`);
    assert.match(readFileSync(join(folder, `figure.${ending}`), 'latin1').slice(0, 200), start);
  }
}

function checkPublish(folder) {
  const page = run(folder, BIN, 'publish', '--out', 'site', '--combine', '0').trim();
  assert.match(readFileSync(join(folder, page), 'utf8'), /app\.js/);
  assert.ok(existsSync(join(folder, 'site', 'app.js')));
  assert.notDeepEqual(readdirSync(join(folder, 'site', 'data')), []);
}

function checkLibrary(folder, servedRows) {
  const program = `import { slips } from 'slipscope';
    console.log(JSON.stringify((await slips({ system: 'gps', band: 'L1' })).rows));`;
  writeFileSync(join(folder, 'program.js'), program);
  assert.deepEqual(JSON.parse(run(folder, process.execPath, 'program.js')), servedRows);
}

/** Without skipLibCheck, so that a type which the package does not bring along is an error. */
function checkTypes(folder) {
  const program = `import { slips } from 'slipscope';
    export const count: number | null | undefined = (await slips()).rows[0].observations;
    // @ts-expect-error: no such parameter
    await slips({ stations: 'BRUX' });`;
  writeFileSync(join(folder, 'typed.ts'), program);
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  run(folder, process.execPath, tsc, '--noEmit', '--strict', '--module', 'nodenext', 'typed.ts');
}

function checkNothingStale(folder) {
  const built = readdirSync(join(folder, 'node_modules', 'slipscope', 'dist'), { recursive: true });
  const compiled = built.filter((path) => /\.(js|d\.ts)$/.test(path) && !/^(app|chunks)\b/.test(path));
  const stale = compiled.filter((path) => !existsSync(join(root, 'src', path.replace(/\.(js|d\.ts)$/, '.ts'))));
  assert.deepEqual(stale, []);
}

async function checkUse(label, folder) {
  run(folder, BIN, 'run', join(work, 'rinex'), '--no-serve');
  checkLibrary(folder, await checkServing(folder, BIN, 'serve'));
  checkPlot(folder);
  checkPublish(folder);
  console.log(`${label}: run, serve, plot, publish and the library work`);
}

// Each install uses the lake in its own folder.
delete process.env.SLIPSCOPE_LAKE;
try {
  const demo = simulator.demoScenario({ stations: 1 });
  const scenario = { ...demo, days: demo.days.slice(0, 1), hours: [0, 2], systems: ['G'] };
  await simulator.writeScenario(scenario, join(work, 'rinex'));

  const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', work).trim().split('\n').at(-1);
  const packed = install('packed', join(work, tarball));
  checkNothingStale(packed);
  checkTypes(packed);
  await checkUse('npm pack', packed);

  const node24 = join(install('node-24', 'node@24'), 'node_modules', 'node', 'bin', 'node');
  await checkServing(packed, node24, BIN, 'run', join(work, 'rinex'), '--lake', 'lake-24');
  console.log('npm pack: run works on Node 24');

  await checkUse('git URL', install('git', `git+${pathToFileURL(root)}`));
} finally {
  rmSync(work, { recursive: true, force: true });
}
