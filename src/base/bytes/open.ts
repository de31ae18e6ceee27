/** From a file on disk to its plain bytes. Compression is known by content, never by name. */
import { open } from 'node:fs/promises';
import { formatBytes, LimitError, LIMITS, type Limits } from '../limits.js';
import type { Warnings } from '../problems.js';
import { bzip2 } from './bzip2.js';
import { MAGIC_BYTES, type Codec } from './codec.js';
import { ExpansionGuard } from './expansion.js';
import { fileChunks } from './file.js';
import { gzip } from './gzip.js';
import { lzw } from './lzw.js';
import { ByteReader } from './reader.js';
import { plainText } from './unicode.js';

const CODECS = [gzip, lzw, bzip2];

/**
 * The file without its layers of gzip, Unix compress and bzip2, and in UTF-8 if it was UTF-16. Chunks are the caller's
 * to keep. A file that is cut short gives all that can be decoded, and a warning. Checksums come last, so a FormatError
 * means that chunks already delivered may be wrong: store nothing before the iteration ends.
 */
export function openBytes(path: string, warnings: Warnings, limits: Limits = LIMITS): AsyncGenerator<Uint8Array> {
  return plainText(openDecompressed(path, warnings, limits), warnings);
}

/** As `openBytes`, with the text encoding left alone. */
export async function* openDecompressed(path: string, warnings: Warnings, limits: Limits): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  const guard = new ExpansionGuard();
  const layers = [new ByteReader(guard.input(fileChunks(file)))];
  try {
    for (let codec = await codecOf(layers[0]); codec; codec = await codecOf(layers[0])) {
      if (layers.length > limits.nesting) {
        throw new LimitError(`has more than ${limits.nesting} layers of compression, the limit on nesting`);
      }
      layers.unshift(new ByteReader(bounded(codec.decode(layers[0], warnings), guard, limits)));
    }
    yield* layers[0].chunks();
  } finally {
    for (const layer of layers) await layer.close();
    await file.close();
  }
}

export async function isCompressed(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    return (await codecOf(new ByteReader(fileChunks(file, 0, MAGIC_BYTES)))) !== undefined;
  } finally {
    await file.close();
  }
}

async function codecOf(input: ByteReader): Promise<Codec | undefined> {
  const head = await input.peek(MAGIC_BYTES);
  return CODECS.find((codec) => codec.recognises(head));
}

async function* bounded(
  chunks: AsyncIterable<Uint8Array>,
  guard: ExpansionGuard,
  { decompressedBytes }: Limits,
): AsyncGenerator<Uint8Array> {
  let totalBytes = 0;
  for await (const chunk of chunks) {
    totalBytes += chunk.length;
    if (totalBytes > decompressedBytes) {
      throw new LimitError(`expands to more than ${formatBytes(decompressedBytes)}, the limit on decompressed size`);
    }
    guard.spend(chunk.length);
    yield chunk;
  }
}
