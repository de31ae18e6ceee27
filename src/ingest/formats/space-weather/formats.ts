/** The space-weather formats, each known by its first lines. */
import type { Warnings } from '../../../base/problems.js';
import type { LeapList } from '../../../gnss/leap-list.js';
import type { EventList } from '../../../gnss/space-weather/reports.js';
import { readGoesCsv, readRstn } from './flux.js';
import { readGfzJson, readSwpcEvents, readSwpcSeries } from './json.js';
import { readCelestrakCsv, readCelestrakText, readGfz } from './kp.js';
import { readIaga, readWdcDst } from './kyoto.js';
import { readLeapSeconds } from './leap-seconds.js';
import { readDailyEvents, readScienceFlares, readYearlyFlares } from './noaa-lists.js';
import { looksLikeOmni, readOmni, readOmniListing } from './omni.js';
import type { SeriesSet } from './series.js';
import { findHeader } from './user-columns.js';
import { readUserEvents } from './user-events.js';

export type SpaceWeatherKind = 'indices' | 'events' | 'leap-seconds';
export type SpaceWeather = SeriesSet | EventList | LeapList;

/** In the first lines of every file that the simulator writes. */
export const SIMULATED_MARK = 'SIMULATED by the slipscope simulator';

interface Format {
  kind: SpaceWeatherKind;
  /** Shown as the file's version. */
  name: string;
  sign: { test(head: string): boolean };
  read(text: string, warnings: Warnings): SpaceWeather | Promise<SpaceWeather>;
}

const format = (kind: Format['kind'], name: string, sign: Format['sign'], read: Format['read']): Format => ({
  kind,
  name,
  sign,
  read,
});

/** A JSON array whose first item has all of these keys. */
function jsonWith(...keys: string[]): RegExp {
  return new RegExp(String.raw`^\s*\[\s*[[{]${keys.map((key) => String.raw`(?=[^\]}]*"(${key})")`).join('')}`, 'i');
}

const FORMATS = [
  format('events', 'SWPC JSON', jsonWith('begin_datetime|begin_time', 'particulars1|max_class'), readSwpcEvents),
  format('indices', 'SWPC JSON', jsonWith('time_tag', String.raw`kp|dst|0\.1-0\.8nm|0\.05-0\.4nm`), readSwpcSeries),
  format(
    'indices',
    'GFZ JSON',
    /^\s*\{(?=[^]*"(Kp|ap)"\s*:\s*\[|[^]*GFZ)(?=[^]*"datetime"\s*:\s*\[|\s*"Kp")/,
    readGfzJson,
  ),
  format(
    'indices',
    'GFZ Kp',
    /^#YYY MM DD .* Kp1? |^\d{4} \d\d \d\d +\d+ +\d+\.5 \d{4} +\d+( +-?\d\.\d{3}){8} /m,
    readGfz,
  ),
  format('indices', 'CelesTrak CSV', /^"?DATE"?,"?BSRN"?,.*F10\.7_DATA_TYPE/m, readCelestrakCsv),
  format('indices', 'CelesTrak text', /^DATATYPE CssiSpaceWeather/m, readCelestrakText),
  format('indices', 'WDC Dst', /^DST[ \d]{4}\*[ \d]\d..X/m, readWdcDst),
  format('indices', 'IAGA-2002', /^DATE +TIME +DOY .*\b(SYM-H|DST|AE)\b.*\|/im, readIaga),
  format('indices', 'OMNIWeb listing', /Listing for omni\S* data from/, readOmniListing),
  format('indices', 'OMNI', { test: looksLikeOmni }, readOmni),
  format('indices', 'GOES XRS', /:title = "GOES X-ray Sensor"|^time_tag,(A_QUAL_FLAG,A_NUM_PTS|xs,xl)/m, readGoesCsv),
  format('indices', 'RSTN', /^[A-Z][A-Z\d]{2}[A-Z](19|20)\d{12}[ \d-]{24}/m, readRstn),
  format('events', 'SWPC daily', /^:Product: .*events\.txt|^#? *Edited Events for \d{4}/im, readDailyEvents),
  format('events', 'NOAA yearly', /^31777\d{6} {2}\d{4}.{42}[ABCMX]/m, readYearlyFlares),
  format('events', 'NCEI science', /^"?time"?,"?start_time"?,.*xrsb_irrad/m, readScienceFlares),
  format('leap-seconds', 'IERS', /^2272060800\s+10\b/m, readLeapSeconds),
  format('events', 'CSV', { test: (head) => !/^\s*[[{<]|\0/.test(head) && !!findHeader(head) }, readUserEvents),
];

export function findFormat(head: string): Format | undefined {
  return FORMATS.find(({ sign }) => sign.test(head));
}

/** Only an event's name can hold more than ASCII. */
function decode(bytes: Uint8Array, warnings: Warnings): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    warnings.add('the file is not UTF-8, and is read as Windows-1252');
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

export async function readSpaceWeather(
  { kind, version }: { kind: string; version: string },
  bytes: Uint8Array,
  warnings: Warnings,
): Promise<SpaceWeather> {
  const found = FORMATS.find((each) => each.kind === kind && each.name === version)!;
  return found.read(decode(bytes, warnings), warnings);
}
