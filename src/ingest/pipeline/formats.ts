/** Every format that slipscope reads. A file belongs to the first that recognises it, so the loosest signs come last. */
import { openBytes } from '../../base/bytes/open.js';
import { linePieces } from '../../base/bytes/pieces.js';
import { biasProduct, ionexProduct } from '../../lake/products/ionosphere.js';
import { fieldProduct, nequickProduct } from '../../lake/products/models.js';
import { broadcastProduct, preciseProduct } from '../../lake/products/orbits.js';
import { metadataProduct } from '../../lake/products/satellites.js';
import { readBiasSinex } from '../formats/bias-sinex.js';
import { looksLikeCodeDcb, readCodeDcb } from '../formats/code-dcb.js';
import { readIonex } from '../formats/ionex.js';
import { looksLikeIgrf, readIgrf } from '../formats/models/igrf.js';
import { looksLikeCcir, looksLikeModip, readCcir, readModip } from '../formats/models/nequick.js';
import { readNavigation, withoutOtherSystems } from '../formats/navigation/read.js';
import { decodeObservations, peekHeader } from '../formats/observations/decode.js';
import { findProtocol } from '../formats/protocol.js';
import { findRinexLabel, isSimulatedRinex } from '../formats/rinex-label.js';
import { readSatelliteMetadata } from '../formats/satellite-metadata.js';
import { readSp3 } from '../formats/sp3.js';
import { readGoesCsv, readRstn } from '../formats/space-weather/flux.js';
import { GFZ_JSON, jsonWith, readGfzJson, readSwpcEvents, readSwpcSeries } from '../formats/space-weather/json.js';
import { readCelestrakCsv, readCelestrakText, readGfz } from '../formats/space-weather/kp.js';
import { readIaga, readWdcDst } from '../formats/space-weather/kyoto.js';
import { readLeapSeconds } from '../formats/space-weather/leap-seconds.js';
import { readDailyEvents, readScienceFlares, readYearlyFlares } from '../formats/space-weather/noaa-lists.js';
import { looksLikeOmni, readOmni, readOmniListing } from '../formats/space-weather/omni.js';
import { findHeader } from '../formats/space-weather/user-columns.js';
import { readUserEvents } from '../formats/space-weather/user-events.js';
import { asProduct, loadBytes, type Format, type Readable } from './format.js';
import { readLog } from './log-file.js';
import { events, indices, leapSeconds } from './space-weather.js';

/** A day's orbits also serve the edges of its neighbours. */
const ORBITS = { setsOrigin: true, staleDays: (days: number[]) => days.flatMap((day) => [day - 1, day, day + 1]) };

function unversioned(looksRight: (text: string) => boolean): Format['recognise'] {
  return ({ text }) => (looksRight(text) ? '' : undefined);
}

function receiverLog(kind: 'observations' | 'navigation'): Format {
  return {
    ...ORBITS,
    kind,
    name: 'receiver log',
    isLog: true,
    recognise({ bytes }) {
      const log = findProtocol(bytes);
      return log?.hasObservations === (kind === 'observations') ? log.protocol : undefined;
    },
    async read(file, warnings) {
      const { segments, ephemerides } = await readLog(file, warnings);
      return { segments, product: broadcastProduct(ephemerides) };
    },
  };
}

