/** A submitted plan and what became of its tasks. Slurm does the scheduling; this only asks it and reads the notes. */
import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { UsageError } from '../../base/errors.js';
import { claimJson, hasCode, listFolder, readJson, readText, replaceJson } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import { batchScript, stepsOf, type Plan } from './script.js';

type TaskState = 'pending' | 'running' | 'done' | 'refused' | 'failed';

export type Task = { shard: number; state: TaskState; step: string | null; job: string; log: string };

interface Submitted {
  plan: Plan;
  /** The job of each shard's latest attempt. */
  jobs: Record<number, string>;
}

async function slurm(command: string, args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 2 ** 28 })).stdout;
  } catch (cause) {
    if (!hasCode(cause, 'ENOENT'))
      throw new Error(`${command} failed: ${(cause as { stderr: string }).stderr.trim()}`, { cause });
    throw new UsageError(
      `${command} is not on the path. Run this on a Slurm login node, or print the script with --print.`,
    );
  }
}

export class Run {
  private constructor(
    readonly name: string,
    private readonly folder: string,
    private readonly submitted: Submitted,
  ) {}

  static async submit(lake: Lake, plan: Plan): Promise<Run> {
    const script = batchScript(plan);
    const name = `${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}-${process.pid}`;
    const folder = lake.statePath('cluster', name);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'job.sh'), script);
    const run = new Run(name, folder, claimJson(join(folder, 'run.json'), { plan, jobs: {} }));
    try {
      await run.start(Array.from({ length: plan.shards }, (_, at) => at + 1));
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
    return run;
  }

  /** By default the latest. */
  static open(lake: Lake, wanted?: string): Run {
    const names = listFolder(lake.statePath('cluster'));
    const name = wanted === undefined ? names.at(-1) : names.find((each) => each === wanted);
    if (!name) {
      throw new UsageError(
        names.length > 0
          ? `This lake's runs are ${names.join(', ')}.`
          : 'This lake has no run; see `slipscope cluster submit`.',
      );
    }
    const folder = lake.statePath('cluster', name);
    return new Run(name, folder, readJson<Submitted>(join(folder, 'run.json'))!);
  }

  /** Every step skips what the lake already has, so a task simply starts again from its first. */
  async start(shards: number[]): Promise<void> {
    const { folder, submitted } = this;
    for (const shard of shards) rmSync(join(folder, `${shard}.steps`), { force: true });
    const array = shards.length === submitted.plan.shards ? `1-${shards.length}` : shards.join();
    const output = join(folder.replaceAll('%', '%%'), '%a.%A.log');
    const reply = await slurm('sbatch', [
      '--parsable',
      `--array=${array}`,
      `--output=${output}`,
      join(folder, 'job.sh'),
      folder,
    ]);
    for (const shard of shards) submitted.jobs[shard] = reply.trim().split(';')[0];
    replaceJson(join(folder, 'run.json'), submitted);
  }

  /** The queue is asked first: a task that has left it has written all the notes it ever will. */
  async tasks(): Promise<Task[]> {
    const queue = await slurm('squeue', ['--noheader', '--array', '--name=slipscope', '--format=%F_%K %T']);
    const queued = new Map(queue.split('\n').map((line) => line.trim().split(' ') as [string, string]));
    const steps = Object.keys(stepsOf(this.submitted.plan));
    return Object.entries(this.submitted.jobs).map(([shard, job]) => {
      const log = join(this.folder, `${shard}.${job}.log`);
      const notes = readText(join(this.folder, `${shard}.steps`)) ?? '';
      const codes = [...notes.matchAll(/^(\w+) (\d+)$/gm)].map(([, , code]) => Number(code));
      // Exit code 1 is also Node's for a crash; only an ingest that got to its summary merely refused files.
      const refusals = codes.includes(1) ? (readText(log)?.match(/\d+ refused.*Lake: /g)?.length ?? 0) : 0;
      const faults = codes.flatMap((code, at) => (code === 0 ? [] : at));
      const isWhole = codes.length >= steps.length && codes.every((code) => code <= 1) && faults.length <= refusals;
      const inQueue = queued.get(`${job}_${shard}`);
      const ended = isWhole ? (faults.length > 0 ? 'refused' : 'done') : 'failed';
      const state = inQueue ? (inQueue === 'PENDING' ? 'pending' : 'running') : ended;
      const step = steps[state === 'failed' ? (faults[refusals] ?? codes.length) : codes.length] ?? null;
      return { shard: Number(shard), state, step: state === 'pending' ? null : step, job: `${job}_${shard}`, log };
    });
  }
}
