/** Logs and RINEX files as the streams that they record, at any speed. */
import { setImmediate as yieldTurn, setTimeout as sleep } from 'node:timers/promises';
import { Warnings } from '../../base/problems.js';
import type { Segment } from '../../gnss/observations/site.js';
import { nameSite } from '../../lake/sites.js';
import { gpsSOf } from '../../ingest/formats/observations/epoch-order.js';
import type { Measurement, StreamEvent } from '../../ingest/formats/stream/events.js';
import type { Readable } from '../../ingest/pipeline/format.js';
import { formatOf } from '../../ingest/pipeline/formats.js';
import { logEvents, markerOf } from '../../ingest/pipeline/log-file.js';
import { readSegments, refusalOf } from '../../ingest/pipeline/read.js';

export interface ReplayOptions {
  /** Seconds of data for each second of the clock; Infinity for no waiting. */
  speed: number;
  /** Half-open. */
  spanGpsS: [from: number, to: number];
  signal: AbortSignal;
  onWarning: (text: string) => void;
}

/** A gap in the data is not waited out beyond this much of the data's time. */
const MAX_STEP_S = 300;

export function stationOfFile(file: Readable): string {
  return formatOf(file).isLog ? markerOf(file).slice(0, 4) : nameSite(file.header?.site.marker ?? '', file.name).code;
}

export function* segmentEvents({ site, epochs, tracks }: Segment): Generator<StreamEvent> {
  yield { site };
  const rows = tracks.map(() => 0);
  for (const [place, epoch] of epochs.entries()) {
    const measurements: Measurement[] = [];
    tracks.forEach((track, at) => {
      if (track.epoch[rows[at]] !== place) return;
      const { satellite, signal, inferred } = track;
      const row = rows[at]++;
      measurements.push({
        satellite,
        signal,
        inferred,
        code: track.code[row],
        phase: track.phase[row],
        doppler: track.doppler[row],
        snr: track.snr[row],
        lli: track.lli[row],
        ssi: track.ssi[row],
      });
    });
    yield { epoch: { ...epoch, measurements } };
  }
}

async function* fileEvents(file: Readable, onWarning: (text: string) => void): AsyncGenerator<StreamEvent> {
  const warnings = new Warnings();
  try {
    if (formatOf(file).isLog) for await (const events of logEvents(file, warnings)) yield* events;
    else for (const segment of await readSegments(file, warnings)) yield* segmentEvents(segment);
  } catch (cause) {
    throw new Error(`${file.name}: ${refusalOf(cause, warnings)}`, { cause });
  }
  for (const warning of warnings.list()) onWarning(`${file.name}: ${warning}`);
}

/** One station's files, one after another. Time that an earlier file has covered is left out: it may be another receiver's. */
export async function* replay(files: Readable[], options: ReplayOptions): AsyncGenerator<StreamEvent[]> {
  const { speed, spanGpsS, signal, onWarning } = options;
  let [lastGpsS, dueMs] = [NaN, NaN];
  const played: { name: string; fromGpsS: number; toGpsS: number }[] = [];
  for (const file of files) {
    const own = { name: file.name, fromGpsS: Infinity, toGpsS: -Infinity };
    const overlaps = new Map<string, number>();
    const described: StreamEvent[] = [];
    for await (const event of fileEvents(file, onWarning)) {
      if (signal.aborted) return;
      // A file that gives no epoch must not describe the station.
      if ('site' in event && own.fromGpsS === Infinity) {
        described.push(event);
        continue;
      }
      if ('epoch' in event) {
        const gpsS = gpsSOf(event.epoch);
        if (gpsS < spanGpsS[0] || gpsS >= spanGpsS[1]) continue;
        const earlier = played.find(({ fromGpsS, toGpsS }) => fromGpsS <= gpsS && gpsS <= toGpsS);
        if (earlier) {
          overlaps.set(earlier.name, (overlaps.get(earlier.name) ?? 0) + 1);
          continue;
        }
        [own.fromGpsS, own.toGpsS] = [Math.min(own.fromGpsS, gpsS), Math.max(own.toGpsS, gpsS)];
        const stepS = Math.max(0, Math.min(gpsS - lastGpsS, MAX_STEP_S));
        [lastGpsS, dueMs] = [gpsS, dueMs + (1000 * stepS) / speed || Date.now()];
        const waitMs = dueMs - Date.now();
        await (waitMs > 1 ? sleep(waitMs, undefined, { signal }).catch(() => undefined) : yieldTurn());
      }
      yield 'epoch' in event ? [...described.splice(0), event] : [event];
    }
    played.push(own);
    // Files that follow each other often share the epoch between them.
    for (const [name, count] of [...overlaps].filter(([, each]) => each > 1)) {
      onWarning(
        `${file.name}: ${count} epochs within the time of ${name} are left out; \`slipscope ingest\` takes both`,
      );
    }
  }
  if (Number.isNaN(lastGpsS) && !signal.aborted) onWarning('no epoch lies between --from and --to');
}
