/** A few queries run at once and the rest wait their turn. Identical ones share one computation. */
import { availableParallelism } from 'node:os';
import { HTTPException } from 'hono/http-exception';
import { UsageError } from '../base/errors.js';
import type { Progress, QueryStatus } from '../base/progress.js';
import type { Encoded, Query } from './query-process.js';
import { Runner } from './runner.js';

export interface QueryBounds {
  /** For each query, from when it starts to run. */
  maxSeconds: number;
  /** The same for a client that follows its progress, as the pages do. */
  maxFollowedSeconds: number;
  maxRows: number;
  /** Queries that run at once. */
  maxRunning: number;
  /** Different queries that may wait. */
  maxWaiting: number;
}

export const DEFAULT_BOUNDS: QueryBounds = {
  maxSeconds: 60,
  maxFollowedSeconds: Infinity,
  maxRows: 500_000,
  // DuckDB spreads each query over every core, so more would only share them.
  maxRunning: Math.min(4, Math.max(2, availableParallelism())),
  maxWaiting: 1000,
};

export type Asked = Omit<Query, 'lake' | 'maxRows'>;

interface Client {
  resolve(answer: Encoded): void;
  reject(error: Error): void;
  /** Starts its time, from when the query did. */
  startClock(): void;
}

interface Job {
  key: string;
  query: Query;
  clients: Set<Client>;
  stop: AbortController;
  startMs?: number;
  progress?: Progress;
}

const unavailable = (message: string): HTTPException => new HTTPException(503, { message });

const tooLate = (seconds: number): HTTPException =>
  unavailable(
    `The query took over ${seconds} s and was stopped. Ask for fewer days or stations, or use the command line. ` +
      'Station-days that were computed for the first time are kept, so asking again may also finish it.',
  );

const keyOf = ({ analysis, format, parameters }: Asked): string =>
  JSON.stringify([analysis, format, Object.entries(parameters).sort()]);

export class QueryQueue {
  private readonly jobs = new Map<string, Job>();
  private readonly waiting = new Set<Job>();
  private readonly runners: Runner[];
  private readonly idle: Runner[];

  constructor(
    readonly lake: string,
    readonly bounds: QueryBounds,
  ) {
    this.runners = Array.from({ length: bounds.maxRunning }, () => new Runner());
    this.idle = [...this.runners];
  }

  /** The work stops when the last client that wants it has withdrawn or run out of time. */
  ask(asked: Asked, withdrawn: AbortSignal, maxSeconds = this.bounds.maxSeconds): Promise<Encoded> {
    const key = keyOf(asked);
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Encoded>((resolve, reject) => {
      if (withdrawn.aborted) throw unavailable('The request was withdrawn.');
      const job = this.jobs.get(key) ?? this.add(key, { ...asked, lake: this.lake, maxRows: this.bounds.maxRows });
      const leave = (error: Error): void => {
        reject(error);
        if (job.clients.delete(client) && job.clients.size === 0) this.end(job);
      };
      const startClock = (): void => {
        if (job.startMs === undefined || maxSeconds === Infinity) return;
        timer = setTimeout(() => leave(tooLate(maxSeconds)), job.startMs + maxSeconds * 1000 - performance.now());
      };
      const client = { resolve, reject, startClock };
      job.clients.add(client);
      withdrawn.addEventListener('abort', () => leave(unavailable('The request was withdrawn.')));
      startClock();
      this.startNext();
    }).finally(() => clearTimeout(timer));
  }

  statusOf(asked: Asked): QueryStatus {
    const { startMs, progress } = this.jobs.get(keyOf(asked)) ?? {};
    return { isRunning: startMs !== undefined, progress };
  }

  /** Starts the processes and their databases, which takes longer than most queries. */
  async warmUp(): Promise<void> {
    const ask = (day: string): Promise<Encoded> =>
      this.ask({ analysis: 'constellation', parameters: { day }, format: 'json' }, new AbortController().signal);
    // Identical queries would share one process.
    await Promise.allSettled(this.runners.map((_, at) => ask(`${2000 + at}-001`)));
  }

  async close(): Promise<void> {
    for (const job of this.jobs.values()) this.end(job, unavailable('The server is stopping.'));
    await Promise.all(this.runners.map((runner) => runner.close()));
  }

  private add(key: string, query: Query): Job {
    if (this.idle.length === 0 && this.waiting.size >= this.bounds.maxWaiting) {
      throw unavailable('Too many queries are waiting. Try again shortly.');
    }
    const job: Job = { key, query, clients: new Set(), stop: new AbortController() };
    this.jobs.set(key, job);
    this.waiting.add(job);
    return job;
  }

  private end(job: Job, outcome?: Encoded | Error): void {
    if (job.stop.signal.aborted) return;
    this.jobs.delete(job.key);
    this.waiting.delete(job);
    job.stop.abort();
    for (const client of job.clients) {
      if (outcome instanceof Error) client.reject(outcome);
      else if (outcome) client.resolve(outcome);
    }
  }

  private startNext(): void {
    const [job] = this.waiting;
    if (!job || this.idle.length === 0) return;
    this.waiting.delete(job);
    void this.run(job, this.idle.pop()!);
  }

  private async run(job: Job, runner: Runner): Promise<void> {
    job.startMs = performance.now();
    for (const client of job.clients) client.startClock();
    try {
      const reply = await runner.run(job.query, job.stop.signal, (progress) => {
        job.progress = progress.done < progress.total ? progress : undefined;
      });
      this.end(job, 'error' in reply ? new (reply.isUsage ? UsageError : Error)(reply.error) : reply);
    } catch (cause) {
      this.end(job, new Error('No process could be started for the query.', { cause }));
    } finally {
      this.idle.push(runner);
      this.startNext();
    }
  }
}
