/** The monitor: sources in; the lake, a row each minute and alerts out. */
import { rmSync } from 'node:fs';
import { messageOf, UsageError } from '../base/errors.js';
import { reversedWarning } from '../gnss/observations/carrier.js';
import { parseTime } from '../gnss/time.js';
import { Lake } from '../lake/lake.js';
import { ephemerisKey } from '../ingest/formats/stream/collector.js';
import type { StreamEvent } from '../ingest/formats/stream/events.js';
import { checkLogOptions, type LogOptions } from '../ingest/pipeline/log-file.js';
import { parsePosition } from '../ingest/pipeline/positions.js';
import type { Row } from '../analytics/engine/results/table.js';
import type { Alert } from './alerts.js';
import { LakeWriter } from './journal/lake-writer.js';
import { mergeLeftovers } from './journal/recover.js';
import { Link } from './links/link.js';
import { OneStation } from './links/one-station.js';
import { replay } from './links/replay.js';
import { parseSource } from './links/source.js';
import { makePlan, prepareLake, type Plan } from './plan.js';
import { Watch } from './watch.js';

export interface MonitorOptions extends LogOptions {
  lake?: string;
  /** Each `[STATION=]X,Y,Z` in metres or `[STATION=]LATITUDE,LONGITUDE[,HEIGHT]`. */
  positions?: string[];
  /** Of a replay: seconds of data for each second, 60 by default, or Infinity. */
  speed?: number;
  /** The part of the files to replay, in GPS time. */
  from?: string;
  to?: string;
  /** By default from 5 s, growing to 10 minutes. */
  mergeEveryS?: number;
  /** Stops the monitor, which then merges what it holds. */
  signal?: AbortSignal;
  /** The sources have been understood, and the lake exists. */
  onReady?: (lake: string) => unknown;
  onMinute?: (row: Row) => void;
  onAlert?: (station: string, alert: Alert) => void;
  onNote?: (text: string) => void;
}

const USUAL_SPEED = 60;
const TICK_MS = 1000;
/** Some hours of every system's ephemerides. */
const MAX_KNOWN_EPHEMERIDES = 5000;

function timeFlag(flag: string, text: string | undefined, otherwise: number): number {
  const gpsS = text === undefined ? otherwise : parseTime(text);
  if (Number.isNaN(gpsS)) throw new UsageError(`--${flag}: expected a time such as 2015-03-17T11:00, found '${text}'.`);
  return gpsS;
}

class Run {
  private readonly stopper = new AbortController();
  private readonly writer: LakeWriter;
  private readonly watches = new Map<string, Watch>();
  private readonly known = new Set<string>();
  private readonly problems = new Map<string, string | undefined>();
  private readonly noted = new Set<string>();
  private readonly failures: unknown[] = [];

  constructor(
    lake: Lake,
    private readonly plan: Plan,
    private readonly options: MonitorOptions,
  ) {
    const { mergeEveryS, positions = [] } = options;
    this.writer = new LakeWriter(lake, (text) => this.note(text), mergeEveryS && 1000 * mergeEveryS);
    const stations = [...plan.links.map(({ station }) => station), ...plan.replays.keys()];
    const given = positions.map(parsePosition);
    if (given.some(({ station }) => (station ? !stations.includes(station) : stations.length > 1))) {
      throw new UsageError(
        `--position must name one of ${stations.join(', ')}, as in --position ${stations[0]}=X,Y,Z.`,
      );
    }
    for (const name of stations) {
      const positionM = given.find(({ station = name }) => station === name)?.ecefM;
      this.watches.set(name, new Watch(name, lake, this.writer, positionM));
    }
  }