export const FORMATS: Format[] = [
  {
    kind: 'observations',
    name: 'RINEX',
    recognise({ lines }) {
      const { type = '', version = '' } = findRinexLabel(lines) ?? {};
      return type.startsWith('O') || /^.{40,}CRINEX VERS/.test(lines[0]) ? version : undefined;
    },
    isSimulated: ({ text }) => isSimulatedRinex(text),
    readHeader: peekHeader,
    read: ({ path }, warnings) => decodeObservations(linePieces(openBytes(path, warnings)), warnings),
    setsOrigin: true,
  },
  {
    kind: 'navigation',
    name: 'RINEX',
    recognise({ lines }) {
      const { type = '', version } = findRinexLabel(lines) ?? {};
      return /^[NGHEJL]|^[BCIQRS].*NAV/.test(type) ? version : undefined;
    },
    isSimulated: ({ text }) => isSimulatedRinex(text),
    read: asProduct(readNavigation, (all, _file, warnings) => broadcastProduct(withoutOtherSystems(all, warnings))),
    ...ORBITS,
  },
  {
    kind: 'ionex',
    name: 'IONEX',
    recognise: ({ lines }) => /^(.{20}).{20,}IONEX VERSION/.exec(lines[0])?.[1],
    read: asProduct(readIonex, ionexProduct),
  },
  {
    kind: 'sp3',
    name: 'SP3',
    recognise: ({ lines }) => /^#([a-d ])[PV ]\d{4} [ \d]\d /.exec(lines[0])?.[1].replace(' ', 'a'),
    read: asProduct(readSp3, preciseProduct),
    ...ORBITS,
  },
  {
    kind: 'bias-sinex',
    name: 'Bias-SINEX',
    recognise: ({ lines }) => /^%=BIA(.{0,5})/.exec(lines[0])?.[1],
    read: asProduct(readBiasSinex, biasProduct),
  },
  {
    kind: 'satellite-metadata',
    name: 'SINEX',
    recognise: ({ lines, text }) =>
      text.includes('SATELLITE/IDENTIFIER') ? /^%=SNX(.{0,5})/.exec(lines[0])?.[1] : undefined,
    read: asProduct(readSatelliteMetadata, metadataProduct),
    staleDays: () => 'all',
  },
  { kind: 'igrf', name: 'IGRF', recognise: unversioned(looksLikeIgrf), read: asProduct(readIgrf, fieldProduct) },
  { kind: 'ccir', name: 'CCIR', recognise: unversioned(looksLikeCcir), read: asProduct(readCcir, nequickProduct) },
  { kind: 'modip', name: 'modip', recognise: unversioned(looksLikeModip), read: asProduct(readModip, nequickProduct) },
  {
    kind: 'code-dcb',
    name: 'DCB',
    recognise: unversioned(looksLikeCodeDcb),
    read: asProduct(readCodeDcb, biasProduct),
  },
  receiverLog('observations'),
  receiverLog('navigation'),
  events('SWPC JSON', jsonWith('begin_datetime|begin_time', 'particulars1|max_class'), readSwpcEvents, loadBytes),
  indices('SWPC JSON', jsonWith('time_tag', String.raw`kp|dst|0\.1-0\.8nm|0\.05-0\.4nm`), readSwpcSeries, loadBytes),
  indices('GFZ JSON', GFZ_JSON, readGfzJson, loadBytes),
  indices('GFZ Kp', /^#YYY MM DD .* Kp1? |^\d{4} \d\d \d\d +\d+ +\d+\.5 \d{4} +\d+( +-?\d\.\d{3}){8} /m, readGfz),
  indices('CelesTrak CSV', /^"?DATE"?,"?BSRN"?,.*F10\.7_DATA_TYPE/m, readCelestrakCsv),
  indices('CelesTrak text', /^DATATYPE CssiSpaceWeather/m, readCelestrakText),
  indices('WDC Dst', /^DST[ \d]{4}\*[ \d]\d..X/m, readWdcDst),
  indices('IAGA-2002', /^DATE +TIME +DOY .*\b(SYM-H|DST|AE)\b.*\|/im, readIaga),
  indices('OMNIWeb listing', /Listing for omni\S* data from/, readOmniListing),
  indices('OMNI', { test: looksLikeOmni }, readOmni),
  indices('GOES XRS', /:title = "GOES X-ray Sensor"|^time_tag,(A_QUAL_FLAG,A_NUM_PTS|xs,xl)/m, readGoesCsv),
  indices('RSTN', /^[A-Z][A-Z\d]{2}[A-Z](19|20)\d{12}[ \d-]{24}/m, readRstn),
  events('SWPC daily', /^:Product: .*events\.txt|^#? *Edited Events for \d{4}/im, readDailyEvents),
  events('NOAA yearly', /^31777\d{6} {2}\d{4}.{42}[ABCMX]/m, readYearlyFlares),
  events('NCEI science', /^"?time"?,"?start_time"?,.*xrsb_irrad/m, readScienceFlares),
  leapSeconds('IERS', /^2272060800\s+10\b/m, readLeapSeconds),
  events('CSV', { test: (head) => !/^\s*[[{<]|\0/.test(head) && !!findHeader(head) }, readUserEvents),
];

export function formatOf({ kind, format }: Readable): Format {
  return FORMATS.find((each) => each.kind === kind && each.name === format)!;
}
