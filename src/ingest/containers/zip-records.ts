/** The headers of a zip file: local ones before each member, and the central directory at the end. */
import type { FileHandle } from 'node:fs/promises';
import { fileChunks } from '../../base/bytes/file.js';
import { ByteReader } from '../../base/bytes/reader.js';
import { decodeName } from './entry.js';

export const LOCAL_MAGIC = Buffer.from('PK\x03\x04', 'latin1');
export const DESCRIPTOR_MAGIC = Buffer.from('PK\x07\x08', 'latin1');
export const END_MAGIC = Buffer.from('PK\x05\x06', 'latin1');
const CENTRAL_MAGIC = Buffer.from('PK\x01\x02', 'latin1');
const ZIP64_END_MAGIC = Buffer.from('PK\x06\x06', 'latin1');

const LOCAL_BYTES = 30;
const CENTRAL_BYTES = 46;
export const END_BYTES = 22;
/** The zip64 end record and its locator, which come just before the end record. */
const ZIP64_END_BYTES = 76;
/** Room for the longest comment, and for padding. */
const TAIL_BYTES = 128 * 1024;
const ZIP64_EXTRA_ID = 1;
const IN_ZIP64_EXTRA = 0xffffffff;
const UNIX_TYPE_MASK = 0o170000;
const UNIX_REGULAR = 0o100000;
const UNIX_LINK = 0o120000;

export interface ZipRecord {
  name: string;
  regular: boolean;
  flags: number;
  method: number;
  crc: number;
  compressedBytes: number;
  sizeBytes: number;
  /** Of the local header; known only from the central directory. */
  offset: number;
  /** The file ends before the member's sizes and checksum; `compressedBytes` is what there is. */
  unfinished?: boolean;
}

export function startsWith(bytes: Buffer, magic: Buffer): boolean {
  return magic.equals(bytes.subarray(0, magic.length));
}

/** Undefined if no whole local header comes next. */
export async function readLocalHeader(input: ByteReader): Promise<ZipRecord | undefined> {
  const fixed = await input.take(LOCAL_BYTES);
  if (fixed.length < LOCAL_BYTES || !startsWith(fixed, LOCAL_MAGIC)) return undefined;
  return readRecord(input, fixed.subarray(6), 0);
}

/** At most `maxRecords`. Undefined if the directory is missing or damaged. */
export async function readDirectory(file: FileHandle, maxRecords: number): Promise<ZipRecord[] | undefined> {
  const span = await findDirectory(file);
  if (!span) return undefined;
  const input = new ByteReader(fileChunks(file, span.start, span.end));
  const records: ZipRecord[] = [];
  while (input.offset < span.end - span.start && records.length < maxRecords) {
    const fixed = await input.take(CENTRAL_BYTES);
    if (fixed.length < CENTRAL_BYTES || !startsWith(fixed, CENTRAL_MAGIC)) return undefined;
    const record = await readRecord(input, fixed.subarray(8), fixed.readUInt32LE(42));
    if (!record || record.offset >= span.start || record.compressedBytes > span.start) return undefined;
    // Data counts whatever its type, unless it is a link's target: Info-ZIP marks standard input as a pipe.
    const type = fixed.readUInt16LE(40) & UNIX_TYPE_MASK;
    record.regular &&= type !== UNIX_LINK && (type === 0 || type === UNIX_REGULAR || record.sizeBytes > 0);
    records.push(record);
    await input.skip(fixed.readUInt16LE(32));
  }
  // A damaged length can swallow whole records. Writers without zip64 let the count wrap.
  return records.length === maxRecords || (records.length - span.count) % 2 ** 16 === 0 ? records : undefined;
}

/** The directory must end where its end record begins, which tells it from that of a zip stored inside this one. */
async function findDirectory(file: FileHandle): Promise<{ start: number; end: number; count: number } | undefined> {
  const tailStart = Math.max(0, (await file.stat()).size - TAIL_BYTES);
  const tail = await new ByteReader(fileChunks(file, tailStart)).take(TAIL_BYTES);
  for (let at = tail.length - END_BYTES + 1; at > 0;) {
    at = tail.lastIndexOf(END_MAGIC, at - 1);
    if (at < 0) break;
    const at64 = at - ZIP64_END_BYTES;
    const zip64 = at64 >= 0 && startsWith(tail.subarray(at64), ZIP64_END_MAGIC);
    const [count, sizeBytes, start] = zip64
      ? [32, 40, 48].map((field) => Number(tail.readBigUInt64LE(at64 + field)))
      : [tail.readUInt16LE(at + 10), tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
    const end = tailStart + (zip64 ? at64 : at);
    if (start + sizeBytes === end) return { start, end, count };
  }
  return undefined;
}

/** `fields` starts at the flags, from where both kinds of header have the same layout. */
async function readRecord(input: ByteReader, fields: Buffer, offset: number): Promise<ZipRecord | undefined> {
  const nameBytes = fields.readUInt16LE(20);
  const variableBytes = nameBytes + fields.readUInt16LE(22);
  const variable = await input.take(variableBytes);
  if (variable.length < variableBytes) return undefined;
  const name = decodeName(variable.subarray(0, nameBytes)).replaceAll('\\', '/');
  const wide = zip64Values(variable.subarray(nameBytes));
  const widen = (value: number): number => (value === IN_ZIP64_EXTRA ? (wide.shift() ?? value) : value);
  return {
    name,
    regular: !name.endsWith('/') || fields.readUInt32LE(16) > 0,
    flags: fields.readUInt16LE(0),
    method: fields.readUInt16LE(2),
    crc: fields.readUInt32LE(8),
    // In the order of the zip64 extra field.
    sizeBytes: widen(fields.readUInt32LE(16)),
    compressedBytes: widen(fields.readUInt32LE(12)),
    offset: widen(offset),
  };
}

function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_EXTRA_ID) continue;
    const data = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: data.length >> 3 }, (_, index) => Number(data.readBigUInt64LE(8 * index)));
  }
  return [];
}
