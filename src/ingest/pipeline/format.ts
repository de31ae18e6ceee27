/** What the declaration of a format says, and the ways to read a file that most formats share. */
import { openBytes } from '../../base/bytes/open.js';
import { linePieces, readWhole } from '../../base/bytes/pieces.js';
import type { Warnings } from '../../base/problems.js';
import type { Segment, Site } from '../../gnss/observations/site.js';
import type { Product } from '../../lake/products/products.js';
import type { LogFile } from './log-file.js';

/** The start of a file, after decompression. */
export interface Head {
  bytes: Buffer;
  /** As Latin-1, with tabs expanded. */
  text: string;
  /** The first four, from the first that is not blank. */
  lines: string[];
}

/** A file of a known format. It is plain data, so that it can go to a worker. */
export interface Readable extends LogFile {
  /** The name of its format. */
  format: string;
  kind: string;
  simulated: boolean;
  /** For observations: what the header says, to plan the work. The data has the last word. */
  header?: { site: Site; day: number; firstS: number };
}

/** Files of the kind `observations` give segments, and may give orbits as well. All others give a product. */
interface Contents {
  segments?: Segment[];
  product?: Product;
}

export interface Format {
  /** Shown to users and stored in `sources`. */
  kind: string;
  /** Unique within the kind. */
  name: string;
  /** The version to show and store, which may be empty; undefined for a file of another format. */
  recognise(head: Head): string | undefined;
  isSimulated?(head: Head): boolean;
  readHeader?(head: Buffer): Readable['header'];
  read(file: Readable, warnings: Warnings): Promise<Contents>;
  /** The days whose derived tables are stale once a product for `days` is stored. By default none. */
  staleDays?(days: number[]): number[] | 'all';
  /** Whether a real file of it is kept out of a simulated lake. No simulated file enters a real lake. */
  setsOrigin?: boolean;
  /** A recorded stream, which the monitor replays message by message. */
  isLog?: boolean;
}

export type Loader = (path: string, warnings: Warnings) => Promise<Uint8Array>;

/** For binary files, and for JSON, whose one line may be longer than the limit. */
export const loadBytes: Loader = (path, warnings) => readWhole(openBytes(path, warnings));

const loadLines: Loader = (path, warnings) => readWhole(linePieces(openBytes(path, warnings)));

/** For a file that is decoded whole and stored as one product. */
export function asProduct<Data>(
  decode: (bytes: Uint8Array, warnings: Warnings) => Data | Promise<Data>,
  toProduct: (data: Data, file: Readable, warnings: Warnings) => Product,
  load = loadLines,
): Format['read'] {
  return async (file, warnings) => {
    const data = await decode(await load(file.path, warnings), warnings);
    return { product: toProduct(data, file, warnings) };
  };
}
