import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Pool } from '../../src/base/pool.js';

type Jobs = { work: (task: string) => Promise<string> };

async function outcomes(script: string | undefined, tasks: string[], jobs: number): Promise<string[]> {
  const folder = mkdtempSync(join(tmpdir(), 'slipscope-pool-'));
  const path = join(folder, 'worker.mjs');
  if (script) writeFileSync(path, script);
  const pool = new Pool<Jobs>({ jobs }, path);
  onTestFinished(() => pool.close().finally(() => rmSync(folder, { recursive: true })));
  return Promise.all(tasks.map((task) => pool.run('work', task).catch((error: Error) => `failed: ${error.message}`)));
}

const MORTAL = `export function work(task) {
  if (task === 'exit') process.exit(3);
  if (task !== 'crash') return task;
  return new Promise(() => setTimeout(() => { throw new Error('crashed'); }));
}`;

describe.each([1, 2])('a pool of %i', (jobs) => {
  it.each([
    ['is absent', undefined, /^failed: .*worker\.mjs/],
    ['throws as it loads', 'throw new Error("no such library")', /^failed: no such library/],
    ['exits as it loads', 'process.exit(0)', /^failed: .*exited/],
  ])('fails every task if the script %s', async (_, script, message) => {
    expect(await outcomes(script, ['a', 'b', 'c'], jobs)).toEqual(Array(3).fill(expect.stringMatching(message)));
  });

  it('fails only the tasks whose workers die', async () => {
    expect(await outcomes(MORTAL, ['exit', 'crash', 'a', 'crash', 'b'], jobs)).toEqual([
      expect.stringMatching(/^failed: .*exited with code: 3/),
      'failed: crashed',
      'a',
      'failed: crashed',
      'b',
    ]);
  });
});
