/**
 * Live data on its way into the lake: lines of JSON under `_state/live/`, in a folder for each process. Appending is
 * cheap and survives a kill; merging rewrites a station-day, so it is done seldom.
 */
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import type { Site } from '../../gnss/observations/site.js';
import { CANNOT_WRITE, hasCode, listFolder, unless } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import type { StreamEvent } from '../../ingest/formats/stream/events.js';
import type { WriteFaults } from '../write-faults.js';

const JOURNAL_FOLDER = 'live';
export const ORBITS = 'orbits';

/** A file's first line. */
export interface JournalHead {
  name: string;
  version: string;
  site: Site;
}

const HOST = hostname().replace(/[^\w.]/g, '_');
/** A monitor touches its folder every second. On another machine, that is all there is to go by. */
const ABANDONED_AFTER_MS = 120_000;
const own = new Set<string>();

export function newJournalFolder(lake: Lake): string {
  const name = `${HOST}-${process.pid}-${randomUUID().slice(0, 8)}`;
  own.add(name);
  return lake.statePath(JOURNAL_FOLDER, name);
}

/** What is left in the folder counts as abandoned from now on, to this process too. */
export function disown(folder: string): void {
  own.delete(basename(folder));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

export function abandonedJournals(lake: Lake): string[] {
  const names = listFolder(lake.statePath(JOURNAL_FOLDER)).filter((name) => {
    const [host, pid] = name.split('-');
    if (own.has(name)) return false;
    // In a container every run may get the same process number.
    if (host === HOST && (Number(pid) === process.pid || !isRunning(Number(pid)))) return true;
    const touchedMs = statSync(lake.statePath(JOURNAL_FOLDER, name), { throwIfNoEntry: false })?.mtimeMs;
    return Date.now() - (touchedMs ?? Infinity) > ABANDONED_AFTER_MS;
  });
  return names.map((name) => lake.statePath(JOURNAL_FOLDER, name));
}

export function touch(folder: string): void {
  unless(['ENOENT', 'ENOTDIR', ...CANNOT_WRITE], () => utimesSync(folder, new Date(), new Date()));
}

type Row = [string, string, number, number | null, number | null, number | null, number | null, number, number];

function encode(event: StreamEvent): string {
  if (!('epoch' in event)) return JSON.stringify(event);
  const rows = event.epoch.measurements.map((m): Row => [
    m.satellite,
    m.signal,
    Number(m.inferred),
    m.code,
    m.phase,
    m.doppler,
    m.snr,
    m.lli,
    m.ssi,
  ]);
  return JSON.stringify({ epoch: { ...event.epoch, measurements: undefined }, rows });
}

/** JSON writes NaN as null. Throws a SyntaxError for a line that a kill or a full disk cut short. */
export function decodeLine(line: string): StreamEvent | JournalHead {
  if (!line.startsWith('{"epoch"')) return JSON.parse(line, (_, value: unknown) => value ?? NaN) as StreamEvent;
  const { epoch, rows } = JSON.parse(line) as Extract<StreamEvent, { epoch: unknown }> & { rows: Row[] };
  epoch.clockOffsetS ??= NaN;
  epoch.measurements = rows.map(([satellite, signal, inferred, code, phase, doppler, snr, lli, ssi]) => ({
    satellite,
    signal,
    inferred: inferred === 1,
    code: code ?? NaN,
    phase: phase ?? NaN,
    doppler: doppler ?? NaN,
    snr: snr ?? NaN,
    lli,
    ssi,
  }));
  return { epoch };
}

const LINES_PER_WRITE = 200;
/** Held in memory while the disk takes nothing: about two hours of 100 signals at 1 Hz. */
const MAX_WAITING_BYTES = 64 * 2 ** 20;

/** One station's observations, or the ephemerides of all. */
export class Journal {
  /** Signal rows or ephemerides in the open file, or waiting for it. */
  rows = 0;
  /** Epochs and ephemerides for which neither the disk nor memory had room. */
  dropped = 0;
  /** Whether the last write failed. */
  isStuck = false;
  readonly waiting: string[] = [];
  private waitingBytes = 0;
  /** A file's head must describe the epochs that follow it, so it is taken when they start to wait. */
  private waitingHead = '';
  /** The file's length before a write that failed, and may have left half a line. */
  private soundBytes?: number;
  private serial = 0;

  constructor(
    private readonly folder: string,
    private readonly stem: string,
    private readonly head: () => JournalHead,
    private readonly faults: WriteFaults,
    private readonly maxWaitingBytes = MAX_WAITING_BYTES,
  ) {}

  add(event: StreamEvent): void {
    if (this.waitingBytes >= this.maxWaitingBytes && !('site' in event)) {
      this.dropped++;
      return this.faults.failed(`new data of ${this.stem}`, 'it is lost until the journal takes it', 'memory is full');
    }
    if (this.waiting.length === 0) this.waitingHead = JSON.stringify(this.head());
    this.rows += 'epoch' in event ? event.epoch.measurements.length : Number('ephemeris' in event);
    const line = encode(event);
    this.waitingBytes += line.length;
    if (this.waiting.push(line) === LINES_PER_WRITE) this.flush();
  }

  /** Returns whether all is on disk. What is not goes on waiting. */
  flush(): boolean {
    if (this.waiting.length === 0) return true;
    this.isStuck = !this.faults.attempt(`the journal of ${this.stem}`, 'its data waits in memory', () => {
      while (this.waiting.length > 0) this.appendSome();
      this.faults.worked(`new data of ${this.stem}`);
    });
    return !this.isStuck;
  }

  /** Ends the open file and returns its path; undefined if it has no data, or cannot be finished yet. */
  close(): string | undefined {
    if (this.rows === 0 || !this.flush()) return undefined;
    const { path } = this;
    this.serial++;
    this.rows = 0;
    return path;
  }

  /** The file is opened each time, so that nothing is lost if a process took this one for dead and moved the folder. */
  private appendSome(): void {
    mkdirSync(this.folder, { recursive: true });
    const bytes = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
    this.soundBytes = Math.min(bytes, this.soundBytes ?? bytes);
    if (bytes > this.soundBytes) truncateSync(this.path, this.soundBytes);
    const lines = this.waiting.slice(0, LINES_PER_WRITE);
    appendFileSync(this.path, `${[...(this.soundBytes === 0 ? [this.waitingHead] : []), ...lines].join('\n')}\n`);
    this.soundBytes = undefined;
    for (const line of this.waiting.splice(0, lines.length)) this.waitingBytes -= line.length;
  }

  private get path(): string {
    return join(this.folder, `${this.stem}.${String(this.serial).padStart(8, '0')}.jsonl`);
  }
}
