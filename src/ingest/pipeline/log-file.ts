/** A receiver's log on disk, read as the stream that it once was. */
import { basename } from 'node:path';
import { openBytes } from '../../base/bytes/open.js';
import { UsageError } from '../../base/errors.js';
import { FormatError, type Warnings } from '../../base/problems.js';
import { builtInSatellites } from '../../gnss/satellites.js';
import { formatDay, parseDay, utcToGpsS } from '../../gnss/time.js';
import { codeOfMarker } from '../../lake/sites.js';
import { GreisDecoder } from '../formats/greis/decoder.js';
import type { Protocol } from '../formats/protocol.js';
import { RtcmDecoder } from '../formats/rtcm/decoder.js';
import { ResponseReader } from '../formats/rtcm/response.js';
import type { Collector } from '../formats/stream/collector.js';
import { blankSite, UNDATED, type StreamDecoder, type StreamEvent } from '../formats/stream/events.js';
import { StationCollectors } from '../formats/stream/stations.js';

/** What a log may not say of itself. */
export interface LogOptions {
  /** The day on which it starts, for one that does not give its week. */
  date?: string;
  /** By default the first four letters and digits of the file's name. */
  station?: string;
}

export interface LogFile {
  path: string;
  name: string;
  version: string;
  log?: LogOptions;
  /** For a later log of a series under one `--date`: the day on which it seems to start. */
  seriesDate?: string;
}

export function checkLogOptions({ date, station }: LogOptions = {}): void {
  if (date !== undefined && !(parseDay(date) >= parseDay('1980-01-06'))) {
    throw new UsageError(`--date: expected a day such as 2015-03-17 or 2015-076, found '${date}'.`);
  }
  if (station !== undefined && !/^[a-z\d]{4}(\d\d[a-z]{3})?$/i.test(station)) {
    throw new UsageError(`--station: expected a code of four letters or digits, found '${station}'.`);
  }
}

export function createDecoder(protocol: Protocol, date: string | undefined, live: boolean): StreamDecoder {
  return new (protocol === 'GREIS' ? GreisDecoder : RtcmDecoder)({
    day: date === undefined ? undefined : parseDay(date),
    nowGpsS: () => utcToGpsS(Date.now() / 1000),
    glonassChannel: (satellite, day) => builtInSatellites().vehicle(satellite, day)?.glonassChannel,
    live,
  });
}

export const markerOf = ({ name, log }: LogFile): string =>
  log?.station?.toUpperCase() ?? codeOfMarker(basename(name).split('.')[0]);

/** Keeps the events of one step few, however large the chunks are. */
const STEP_BYTES = 65_536;

/** Throws a FormatError, with the cause, if the log gives neither an observation nor an ephemeris. */
export async function* logEvents(file: LogFile, warnings: Warnings): AsyncGenerator<StreamEvent[]> {
  const date = file.log?.date;
  const decoder = createDecoder(file.version as Protocol, file.seriesDate ?? date, false);
  let response: ResponseReader | false | undefined;
  let firstDay: number | undefined;
  let hasOrbits = false;
  const noted = (events: StreamEvent[]): StreamEvent[] => {
    firstDay ??= events.find((event) => 'epoch' in event)?.epoch.day;
    hasOrbits ||= events.some((event) => 'ephemeris' in event);
    return events;
  };
  for await (const chunk of openBytes(file.path, warnings)) {
    // A caster's answer saved whole, as `curl --raw -i` does.
    response ??= ['HTTP/1.', 'ICY 200'].includes(String.fromCharCode(...chunk.subarray(0, 7))) && new ResponseReader();
    const bytes = response ? response.push(chunk) : chunk;
    for (let at = 0; at < bytes.length; at += STEP_BYTES)
      yield noted(decoder.push(bytes.subarray(at, at + STEP_BYTES)));
  }
  yield noted(decoder.flush());
  const losses = decoder.losses.list();
  if (losses.some((loss) => loss.includes(UNDATED)) && firstDay === undefined) {
    const advice = 'the log does not give its week; pass the day on which it starts as --date YYYY-MM-DD';
    throw new FormatError([advice, ...losses.filter((loss) => !loss.includes(UNDATED))].join('; '));
  }
  if (firstDay === undefined && !hasOrbits) {
    throw new FormatError(['the log has no usable observation or ephemeris', ...losses].join('; '));
  }
  for (const loss of losses) warnings.add(loss);
  if (date !== undefined && firstDay !== undefined && firstDay !== parseDay(date)) {
    const basis = file.seriesDate ? 'its own times, or else its place among the logs,' : 'its own times';
    warnings.add(`--date says ${date}, but by ${basis} the log starts on ${formatDay(firstDay)}, which is used`);
  }
}

export async function readLog(file: LogFile, warnings: Warnings): Promise<ReturnType<Collector['finish']>> {
  const collector = new StationCollectors({ ...blankSite(), marker: markerOf(file) });
  for await (const events of logEvents(file, warnings)) for (const event of events) collector.add(event);
  return collector.finish(warnings);
}
