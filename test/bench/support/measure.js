// What the speed benchmarks share. Other work on the machine only ever adds time, so the least of several runs counts.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const MAIN = resolve(import.meta.dirname, '../../../dist/cli/main.js');
const GNU_TIME = '/usr/bin/time';

export function skip(reason) {
  console.log(`Skipped: ${reason}.`);
  process.exit(0);
}

export function filesOfDay(day, kind = 'days') {
  const folder = resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared', 'data', kind, day);
  if (!existsSync(folder)) skip(`there is no ${folder}; set SLIPSCOPE_CORPUS`);
  return readdirSync(folder).map((name) => join(folder, name));
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A process from start to exit, all its threads. Its output is thrown away. */
export function timed(...command) {
  if (spawnSync(GNU_TIME, ['--version']).status !== 0) skip(`GNU time is not at ${GNU_TIME}`);
  const options = { stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8', maxBuffer: Infinity };
  const { status, stderr } = spawnSync(GNU_TIME, ['-f', '\n%U %S %e %M', ...command], options);
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr.slice(-1000)}`);
  const [userS, systemS, wallS, peakKib] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { cpuMs: 1000 * (userS + systemS), wallMs: 1000 * wallS, peakMb: (peakKib * 1024) / 1e6 };
}

/** GNU time counts in steps of 10 ms, so short work is done `repeats` times over. */
export function gzipRun(files, repeats = 1) {
  const { cpuMs, wallMs, peakMb } = timed('gzip', '-dcf', ...Array(repeats).fill(files).flat());
  return { cpuMs: cpuMs / repeats, wallMs: wallMs / repeats, peakMb };
}

export const cheapest = (runs) => runs.reduce((best, run) => (run.cpuMs < best.cpuMs ? run : best));

/** `runs` has a list for each contender, the yardstick first. */
export function printRuns(runs) {
  const yardstickMs = cheapest(Object.values(runs)[0]).cpuMs;
  const rows = Object.entries(runs).map(([name, list]) => {
    const { cpuMs, peakMb } = cheapest(list);
    const busy = Math.max(...list.map((run) => run.cpuMs / run.wallMs));
    const row = { 'CPU ms': cpuMs, '× gzip': cpuMs / yardstickMs, 'CPU/wall': busy, 'peak MB': peakMb };
    return [name, Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Number(value.toPrecision(3))]))];
  });
  console.table(Object.fromEntries(rows));
}

/** Of files, and of all that is in folders. */
export function megabytesIn(...paths) {
  const bytesIn = (path) => {
    const stat = statSync(path);
    return stat.isFile() ? stat.size : readdirSync(path).reduce((sum, name) => sum + bytesIn(join(path, name)), 0);
  };
  return Number((paths.reduce((sum, path) => sum + bytesIn(path), 0) / 1e6).toPrecision(3));
}
