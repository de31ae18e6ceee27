/** Worker threads, started when first needed. */
import { availableParallelism, totalmem } from 'node:os';
import { resolve } from 'node:path';
import type { Piscina } from 'piscina';
import { Limiter, mapLimited } from './concurrency.js';
import { messageOf } from './errors.js';
import { PACKAGE_ROOT } from './package-root.js';
import type { OnProgress } from './progress.js';

export interface WorkOptions {
  /** Worker threads; by default one for each core that has memory enough for a 1 Hz day. */
  jobs?: number;
  onProgress?: OnProgress;
}

const BYTES_PER_WORKER = 1.5 * 2 ** 30;

function defaultJobs(): number {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memoryBytes / BYTES_PER_WORKER)));
}

type Jobs<T> = { [Name in keyof T]: (task: never) => Promise<unknown> };

export class Pool<Exports extends Jobs<Exports>> {
  private threads?: Promise<Piscina>;
  /** Tasks wait here, not in Piscina, whose queue is never served again once its last worker has died. */
  private limiter?: Limiter;
  private failure?: Error;

  /** `script` is a compiled module, from the package's root, whose exports are the jobs. */
  constructor(
    private readonly options: WorkOptions,
    private readonly script: string,
  ) {}

  /** Rejects if the script cannot be loaded or its worker dies. Later tasks get a new worker. */
  async run<Name extends keyof Exports & string>(
    name: Name,
    task: Parameters<Exports[Name]>[0],
  ): Promise<Awaited<ReturnType<Exports[Name]>>> {
    const threads = await (this.threads ??= this.start());
    this.limiter ??= new Limiter(threads.maxThreads);
    // Named with each task, a script that fails to load fails that task and not the worker.
    const job = { filename: resolve(PACKAGE_ROOT, this.script), name };
    try {
      const start = (): Promise<unknown> => (this.failure ? Promise.reject(this.failure) : threads.run(task, job));
      return (await this.limiter.run(start)) as Awaited<ReturnType<Exports[Name]>>;
    } catch (error) {
      throw this.failure ?? error;
    }
  }

  /** Runs `action` on every item at once, reporting progress. After a failure it waits for the rest, then throws. */
  async each<Item>(
    step: string,
    items: readonly Item[],
    action: (item: Item) => Promise<unknown>,
    onProgress = this.options.onProgress,
  ): Promise<void> {
    await mapLimited(items, Infinity, action, (count) => onProgress?.({ step, ...count }));
  }

  async close(): Promise<void> {
    await (await this.threads)?.destroy();
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    // Jobs read files asynchronously, so a worker's event loop is not blocked while it waits for a task.
    const shape = { minThreads: 0, idleTimeout: 60_000, atomics: 'disabled' } as const;
    const maxThreads = this.options.jobs ?? defaultJobs();
    const threads = new Piscina({ maxThreads, ...shape });
    // A worker failed with no task in hand. One that was queued for it would wait for ever.
    return threads.on('error', (cause: unknown) => {
      if (threads.queueSize === 0) return;
      this.failure ??= new Error(`a worker thread could not be started: ${messageOf(cause)}`, { cause });
      void threads.destroy();
    });
  }
}
