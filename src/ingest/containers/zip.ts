/**
 * The members of a zip file: by its central directory, or header by header where that is lost. yauzl needs that
 * directory, which a cut download lacks, and checks no CRC, so nearly all of this would have to stay beside it.
 */
import { open, type FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { bzip2 } from '../../base/bytes/bzip2.js';
import { MAGIC_BYTES } from '../../base/bytes/codec.js';
import { ExpansionGuard } from '../../base/bytes/expansion.js';
import { fileChunks } from '../../base/bytes/file.js';
import { inflate, refuseZeroTail } from '../../base/bytes/inflate.js';
import { ByteReader } from '../../base/bytes/reader.js';
import type { Limits } from '../../base/limits.js';
import { FormatError, Warnings } from '../../base/problems.js';
import { CutShort, type Entry } from './entry.js';
import {
  DESCRIPTOR_MAGIC,
  END_BYTES,
  END_MAGIC,
  LOCAL_MAGIC,
  readDirectory,
  readLocalHeader,
  startsWith,
  type ZipRecord,
} from './zip-records.js';
import { recoverHeaders } from './zip-recovery.js';

const ENCRYPTED = 0x01;
const STORED = 0;
const DEFLATED = 8;
const BZIP2 = 12;
const OTHER_METHODS: Record<number, string> = {
  1: 'shrink',
  6: 'implode',
  9: 'Deflate64',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

export function isZip(head: Buffer): boolean {
  // A split archive that turned out to fit one part keeps its marker.
  const marked = startsWith(head, DESCRIPTOR_MAGIC) || head.toString('latin1', 0, 4) === 'PK00';
  return startsWith(head.subarray(marked ? 4 : 0), LOCAL_MAGIC) || startsWith(head, END_MAGIC);
}

export async function* zipEntries(path: string, warnings: Warnings, limits: Limits): AsyncGenerator<Entry> {
  const file = await open(path);
  const guard = new ExpansionGuard();
  try {
    // One more than the limit, so that the caller sees it exceeded.
    const directory = await readDirectory(file, limits.archiveMembers + 1);
    if (!directory) warnings.add('the zip archive ends early or its directory is damaged: members may be missing');
    for await (const record of directory ?? recoverHeaders(file)) {
      yield { name: record.name, content: record.regular ? content(file, record, guard) : undefined };
    }
  } finally {
    await file.close();
  }
}

async function* content(file: FileHandle, record: ZipRecord, guard: ExpansionGuard): AsyncGenerator<Uint8Array> {
  if (record.flags & ENCRYPTED) throw new FormatError('the zip member is encrypted');
  const member = new ByteReader(fileChunks(file, record.offset));
  if (!(await readLocalHeader(member))) throw new FormatError('the zip data is corrupt: the member has no header');
  const input = new ByteReader(guard.input(member.chunks(record.compressedBytes)));
  let crc = 0;
  let sizeBytes = 0;
  for await (const chunk of decompress(input, record.method)) {
    guard.spend(chunk.length);
    crc = crc32(chunk, crc);
    sizeBytes += chunk.length;
    yield chunk;
  }
  // Writers without zip64 let the size wrap.
  if (crc === record.crc && (sizeBytes - record.sizeBytes) % 2 ** 32 === 0) return;
  const ranOut = (record.unfinished || input.offset < record.compressedBytes) && (await input.peek()).length === 0;
  // A member that runs on to the archive's end record has lost bytes from its middle, not its end.
  const overran = startsWith(input.lastBytes.subarray(-END_BYTES), END_MAGIC);
  if (!ranOut || overran) throw new FormatError('the zip data is corrupt: its checksum does not match');
  if (record.method === DEFLATED) refuseZeroTail(input, 'zip');
  throw new CutShort();
}

async function* decompress(input: ByteReader, method: number): AsyncGenerator<Uint8Array> {
  if (method === STORED) yield* input.chunks();
  else if (method === DEFLATED) yield* inflate(input, 'zip');
  else if (method === BZIP2) {
    if (bzip2.recognises(await input.peek(MAGIC_BYTES))) yield* bzip2.decode(input, new Warnings());
  } else {
    const name = OTHER_METHODS[method] ?? 'unknown';
    throw new FormatError(`zip compression method ${method} (${name}) is not supported; unpack it with 7z`);
  }
}
