/** Reads one surveyed file to its end. Nothing is stored here. */
import { basename } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { FormatError, type Warnings } from '../../base/problems.js';
import type { Segment, Site } from '../../gnss/observations/site.js';
import { fileSha256 } from '../../lake/files.js';
import type { Product } from '../../lake/products/products.js';
import { nameSite, type SiteName } from '../../lake/sites.js';
import type { SourceFile } from '../../lake/state.js';
import { splitIntoDays, type StationDay } from '../../lake/station-day.js';
import type { Readable } from './format.js';
import { formatOf } from './formats.js';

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
  return (await formatOf(file).read(file, warnings)).product!;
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
  const { segments = [], product } = await formatOf(file).read(file, warnings);
  if (product?.parts.length) await takeOrbits?.(product);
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
