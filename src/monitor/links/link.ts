/** A live source as a stream of events that outlasts its connections. */
import { connect } from 'node:net';
import { addAbortSignal, type Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../../base/errors.js';
import { findProtocol, type Protocol } from '../../ingest/formats/protocol.js';
import type { StreamDecoder, StreamEvent } from '../../ingest/formats/stream/events.js';
import { createDecoder } from '../../ingest/pipeline/log-file.js';
import { casterData, dialCaster, Redirect, Refusal } from './ntrip.js';
import { openSerial } from './serial.js';
import type { LinkSource } from './source.js';

export interface LinkOptions {
  signal: AbortSignal;
  date?: string;
  /** A connection that is silent for this long is dropped. */
  silenceS?: number;
  /** `connected`, or what went wrong and what happens next. */
  onState: (state: string) => void;
  onWarning: (text: string) => void;
}

const FIRST_WAIT_S = 1;
const MAX_WAIT_S = 60;
/** A connection that lasted this long resets the back-off. */
const STEADY_MS = 30_000;
const SILENCE_S = 90;
const MAX_UNKNOWN_BYTES = 32_768;
const UNDATED_AFTER_MS = 20_000;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ECONNRESET: 'the connection was reset',
  ENOTFOUND: 'the host is unknown',
  ENOENT: 'there is no such device',
  EACCES: 'permission is denied',
};

async function open(source: LinkSource): Promise<Readable> {
  if (source.kind === 'stdin') return process.stdin;
  if (source.kind === 'serial') return openSerial(source.path, source.baud);
  return source.kind === 'ntrip' ? dialCaster(source) : connect(source.port, source.host);
}

export class Link {
  protocol?: Protocol;
  private decoder?: StreamDecoder;
  private unknown: Buffer = Buffer.alloc(0);
  private hasData = false;
  private hasEvents = false;
  private readonly warned = new Set<string>();

  constructor(
    private readonly source: LinkSource,
    private readonly options: LinkOptions,
  ) {}

  /** Ends when the signal aborts, or standard input ends. A caster that refuses from the start is an error. */
  async *events(): AsyncGenerator<StreamEvent[]> {
    const { source, options } = this;
    for (let waitS = FIRST_WAIT_S; !options.signal.aborted; waitS = Math.min(2 * waitS, MAX_WAIT_S)) {
      const startMs = Date.now();
      let cause = 'the connection was closed';
      try {
        yield* this.connection(source);
      } catch (error) {
        if (error instanceof UsageError) throw error;
        if (error instanceof Refusal && !this.hasData)
          throw new Error(`${source.label}: ${error.message}.`, { cause: error });
        cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
      }
      yield this.noted(this.decoder?.flush() ?? []);
      if (source.kind === 'stdin' || options.signal.aborted) break;
      if (Date.now() - startMs > STEADY_MS) waitS = FIRST_WAIT_S;
      options.onState(`${cause}; trying again in ${waitS} s`);
      await sleep(waitS * 1000, undefined, { signal: options.signal }).catch(() => undefined);
    }
    if (source.kind === 'stdin' && !options.signal.aborted && !this.hasEvents) {
      const causes = this.decoder?.losses.list().join('; ') ?? 'expected RTCM 3 or GREIS';
      throw new Error(`${source.label} gave no observation or ephemeris: ${causes}.`);
    }
  }

  private async *connection(source: LinkSource): AsyncGenerator<StreamEvent[]> {
    try {
      yield* this.read(source);
    } catch (error) {
      if (!(error instanceof Redirect)) throw error;
      yield* this.connection(error.target);
    }
  }

  private async *read(source: LinkSource): AsyncGenerator<StreamEvent[]> {
    const { options } = this;
    const { silenceS = SILENCE_S } = options;
    const stream = addAbortSignal(options.signal, await open(source));
    const giveUp = (): unknown =>
      source.kind !== 'stdin' && stream.destroy(new Error(`nothing came for ${silenceS} s`));
    const watchdog = setTimeout(giveUp, silenceS * 1000);
    let firstMs: number | undefined;
    try {
      for await (const bytes of source.kind === 'ntrip' ? casterData(stream, source) : stream) {
        watchdog.refresh();
        if (firstMs === undefined) options.onState('connected');
        firstMs ??= Date.now();
        this.hasData = true;
        yield this.noted(this.decode(bytes as Buffer));
        if (this.decoder && !this.hasEvents && Date.now() - firstMs > UNDATED_AFTER_MS) {
          this.warnOnce("no observation yet; if the data is not of today and this computer's clock, pass --date");
        }
      }
    } finally {
      clearTimeout(watchdog);
      stream.destroy();
    }
  }

  private decode(bytes: Buffer): StreamEvent[] {
    if (this.decoder) return this.decoder.push(bytes);
    const head = Buffer.concat([this.unknown, bytes]);
    this.protocol = findProtocol(head)?.protocol;
    this.unknown = head.subarray(-MAX_UNKNOWN_BYTES);
    if (!this.protocol) {
      const advice = this.source.kind === 'serial' ? '; is the baud rate right?' : '';
      if (head.length > MAX_UNKNOWN_BYTES / 4) this.warnOnce(`the data is neither RTCM 3 nor GREIS${advice}`);
      return [];
    }
    this.decoder = createDecoder(this.protocol, this.options.date, true);
    return this.decoder.push(head);
  }

  private noted(events: StreamEvent[]): StreamEvent[] {
    this.hasEvents ||= events.some((event) => !('site' in event));
    for (const [cause, count] of this.decoder?.losses.counts ?? []) {
      // Told again at each tenfold growth.
      this.warnOnce(`${cause}: ${count}`, `${cause} ${String(count).length}`);
    }
    return events;
  }

  private warnOnce(text: string, key = text): void {
    if (!this.warned.has(key)) this.options.onWarning(text);
    this.warned.add(key);
  }
}
