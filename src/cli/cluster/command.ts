/** `cluster`: fetch, ingest and tec as a Slurm job array on a shared file system. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import type { Command } from 'commander';
import { UsageError } from '../../base/errors.js';
import { defaultLakePath, Lake } from '../../lake/lake.js';
import { column, columnList } from '../../analytics/engine/results/table.js';
import { wholeNumber } from '../flags.js';
import { addOutputFlags, writeTable, type OutputFlags } from '../output.js';
import { counted, EXIT, showProgress, tell } from '../terminal.js';
import { Run, type Task } from './runs.js';
import { batchScript } from './script.js';

const COLUMNS = columnList({
  shard: column.integer('Shard'),
  state: column.text('pending, running, done, refused (done, but some files were not stored) or failed'),
  step: column.text('The step it is in, or failed in'),
  job: column.text('Slurm job'),
  log: column.text('Its output'),
});

const POLL_MS = 2000;
const isOver = ({ state }: Task): boolean => state !== 'pending' && state !== 'running';

type RunFlags = OutputFlags & { lake?: string; wait?: boolean };

async function report(run: Run, flags: RunFlags): Promise<void> {
  let tasks = await run.tasks();
  const onProgress = showProgress();
  for (let told = -1; flags.wait; tasks = await run.tasks()) {
    const done = tasks.filter(isOver).length;
    if (done !== told) onProgress({ step: 'Shards', done: (told = done), total: tasks.length });
    if (done === tasks.length) break;
    await wait(POLL_MS);
  }
  await writeTable({ columns: COLUMNS, rows: tasks }, flags);
  const count = (state: string): number => tasks.filter((task) => task.state === state).length;
  const parts = ['done', 'refused', 'running', 'pending', 'failed']
    .filter(count)
    .map((state) => `${count(state)} ${state}`);
  tell(`Run ${run.name}: ${parts.join(', ')}.`);
  if (count('failed') > 0) tell('`slipscope cluster retry` submits the failed shards again.');
  if (count('refused') > 0) tell('`slipscope status` lists the refused files.');
  if (count('failed') + count('refused') > 0) process.exitCode = EXIT.failed;
}

type SubmitFlags = RunFlags & { shards: number; fetch?: string; tec: boolean; print?: boolean };
type SlurmFlags = Record<'partition' | 'account' | 'qos' | 'time' | 'cpus' | 'mem', string | undefined>;

async function submit(paths: string[], flags: SubmitFlags & SlurmFlags): Promise<void> {
  const { shards, tec, partition, account, qos, time, cpus, mem } = flags;
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined) throw new UsageError(`There is no file or folder ${absent}.`);
  const fetch = flags.fetch?.split(/\s+/).filter(Boolean) ?? [];
  if (paths.length + fetch.length === 0 && !tec)
    throw new UsageError('Nothing to do: give paths or --fetch, or leave out --no-tec.');
  const slurm = { partition, account, qos, time, 'cpus-per-task': cpus, mem };
  const plan = {
    lake: resolve(flags.lake ?? defaultLakePath()),
    paths: paths.map((path) => resolve(path)),
    fetch,
    tec,
    shards,
    slurm,
  };
  if (flags.print) return void process.stdout.write(batchScript(plan));
  const run = await Run.submit(paths.length + fetch.length > 0 ? Lake.create(plan.lake) : Lake.open(plan.lake), plan);
  tell(`Submitted ${counted(shards, 'shard')} as run ${run.name}; \`slipscope cluster status\` follows it.`);
  if (flags.wait) await report(run, flags);
}

async function retry(name: string | undefined, flags: RunFlags & { refused?: boolean }): Promise<void> {
  const run = Run.open(Lake.open(flags.lake), name);
  const again = (await run.tasks()).filter(({ state }) => state === 'failed' || (flags.refused && state === 'refused'));
  if (again.length > 0) await run.start(again.map(({ shard }) => shard));
  tell(
    again.length > 0 ? `Submitted ${counted(again.length, 'shard')} again.` : `No shard of run ${run.name} has failed.`,
  );
  if (flags.wait) await report(run, flags);
}

export function addClusterCommand(program: Command): void {
  const cluster = program
    .command('cluster')
    .description('Run fetch, ingest and tec as a Slurm job array, split by station');
  const subcommand = (name: string, isDefault = false): Command =>
    addOutputFlags(cluster.command(name, { isDefault })).option('--wait', 'show progress until every shard has ended');

  subcommand('submit', true)
    .description('Submit a run')
    .argument('[paths...]', 'files and folders to ingest, which every node can see')
    .option('--fetch <flags>', 'download first, with these flags of `slipscope fetch`, in quotes')
    .option('--no-tec', 'leave out the TEC step')
    .option('--shards <count>', 'tasks in the array', wholeNumber(1, 100_000), 8)
    .option('--partition <name>', 'Slurm partition')
    .option('--account <name>', 'Slurm account')
    .option('--qos <name>', 'Slurm quality of service')
    .option('--time <limit>', 'time limit of a task, such as 4:00:00')
    .option('--cpus <count>', 'cores for each task')
    .option('--mem <size>', 'memory for each task, such as 4G')
    .option('--print', 'only print the batch script')
    .action((paths: string[], _, command: Command) => submit(paths, command.optsWithGlobals()));

  subcommand('status')
    .description("Show each shard's state")
    .argument('[run]', 'by default the latest')
    .action((name: string | undefined, _, command: Command) => {
      const flags = command.optsWithGlobals<RunFlags>();
      return report(Run.open(Lake.open(flags.lake), name), flags);
    });

  subcommand('retry')
    .description('Submit the failed shards again')
    .argument('[run]', 'by default the latest')
    .option('--refused', 'also the shards that refused files, as after a full disk')
    .action((name: string | undefined, _, command: Command) => retry(name, command.optsWithGlobals()));
}
