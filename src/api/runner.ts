/**
 * Runs queries in a child process. Only a process can be stopped wherever it is (in DuckDB, a resampling loop or a
 * worker thread), and it has its own heap and libuv threads, so a heavy query cannot stall the server or end it.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../base/package-root.js';
import type { OnProgress } from '../base/progress.js';
import type { Message, Query, Reply } from './query-process.js';

/** How long a query that was asked to stop may take to do so. */
const GRACE_MS = 1000;

export class Runner {
  private child?: ChildProcess;
  private ended: Promise<unknown> = Promise.resolve();

  /** Resolves only once the work has ended. */
  run(query: Query, stop: AbortSignal, onProgress: OnProgress): Promise<Reply> {
    const child = (this.child ??= this.start());
    return new Promise((resolve) => {
      let grace: NodeJS.Timeout | undefined;
      const askToStop = (): void => {
        child.send('stop', () => {});
        grace = setTimeout(() => this.kill(child), GRACE_MS);
      };
      const finish = (reply: Reply): void => {
        clearTimeout(grace);
        stop.removeEventListener('abort', askToStop);
        child.off('message', receive).off('close', died);
        resolve(reply);
      };
      const receive = (message: Message): void => ('step' in message ? onProgress(message) : finish(message));
      const died = (code: number | null, signal: string | null): void =>
        finish({ error: `The query's process ended with ${signal ?? code}; out of memory?`, isUsage: false });
      stop.addEventListener('abort', askToStop);
      child.on('message', receive).on('close', died);
      child.send(query, () => {});
    });
  }

  /** The next query starts a new process. */
  async close(): Promise<void> {
    if (this.child) this.kill(this.child);
    await this.ended;
  }

  private kill(child: ChildProcess): void {
    if (this.child === child) this.child = undefined;
    child.kill('SIGKILL');
  }

  private start(): ChildProcess {
    // A killed process cannot remove what DuckDB spilled, so it gets a folder that is removed for it.
    const folder = mkdtempSync(join(tmpdir(), 'slipscope-query-'));
    const child = fork(join(PACKAGE_ROOT, 'dist', 'api', 'query-process.js'), {
      serialization: 'advanced',
      execArgv: [],
      env: { ...process.env, TMPDIR: folder, TEMP: folder },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    child.on('error', (error) => console.error(error));
    const closed = new Promise((resolve) =>
      child.once('close', () => {
        if (this.child === child) this.child = undefined;
        resolve(rmSync(folder, { recursive: true, force: true }));
      }),
    );
    this.ended = Promise.all([this.ended, closed]).then(() => {});
    return child;
  }
}
