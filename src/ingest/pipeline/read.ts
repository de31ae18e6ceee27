/** Reads one surveyed file to its end. Nothing is stored here. */
import { basename } from 'node:path';
import { openBytes } from '../../base/bytes/open.js';
import { linePieces, readWhole } from '../../base/bytes/pieces.js';
import { messageOf } from '../../base/errors.js';
import { FormatError, type Warnings } from '../../base/problems.js';
import type { Segment, Site } from '../../gnss/observations/site.js';
import { fileSha256 } from '../../lake/files.js';
import { biasProduct, ionexProduct } from '../../lake/products/ionosphere.js';
import { fieldProduct, nequickProduct } from '../../lake/products/models.js';
import { broadcastProduct, preciseProduct } from '../../lake/products/orbits.js';
import type { Product } from '../../lake/products/products.js';
import { metadataProduct } from '../../lake/products/satellites.js';
import { leapContent, listContent, productOf, seriesContent } from '../../lake/products/space-weather.js';
import { nameSite, type SiteName } from '../../lake/sites.js';
import type { SourceFile } from '../../lake/state.js';
import { splitIntoDays, type StationDay } from '../../lake/station-day.js';
import { readBiasSinex } from '../formats/bias-sinex.js';
import { readCodeDcb } from '../formats/code-dcb.js';
import type { Kind } from '../formats/identify.js';
import { readIonex } from '../formats/ionex.js';
import { readIgrf } from '../formats/models/igrf.js';
import { readCcir, readModip } from '../formats/models/nequick.js';
import { readNavigation } from '../formats/navigation/read.js';
import { decodeObservations } from '../formats/observations/decode.js';
import { nothingUsable } from '../formats/product-lines.js';
import { isProtocol } from '../formats/protocol.js';
import { readSatelliteMetadata } from '../formats/satellite-metadata.js';
import { readSp3 } from '../formats/sp3.js';
import { readSpaceWeather, type SpaceWeather, type SpaceWeatherKind } from '../formats/space-weather/formats.js';
import { dropRepeatedFlares } from '../formats/space-weather/reports.js';
import { readLog } from './log-file.js';
import type { Readable } from './survey.js';

type ProductKind = Exclude<Kind, 'observations' | SpaceWeatherKind>;

const PRODUCT_READERS: Record<ProductKind, (bytes: Uint8Array, warnings: Warnings) => Product> = {
  navigation: (bytes, warnings) => broadcastProduct(readNavigation(bytes, warnings)),
  sp3: (bytes, warnings) => preciseProduct(readSp3(bytes, warnings)),
  ionex: (bytes, warnings) => ionexProduct(readIonex(bytes, warnings)),
  'bias-sinex': (bytes, warnings) => biasProduct(readBiasSinex(bytes, warnings)),
  'code-dcb': (bytes, warnings) => biasProduct(readCodeDcb(bytes, warnings)),
  'satellite-metadata': (bytes, warnings) => metadataProduct(readSatelliteMetadata(bytes, warnings)),
  igrf: (bytes) => fieldProduct(readIgrf(bytes)),
  ccir: (bytes) => nequickProduct(readCcir(bytes)),
  modip: (bytes) => nequickProduct(readModip(bytes)),
};

/** A cut download explains whatever the reader then tripped on. */
export function refusalOf(error: unknown, warnings: Warnings): string {
  const message = messageOf(error);
  const cause = error instanceof FormatError ? warnings.list().find((text) => !message.includes(text)) : undefined;
  return cause && !cause.startsWith('line ') ? `${message} (${cause})` : message;
}

/** Only the file's own name is kept, so that a lake can be shared without its maker's paths. */
export async function describeSource({ path, name, kind, version }: Readable, warnings: Warnings): Promise<SourceFile> {
  return { name: basename(name), fileSha256: await fileSha256(path), kind, version, warnings: warnings.list() };
}

export async function readProduct(file: Readable, warnings: Warnings): Promise<Product> {
  if (isProtocol(file.version)) return broadcastProduct((await readLog(file, warnings)).ephemerides);
  const chunks = openBytes(file.path, warnings);
  // JSON may be one line, longer than the limit.
  const bytes = await readWhole(file.version.endsWith('JSON') ? chunks : linePieces(chunks));
  if (file.kind in PRODUCT_READERS) return PRODUCT_READERS[file.kind as ProductKind](bytes, warnings);
  return spaceWeatherProduct(await readSpaceWeather(file, bytes, warnings), file.simulated, warnings);
}

export interface NamedPiece {
  name: SiteName;
  site: Site;
  piece: StationDay;
}

const MAX_DAYS = 1000;

/** A receiver's log may hold orbits as well, which go to `takeOrbits`. */
export async function readSegments(
  file: Readable,
  warnings: Warnings,
  takeOrbits?: (orbits: Product) => Promise<void>,
): Promise<Segment[]> {
  if (!isProtocol(file.version)) {
    return (await decodeObservations(linePieces(openBytes(file.path, warnings)), warnings)).segments;
  }
  const { segments, ephemerides } = await readLog(file, warnings);
  if (ephemerides.length > 0) await takeOrbits?.(broadcastProduct(ephemerides));
  if (segments.length === 0)
    throw new FormatError(['the log has no usable observation', ...warnings.list()].join('; '));
  return segments;
}

export async function readPieces(
  file: Readable,
  warnings: Warnings,
  takeOrbits?: (orbits: Product) => Promise<void>,
): Promise<NamedPiece[]> {
  const segments = await readSegments(file, warnings, takeOrbits);
  const days = new Set(segments.flatMap(({ epochs }) => [...new Set(epochs.map(({ day }) => day))]));
  if (days.size > MAX_DAYS) throw new FormatError(`more than the limit of ${MAX_DAYS} days in one file`);
  const source = await describeSource(file, warnings);
  return segments.flatMap((segment) => {
    const { site } = segment;
    // The file's name speaks only for the site that the file starts with.
    const name = nameSite(site.marker, site.marker === segments[0].site.marker ? file.name : '');
    return [...splitIntoDays(segment, source)].map((piece) => ({ name, site, piece }));
  });
}

export function spaceWeatherProduct(data: SpaceWeather, simulated: boolean, warnings: Warnings): Product {
  if ('leaps' in data) return productOf(leapContent(data));
  if ('series' in data) {
    if (data.series.length === 0) throw nothingUsable('observed values', warnings);
    // The simulator borrows a publisher's format, not its name.
    const origin = simulated && ({ publisher: 'simulator', status: 'unstated' } as const);
    return productOf(
      seriesContent(
        data.series.map((series) => ({ ...series, ...origin })),
        simulated,
      ),
    );
  }
  if (data.reports.length + data.coverage.length === 0) throw nothingUsable('events', warnings);
  return productOf(listContent({ ...data, reports: dropRepeatedFlares(data.reports, warnings) }, simulated));
}
