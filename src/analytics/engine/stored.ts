/** Results that a job computes for each station-day, kept at `TABLE/variant=…/day=…/station=…/KEY.parquet`. */
import { join } from 'node:path';
import { Pool } from '../../base/pool.js';
import { formatDay } from '../../gnss/time.js';
import { methodHash } from '../../lake/methods.js';
import { partitionedParquet } from '../../lake/partitions.js';
import type { StationDayState } from '../../lake/state.js';
import type * as jobs from '../worker.js';
import type { Session } from './session.js';

type Jobs = typeof jobs;

export interface StoredRequest<Job extends keyof Jobs> {
  job: Job;
  /** For the progress bar. */
  step: string;
  tables: readonly string[];
  /** Names the settings in a folder name, so that results under different settings are kept side by side. */
  variant: string;
  settings: Parameters<Jobs[Job]>[0]['settings'];
  units: { state: StationDayState; others: StationDayState[] }[];
}

export interface StoredFiles {
  /** SQL for a table's rows, with `day` and `station`. */
  table(name: string): string;
  paths(name: string): string[];
}

const pools = new Map<number | undefined, Pool<Jobs>>();

/** Kept between questions, since starting a worker costs more than a station-day. Idle ones hold no process open. */
function poolOf(jobs: number | undefined): Pool<Jobs> {
  if (!pools.has(jobs)) pools.set(jobs, new Pool<Jobs>({ jobs }, 'dist/analytics/worker.js'));
  return pools.get(jobs)!;
}

/** Computes whatever is absent, in parallel. */
export async function ensureStored<Job extends keyof Jobs>(
  session: Session,
  request: StoredRequest<Job>,
): Promise<StoredFiles> {
  const { job, step, tables, variant, settings } = request;
  const { lake, cache, options } = session;
  const units = request.units.map(({ state, others }) => {
    const key = { method: methodHash(job), inputs: [settings, [state, ...others].map(({ revision }) => revision)] };
    const place = join(`variant=${variant}`, `day=${formatDay(state.day)}`, `station=${state.station}`);
    const found = tables.map((table) => cache.locate({ ...key, folder: join(table, place) }));
    return { state, others, files: found.map(({ path }) => path), isAbsent: found.some(({ exists }) => !exists) };
  });

  const pool = poolOf(options.jobs);
  const compute = ({ state, others, files }: (typeof units)[number]): Promise<void> =>
    cache.fill(files, async (drafts) => {
      const paths = Object.fromEntries(tables.map((table, at) => [table, drafts[at]]));
      await pool.run(job, { lake: lake.root, state, others, settings, paths });
      session.checkIntact([state, ...others]);
    });
  const absent = units.filter(({ isAbsent }) => isAbsent);
  await pool.each(step, absent, compute, options.onProgress);

  const paths = (name: string): string[] => units.map(({ files }) => files[tables.indexOf(name)]);
  session.dependOn(units.flatMap(({ files }) => files));
  return { paths, table: (name) => partitionedParquet(lake, paths(name), ['day', 'station']) };
}
