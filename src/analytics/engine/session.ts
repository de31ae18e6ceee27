/**
 * A consistent view of the lake for one question. Nothing is locked: the session notes each station-day it uses,
 * and if an ingest replaced any of them meanwhile, the question is asked again.
 */
import { existsSync, statSync } from 'node:fs';
import { messageOf, UsageError } from '../../base/errors.js';
import { Notes } from '../../base/notes.js';
import type { WorkOptions } from '../../base/pool.js';
import { Cache } from '../../lake/cache.js';
import { completePending, listPending } from '../../lake/commit.js';
import { connect, rowsSql, type Connection, type Schema } from '../../lake/database.js';
import { findStale, rebuild, rebuildInCache } from '../../lake/derive/stale.js';
import { CANNOT_WRITE, hasCode, isWritable, unless } from '../../lake/files.js';
import { Lake, stationDayName, type StationDayId } from '../../lake/lake.js';
import { partitionedParquet } from '../../lake/partitions.js';
import type { Digests } from '../../lake/reads.js';
import { listRemovals } from '../../lake/removal/plan.js';
import { finishRemovals } from '../../lake/removal/removal.js';
import { readState, stateFile, type StationDayState } from '../../lake/state.js';
import { STATION_DAY_TABLES, type StationDayTable } from '../../lake/tables.js';
import { withDamageAdvice } from './damage-advice.js';
import { tableOf } from './results/from-duckdb.js';
import type { Row } from './results/table.js';

