/** What turns a column's values into the body of a page. Nulls never reach it. */

export const PAGE = { data: 0, dictionary: 2 } as const;
export const CODEC = { none: 0, gzip: 2 } as const;
export const ENCODING = { plain: 0, runs: 3, deltas: 5, dictionary: 8 } as const;

export interface Encoded {
  encoding: number;
  /** They last until the encoder is used again. */
  parts: Uint8Array[];
  dictionary?: Uint8Array[];
  /** The least and the greatest value, by which readers skip row groups. */
  range?: Uint8Array[];
}

export interface Encoder {
  put(values: Float64Array, from: number, to: number): void;
  /** A quicker way to put one value many times. */
  repeat?(value: number, count: number): void;
  /** Ends the page. */
  take(): Encoded;
  release(): void;
}
