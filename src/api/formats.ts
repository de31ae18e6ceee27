/** What an answer can be sent as. */
import { arrowBytes, csvLines } from '../analytics/engine/results/encode.js';
import type { Result } from '../analytics/engine/results/table.js';

const json = (value: unknown): Uint8Array => Buffer.from(JSON.stringify(value));

interface Encoding {
  mediaType: string;
  description: string;
  encode(result: Result): Uint8Array | Promise<Uint8Array>;
}

export const FORMATS = {
  json: { mediaType: 'application/json', description: 'An array of flat rows', encode: ({ rows }) => json(rows) },
  csv: {
    mediaType: 'text/csv',
    description: 'A header line, then the rows',
    encode: (result) => Buffer.from([...csvLines(result)].join('')),
  },
  arrow: {
    mediaType: 'application/vnd.apache.arrow.file',
    description: 'An Arrow IPC file, which pandas, Polars and R read as Feather',
    encode: arrowBytes,
  },
  result: {
    mediaType: 'application/vnd.slipscope.result+json',
    description: 'JSON with the rows, their columns and units, and the notes',
    encode: json,
  },
} satisfies Record<string, Encoding>;

export type Format = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as Format[];
