/**
 * Live data on its way into the lake: lines of JSON under `_state/live/`, in a folder for each process. Appending is
 * cheap and survives a kill; merging rewrites a station-day, so it is done seldom.
 */
import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Site } from '../../gnss/observations/site.js';
import { hasCode, listFolder, unless } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import type { StreamEvent } from '../../ingest/formats/stream/events.js';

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
  unless(['ENOENT'], () => utimesSync(folder, new Date(), new Date()));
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

const MAX_WAITING_LINES = 200;

/** One station's observations, or the ephemerides of all. */
export class Journal {
  /** Signal rows or ephemerides in the open file. */
  rows = 0;
  private readonly waiting: string[] = [];
  private serial = 0;

  constructor(
    private readonly folder: string,
    private readonly stem: string,
    private readonly head: () => JournalHead,
  ) {}

  add(event: StreamEvent): void {
    this.rows += 'epoch' in event ? event.epoch.measurements.length : Number('ephemeris' in event);
    if (this.waiting.push(encode(event)) >= MAX_WAITING_LINES) this.flush();
  }

  /** The file is opened each time, so that nothing is lost if a process took this one for dead and moved the folder. */
  flush(): void {
    if (this.waiting.length === 0) return;
    mkdirSync(this.folder, { recursive: true });
    const head = existsSync(this.path) ? [] : [JSON.stringify(this.head())];
    appendFileSync(this.path, `${[...head, ...this.waiting].join('\n')}\n`);
    this.waiting.length = 0;
  }

  /** Ends the open file and returns its path; undefined if it has no data. */
  close(): string | undefined {
    if (this.rows === 0) return undefined;
    this.flush();
    const { path } = this;
    this.serial++;
    this.rows = 0;
    return path;
  }

  private get path(): string {
    return join(this.folder, `${this.stem}.${String(this.serial).padStart(8, '0')}.jsonl`);
  }
}
