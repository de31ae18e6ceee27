/**
 * tar in its v7, ustar, GNU and pax forms, read so that a cut archive still gives every byte it holds. tar-stream
 * cannot stand in: it stops for good at a damaged header, and destroys a cut member's stream with its unread bytes.
 */
import type { ByteReader } from '../../base/bytes/reader.js';
import { FormatError, type Warnings } from '../../base/problems.js';
import { CutShort, decodeName, type Entry } from './entry.js';

export const TAR_BLOCK_BYTES = 512;
const ZERO_BLOCK = Buffer.alloc(TAR_BLOCK_BYTES);
const MAX_EXTENSION_BYTES = 2 ** 20;
const REGULAR_TYPES = '\x0007';
/** Links, devices, folders and pipes: no data follows, whatever the size field says. */
const EMPTY_TYPES = '123456';
/** A GNU long name and pax records, both of which describe the next entry. */
const EXTENSION_TYPES = 'Lx';
/** Sparse files and files continued from another volume: their data is not the file's content. */
const PARTIAL_TYPES = 'SM';

/** v7 has no magic number, so a header is known by its checksum. */
export function isTar(head: Buffer): boolean {
  if (head.length < TAR_BLOCK_BYTES) return false;
  let unsigned = 0;
  let signed = 0; // SunOS and HP-UX summed signed bytes.
  for (let at = 0; at < TAR_BLOCK_BYTES; at++) {
    const byte = at >= 148 && at < 156 ? 0x20 : head[at];
    unsigned += byte;
    signed += (byte << 24) >> 24;
  }
  const recorded = numberField(head.subarray(148, 156));
  const hasNul = head.subarray(0, TAR_BLOCK_BYTES).includes(0);
  return hasNul && (recorded === unsigned || recorded === signed) && sizeField(head) >= 0;
}

/** Reads to the very end, past end marks: tars get concatenated, and the compression's checksum comes last. */
export async function* tarEntries(input: ByteReader, warnings: Warnings): AsyncGenerator<Entry> {
  let extended = new Map<string, string>();
  let expectsHeader = true;
  for (;;) {
    const header = await input.take(TAR_BLOCK_BYTES);
    if (header.length < TAR_BLOCK_BYTES) break;
    const endMark = header.equals(ZERO_BLOCK);
    if (endMark || !isTar(header)) {
      if (expectsHeader && !endMark) {
        warnings.add(`the tar header at byte ${input.offset - TAR_BLOCK_BYTES} is damaged: members are missing`);
      }
      expectsHeader = false;
      extended = new Map();
      continue;
    }
    expectsHeader = true;
    const type = String.fromCharCode(header[156]);
    const start = input.offset;
    let sizeBytes = EMPTY_TYPES.includes(type) ? 0 : sizeField(header);
    if (EXTENSION_TYPES.includes(type)) {
      if (sizeBytes > MAX_EXTENSION_BYTES) throw new FormatError(`a tar header claims to be ${sizeBytes} bytes long`);
      const data = await input.take(sizeBytes);
      if (type === 'L') extended.set('path', textField(data));
      else readPaxRecords(data, extended);
    } else if (type !== 'K') {
      const name = extended.get('GNU.sparse.name') ?? extended.get('path') ?? nameField(header);
      const paxSize = extended.get('size') ?? '';
      if (/^\d{1,15}$/.test(paxSize) && !EMPTY_TYPES.includes(type)) sizeBytes = Number(paxSize);
      const partial = PARTIAL_TYPES.includes(type) || [...extended.keys()].some((key) => key.startsWith('GNU.sparse'));
      const regular = REGULAR_TYPES.includes(type) && !name.endsWith('/');
      extended = new Map();
      yield { name, content: regular || partial ? content(input, sizeBytes, partial) : undefined };
    }
    await input.skip(start + Math.ceil(sizeBytes / TAR_BLOCK_BYTES) * TAR_BLOCK_BYTES - input.offset);
  }
  if (expectsHeader) warnings.add('the tar archive ends early: later members may be missing');
}

async function* content(input: ByteReader, sizeBytes: number, partial: boolean): AsyncGenerator<Uint8Array> {
  if (partial) throw new FormatError('sparse and multi-volume tar members are not supported; unpack it with tar');
  const end = input.offset + sizeBytes;
  yield* input.chunks(sizeBytes);
  if (input.offset < end) throw new CutShort();
}

function textField(field: Buffer): string {
  const end = field.indexOf(0);
  return decodeName(end < 0 ? field : field.subarray(0, end));
}

function nameField(header: Buffer): string {
  const name = textField(header.subarray(0, 100));
  const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? textField(header.subarray(345, 500)) : '';
  return prefix ? `${prefix}/${name}` : name;
}

/** Octal; NaN if it is anything else. */
function numberField(field: Buffer): number {
  const text = textField(field).trim();
  return /^[0-7]+$/.test(text) ? parseInt(text, 8) : NaN;
}

/** GNU tar writes 8 GiB and more in base 256, marked by the first byte. */
function sizeField(header: Buffer): number {
  return header[124] === 0x80 ? header.readUIntBE(130, 6) : numberField(header.subarray(124, 136));
}

/** Each record is `LENGTH key=value` and a line feed, the length counting all of it. */
function readPaxRecords(data: Buffer, records: Map<string, string>): void {
  for (let at = 0; at < data.length;) {
    const length = parseInt(data.toString('latin1', at, at + 10), 10);
    const record = length > 0 && /^\d+ ([^=]+)=(.*)\n$/s.exec(data.toString('utf8', at, at + length));
    if (!record) return;
    records.set(record[1], record[2]);
    at += length;
  }
}
