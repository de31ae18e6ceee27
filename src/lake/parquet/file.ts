/** Writes a Parquet file straight from typed arrays, one row group at a time: see docs/performance.md for why. */
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../../base/package-root.js';
import type { Schema } from '../database.js';
import { Bytes, int32 } from './bytes.js';
import { Column, type Batch } from './column.js';
import { DIGEST_KEY, ValuesDigest } from './digest.js';
import { CODEC, ENCODING, PAGE } from './encoder.js';
import { encodeThrift, I64, struct, union, type Struct } from './thrift.js';
import { schemaElement, schemaElements } from './types.js';

export interface ColumnarTable {
  schema: Schema;
  /** The texts that each VARCHAR column's numbers stand for. */
  labels: Record<string, string[]>;
  batches: Iterable<Batch>;
  /** Kept in the file's footer. */
  metadata?: Record<string, string>;
}

export const MAGIC = Buffer.from('PAR1');
/** DuckDB's own size. It scans row groups in parallel. */
export const GROUP_ROWS = 122_880;
const MIN_GZIPPED_BYTES = 2048;
const TYPE_ORDER = union(1, struct());
export const WRITER = 'slipscope version';
/** Spark trusts the statistics of text only if this has the form "name version number". */
const CREATED_BY = `${WRITER} ${VERSION}`;

const outgoing = new Bytes();

const sizeOf = (parts: Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

export class ParquetFile {
  private readonly columns: Column[];
  private readonly digest: ValuesDigest;
  private readonly groups: Struct[] = [];
  private readonly queue: Uint8Array[] = [MAGIC];
  private offset = MAGIC.length;
  /** What `offset` would be without compression. */
  private plainOffset = MAGIC.length;
  private rows = 0;
  private groupRows = 0;

  constructor(
    private readonly descriptor: number,
    private readonly table: Omit<ColumnarTable, 'batches'>,
  ) {
    this.columns = Object.entries(table.schema).map(([name, type]) => new Column(name, type, table.labels[name]));
    this.digest = new ValuesDigest(table.schema, table.labels);
  }

  add({ length, columns }: Batch): void {
    this.digest.add({ length, columns });
    for (let from = 0; from < length;) {
      const to = Math.min(length, from + GROUP_ROWS - this.groupRows);
      for (const column of this.columns) column.put(columns[column.path[0]] ?? NaN, from, to);
      this.groupRows += to - from;
      if (this.groupRows === GROUP_ROWS) this.endGroup();
      from = to;
    }
  }

  finish(): void {
    if (this.groupRows > 0) this.endGroup();
    const { columns, table } = this;
    const root = schemaElement({ name: 'schema', children: columns.length });
    const schema = [root, ...Object.entries(table.schema).flatMap(([name, type]) => schemaElements(name, type))];
    const metadata = { ...table.metadata, [DIGEST_KEY]: String(this.digest) };
    const pairs = Object.entries(metadata).map((pair) => struct(...pair));
    const orders = columns.map(() => TYPE_ORDER);
    const footer = encodeThrift(struct(2, schema, new I64(this.rows), this.groups, pairs, CREATED_BY, orders));
    this.queue.push(footer, int32(footer.length), MAGIC);
    this.flush();
    for (const column of columns.toReversed()) column.release();
  }

  private endGroup(): void {
    const plainStart = this.plainOffset;
    const chunks = this.columns.map((column) => this.writeChunk(column));
    this.groups.push(struct(chunks, new I64(this.plainOffset - plainStart), new I64(this.groupRows)));
    this.rows += this.groupRows;
    this.groupRows = 0;
    this.flush();
  }

  private writeChunk(column: Column): Struct {
    const { encoding, parts, dictionary, range, slots, nulls } = column.take();
    const { offset: start, plainOffset: plainStart } = this;
    const isSmall = sizeOf(parts) + sizeOf(dictionary ?? []) < MIN_GZIPPED_BYTES;
    const codec = isSmall || column.type.incompressible ? CODEC.none : CODEC.gzip;
    if (dictionary) this.writePage(PAGE.dictionary, struct(dictionary.length, ENCODING.plain), dictionary, codec);
    const dataStart = this.offset;
    this.writePage(PAGE.data, struct(slots, encoding, ENCODING.runs, ENCODING.runs), parts, codec);

    const encodings = [ENCODING.runs, encoding, ...(dictionary ? [ENCODING.plain] : [])];
    const sizes = [slots, this.plainOffset - plainStart, this.offset - start].map((size) => new I64(size));
    const offsets = [new I64(dataStart), undefined, dictionary && new I64(start)];
    const statistics = struct(undefined, undefined, new I64(nulls), undefined, range?.[1], range?.[0]);
    const description = [column.type.physical, encodings, column.path, codec, ...sizes, undefined, ...offsets];
    return struct(undefined, new I64(0), struct(...description, statistics));
  }

  private writePage(kind: number, about: Struct, parts: Uint8Array[], codec: number): void {
    const stored = codec === CODEC.gzip ? [gzipSync(Buffer.concat(parts), { level: 1 })] : parts;
    const [plainBytes, storedBytes] = [sizeOf(parts), sizeOf(stored)];
    const headers = kind === PAGE.data ? [about] : [undefined, undefined, about];
    const header = encodeThrift(struct(kind, plainBytes, storedBytes, undefined, ...headers));
    this.queue.push(header);
    for (const part of stored) this.queue.push(part);
    this.offset += header.length + storedBytes;
    this.plainOffset += header.length + plainBytes;
  }

  private flush(): void {
    for (const part of this.queue.splice(0)) outgoing.append(part);
    writeFileSync(this.descriptor, outgoing.take());
  }
}

/** Batches are pulled as the file is written, so memory stays flat. The file is on disk when this returns. */
export function writeParquet(path: string, table: ColumnarTable): void {
  const descriptor = openSync(path, 'w');
  try {
    const file = new ParquetFile(descriptor, table);
    for (const batch of table.batches) file.add(batch);
    file.finish();
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