  async toEnd(spanGpsS: [number, number]): Promise<void> {
    const { plan, options, watches } = this;
    const signal = options.signal ? AbortSignal.any([options.signal, this.stopper.signal]) : this.stopper.signal;
    const timer = setInterval(() => this.tick(), TICK_MS);
    const links = plan.links.map(({ station, source }) => {
      const watch = watches.get(station)!;
      const onWarning = (text: string): void => this.note(`warning: ${source.label}: ${text}`);
      const onState = (state: string): void => {
        watch.setLink(source.label, state);
        this.note(`${source.label}: ${state}`);
      };
      const link = new Link(source, { signal, date: options.date, onState, onWarning });
      watch.setLink(source.label, 'connecting');
      return this.follow(watch, link.events(), () => link.protocol ?? '');
    });
    const replays = [...plan.replays].map(async ([station, files]) => {
      const [watch, { speed = USUAL_SPEED }] = [watches.get(station)!, options];
      const pace = speed === Infinity ? 'at full speed' : `at ${speed} times real speed`;
      const onWarning = (text: string): void => this.note(`warning: ${text}`);
      watch.setLink('Replay', pace);
      this.note(`${station}: replaying ${pace}`);
      await this.follow(watch, replay(files, { speed, spanGpsS, signal, onWarning }), () => files[0].version);
      watch.setLink('Replay', 'ended');
    });
    await Promise.all([...links, ...replays]);
    for (const watch of watches.values()) this.guarded(() => watch.settle());
    await this.writer.close().catch((error: unknown) => this.fail(error));
    clearInterval(timer);
    for (const watch of watches.values()) watch.post(false, watches.size === 1);
    for (const later of this.failures.slice(1)) this.note(`error: ${messageOf(later)}`);
    if (this.failures.length > 0) throw this.failures[0];
  }

  private tick(): void {
    this.guarded(() => {
      this.writer.tick();
      for (const watch of this.watches.values()) watch.post(true, this.watches.size === 1);
    });
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failures.push(error);
    this.stopper.abort();
  }

  private note(text: string): void {
    this.options.onNote?.(text);
  }

  private noteOnce(text: string): void {
    if (!this.noted.has(text)) this.note(text);
    this.noted.add(text);
  }

  private async follow(watch: Watch, batches: AsyncIterable<StreamEvent[]>, version: () => string): Promise<void> {
    const one = new OneStation((text) => this.note(`warning: ${watch.station}: ${text}`));
    try {
      for await (const events of batches) {
        watch.version = version();
        for (const event of events.flatMap((each) => one.push(each))) this.take(watch, event);
        await this.writer.keepUp();
      }
      for (const event of one.flush()) this.take(watch, event);
    } catch (error) {
      this.fail(error);
    }
  }

  private take(watch: Watch, event: StreamEvent): void {
    const { known, options, problems } = this;
    if ('site' in event) return watch.describe(event.site);
    if ('ephemeris' in event) {
      const key = ephemerisKey(event.ephemeris);
      if (known.has(key)) return;
      if (known.add(key).size > MAX_KNOWN_EPHEMERIDES) known.delete(known.values().next().value!);
      this.writer.addEphemeris(event.ephemeris);
      for (const { sky } of this.watches.values()) sky.addEphemeris(event.ephemeris);
      return;
    }
    for (const { row, alerts, problem, reversed } of watch.add(event.epoch)) {
      for (const name of reversed) this.noteOnce(`warning: ${watch.station}: ${reversedWarning(name)}`);
      if (problem && problem !== problems.get(watch.station)) this.note(`${watch.station}: no TEC: ${problem}`);
      problems.set(watch.station, problem);
      options.onMinute?.(row);
      for (const alert of alerts) options.onAlert?.(watch.station, alert);
    }
  }
}

/** Resolves when every source has ended or the signal aborts, and all is in the lake. There is no default source. */
export async function monitor(sources: readonly string[], options: MonitorOptions = {}): Promise<void> {
  checkLogOptions(options);
  const spanGpsS: [number, number] = [timeFlag('from', options.from, -Infinity), timeFlag('to', options.to, Infinity)];
  if (!((options.speed ?? 1) > 0)) throw new UsageError('--speed: expected a number above 0, or max.');
  const parsed = sources.map(parseSource);
  const lake = Lake.create(options.lake);
  lake.sweepScratch();
  const spool = lake.makeScratch();
  try {
    const plan = await makePlan(parsed, { date: options.date, station: options.station }, spool);
    const run = new Run(lake, plan, options);
    await prepareLake(lake, plan);
    for (const { text } of await mergeLeftovers(lake.root)) options.onNote?.(text);
    await options.onReady?.(lake.root);
    await run.toEnd(spanGpsS);
  } finally {
    rmSync(spool, { recursive: true, force: true });
  }
}
