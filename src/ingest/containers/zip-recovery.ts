/** Finds the members of a zip file that has lost its central directory, as every unfinished download has. */
import type { FileHandle } from 'node:fs/promises';
import { fileChunks } from '../../base/bytes/file.js';
import { ByteReader } from '../../base/bytes/reader.js';
import { DESCRIPTOR_MAGIC, LOCAL_MAGIC, readLocalHeader, startsWith, type ZipRecord } from './zip-records.js';

/** Set by writers that cannot seek back: the checksum and sizes follow the data, in a descriptor. */
const HAS_DESCRIPTOR = 0x08;
const DESCRIPTOR_BYTES = 16;
const ZIP64_DESCRIPTOR_BYTES = 24;

type Descriptor = Pick<ZipRecord, 'crc' | 'compressedBytes' | 'sizeBytes' | 'unfinished'>;

export async function* recoverHeaders(file: FileHandle): AsyncGenerator<ZipRecord> {
  const input = new ByteReader(fileChunks(file));
  if (!startsWith(await input.peek(LOCAL_MAGIC.length), LOCAL_MAGIC)) await input.skip(LOCAL_MAGIC.length);
  for (;;) {
    const offset = input.offset;
    const header = await readLocalHeader(input);
    if (!header) return;
    if (header.flags & HAS_DESCRIPTOR) {
      yield { ...header, offset, ...(await passDescriptor(input)) };
    } else {
      yield { ...header, offset };
      await input.skip(header.compressedBytes);
    }
  }
}

/** The member's own descriptor records its distance from the start of the data; those of a zip inside it do not. */
async function passDescriptor(input: ByteReader): Promise<Descriptor> {
  const start = input.offset;
  for (;;) {
    const ahead = await input.peek(ZIP64_DESCRIPTOR_BYTES + LOCAL_MAGIC.length);
    const at = ahead.indexOf(DESCRIPTOR_MAGIC);
    const compressedBytes = input.offset - start;
    if (ahead.length < DESCRIPTOR_BYTES) {
      input.advance(ahead.length);
      return { crc: NaN, sizeBytes: NaN, compressedBytes: compressedBytes + dataBytes(ahead), unfinished: true };
    }
    if (at !== 0 || ahead.readUInt32LE(8) !== compressedBytes % 2 ** 32) {
      input.advance(at < 0 ? ahead.length - DESCRIPTOR_MAGIC.length : Math.max(at, 1));
      continue;
    }
    // Nothing reliably announces 64-bit sizes, but they put the next record's signature further on.
    const zip64 = ahead.length >= ZIP64_DESCRIPTOR_BYTES && ahead.toString('latin1', 16, 18) !== 'PK';
    input.advance(zip64 ? ZIP64_DESCRIPTOR_BYTES : DESCRIPTOR_BYTES);
    return { crc: ahead.readUInt32LE(4), compressedBytes, sizeBytes: ahead.readUInt32LE(zip64 ? 16 : 12) };
  }
}

/** How many of a file's last bytes come before anything that may be the start of a descriptor. */
function dataBytes(tail: Buffer): number {
  let at = 0;
  while (!startsWith(tail.subarray(at), DESCRIPTOR_MAGIC.subarray(0, tail.length - at))) at++;
  return at;
}