export interface SessionOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./lake`. */
  lake?: string;
  /** Stops the running query. */
  abort?: AbortSignal;
  /** Refuses larger results. */
  maxRows?: number;
  /** By default rollups and kept answers serve large selections. The answers are the same either way. */
  rollups?: 'auto' | 'always' | 'never';
  /** Keeps the answer in the lake however quickly it came. */
  keepsAnswer?: boolean;
}

const MAX_ATTEMPTS = 100;

/** Asking again would not help, even if some station-days were rebuilt. */
class RebuildError extends Error {}

export function checkSize(rows: number, maxRows = Infinity): void {
  if (rows <= maxRows) return;
  throw new UsageError(
    `The result has ${rows} rows, over the limit of ${maxRows}. Widen --bin or narrow the selection.`,
  );
}

export class Session {
  readonly notes = new Notes();
  readonly note = this.notes.add;
  readonly cache: Cache;
  /** All that the question has read so far. */
  readonly digests: Digests;
  private readonly files = new Set<string>();
  private readonly stamps = new Map<string, { id: StationDayId; stamp: string }>();

  constructor(
    readonly lake: Lake,
    readonly connection: Connection,
    readonly options: SessionOptions,
  ) {
    this.cache = new Cache(lake);
    this.digests = lake.reads.record();
  }

  /** Runs a side question whose notes would only confuse the main one's. */
  async quietly<T>(ask: () => Promise<T>): Promise<T> {
    const { length } = this.notes.list;
    const answer = await ask();
    this.notes.list.length = length;
    return answer;
  }

  /** The states as they are, whether or not their derived tables are current. */
  peek(ids: StationDayId[]): StationDayState[] {
    const unfinished = new Set(this.finishPending());
    return ids.flatMap((id) => {
      if (unfinished.has(stationDayName(id))) return [];
      // The first stamp stays: what was read under it may already be part of the answer.
      if (!this.stamps.has(stationDayName(id))) this.stamps.set(stationDayName(id), { id, stamp: this.stamp(id) });
      return readState(this.lake, id) ?? [];
    });
  }

  /** The states, with current derived tables. Rebuilding any starts the question again. */
  async use(ids: StationDayId[]): Promise<StationDayState[]> {
    const states = this.peek(ids);
    const stale = findStale(this.lake, states);
    if (stale.length === 0) return states;
    try {
      if (!isWritable(this.lake.root)) {
        const rebuilt = await rebuildInCache(this.lake, this.cache, stale, this.options);
        this.dependOn(rebuilt.flatMap(({ apart }) => Object.values(apart!.paths)));
        const replacements = new Map(stale.map((state, at) => [state, rebuilt[at]]));
        return states.map((state) => replacements.get(state) ?? state);
      }
      await rebuild(this.lake, stale, this.options);
    } catch (cause) {
      const problem = `Derived tables of ${stale.length} station-days are out of date and could not be rebuilt`;
      throw new RebuildError(`${problem}: ${messageOf(cause)}`, { cause });
    }
    throw new Error('The lake changed while it was being read.');
  }

  /** SQL for a table's rows of these station-days, with `day` and `station`. */
  table(name: Exclude<StationDayTable, 'sources'>, ids: readonly StationDayId[]): string {
    if (ids.length === 0) return `(${rowsSql({ day: 'DATE', station: 'VARCHAR', ...STATION_DAY_TABLES[name] }, [])})`;
    const files = [...new Set(ids.map((id) => this.lake.stationDayFile(name, id)))];
    return partitionedParquet(this.lake, files, ['day', 'station']);
  }

  /** Makes a small table that only this session sees. */
  async define(name: string, schema: Schema, rows: readonly object[]): Promise<void> {
    await this.run(`CREATE OR REPLACE TEMP TABLE ${name} AS ${rowsSql(schema, rows)}`);
  }

  run(sql: string): ReturnType<Connection['run']> {
    this.options.abort?.throwIfAborted();
    return this.connection.run(sql);
  }

  async rows<R = Row>(sql: string): Promise<R[]> {
    const result = await this.run(sql);
    checkSize(result.rowCount, this.options.maxRows);
    return [...tableOf(result).rows] as R[];
  }

  /** For figures on the way to an answer, to which the limit on its rows does not apply. */
  async allRows<R>(sql: string): Promise<R[]> {
    return [...tableOf(await this.run(sql)).rows] as R[];
  }

  /** Files that a rival may remove, when their inputs change or the cache is full. */
  dependOn(paths: string[]): void {
    for (const path of paths) this.files.add(path);
  }

  /**
   * Whether all that the session used, or just `ids`, is unchanged. Pending commits are looked at first: one that
   * ends between the two checks has changed its state file.
   */
  isIntact(ids?: StationDayId[]): boolean {
    const names = new Set(ids?.map(stationDayName) ?? this.stamps.keys());
    if (listRemovals(this.lake).length > 0) return false;
    if (listPending(this.lake).some((id) => names.has(stationDayName(id)))) return false;
    const used = [...names].flatMap((name) => this.stamps.get(name) ?? []);
    return used.every(({ id, stamp }) => this.stamp(id) === stamp) && (!!ids || [...this.files].every(existsSync));
  }

  /** What was made while an ingest replaced its input must not be kept under the old input's key. */
  checkIntact(ids: StationDayId[]): void {
    if (!this.isIntact(ids)) throw new Error('The lake changed while it was being read.');
  }

  get stateFiles(): string[] {
    return [...this.stamps.values()].map(({ id }) => stateFile(this.lake, id));
  }

  private stamp(id: StationDayId): string {
    const stat = statSync(stateFile(this.lake, id), { throwIfNoEntry: false, bigint: true });
    return `${stat?.ino} ${stat?.mtimeNs} ${stat?.size}`;
  }

  /** Returns the station-days that stay half-written because this process may not write. */
  finishPending(): string[] {
    return listPending(this.lake).flatMap((id) => {
      try {
        completePending(this.lake, id);
        return [];
      } catch (error) {
        if (!hasCode(error, ...CANNOT_WRITE)) throw error;
        this.note(
          'unfinished-ingest',
          `${stationDayName(id)} is left out: its ingest has not finished, and the lake cannot be written.`,
        );
        return [stationDayName(id)];
      }
    });
  }
}

export async function withSession<T>(options: SessionOptions, ask: (session: Session) => Promise<T>): Promise<T> {
  const lake = Lake.open(options.lake);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    await finishRemovals(lake, { jobs: options.jobs, onProgress: options.onProgress });
    const connection = await connect();
    const session = new Session(lake, connection, options);
    const interrupt = (): void => connection.interrupt();
    options.abort?.addEventListener('abort', interrupt);
    try {
      // Before anything is listed, so that a station-day whose writer died after its commit is found.
      session.finishPending();
      const answer = await ask(session);
      if (session.isIntact()) return answer;
    } catch (error) {
      options.abort?.throwIfAborted();
      const advised = withDamageAdvice(error, lake, session.stateFiles);
      // A product that was removed meanwhile looks like a missing file.
      const mayPass = !session.isIntact() || (advised !== error && !lake.reads.areAsIn(session.digests));
      if (error instanceof RebuildError || !mayPass) throw advised;
    } finally {
      options.abort?.removeEventListener('abort', interrupt);
      connection.closeSync();
      unless(CANNOT_WRITE, () => session.cache.trim());
    }
  }
  throw new Error('An ingest keeps replacing the station-days that this query reads. Narrow the query, or wait.');
}
