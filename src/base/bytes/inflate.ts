/** Raw deflate (RFC 1951), as gzip and zip hold it. */
import { createInflateRaw } from 'node:zlib';
import { FormatError } from '../problems.js';
import { REMEMBERED_BYTES, type ByteReader } from './reader.js';

const OUTPUT_CHUNK_BYTES = 512 * 1024;
const ZERO_TAIL = Buffer.alloc(REMEMBERED_BYTES);

/**
 * Inflates one stream and leaves the reader on the byte after it. Input that runs out is no error here: the caller
 * finds its checksum missing. zlib is never told of the end, since it would fail and drop the output it still holds.
 */
export async function* inflate(input: ByteReader, container: string): AsyncGenerator<Buffer> {
  const zlib = createInflateRaw({ chunkSize: OUTPUT_CHUNK_BYTES });
  let wake = (): void => {};
  let failure: Error | undefined;
  zlib.on('readable', () => wake());
  zlib.on('error', (error) => {
    failure = error;
    wake();
  });
  try {
    for (let chunk = await input.peek(); chunk.length > 0; chunk = await input.peek()) {
      const usedBefore = zlib.bytesWritten;
      let busy = true;
      zlib.write(chunk, () => {
        busy = false;
        wake();
      });
      for (;;) {
        if (failure) throw new FormatError(`the ${container} data is corrupt: ${failure.message}`);
        const output = zlib.read() as Buffer | null;
        if (output) yield output;
        else if (busy) await new Promise<void>((resolve) => (wake = resolve));
        else break;
      }
      const usedBytes = zlib.bytesWritten - usedBefore;
      input.advance(usedBytes);
      if (usedBytes < chunk.length) return;
    }
  } finally {
    zlib.destroy();
  }
}

/**
 * Download managers reserve a file's full size in zeros. Where the download then stops, the zeros inflate to
 * plausible copies of earlier text and no checksum follows, so what was delivered cannot be trusted.
 */
export function refuseZeroTail(input: ByteReader, container: string): void {
  if (input.lastBytes.equals(ZERO_TAIL)) {
    throw new FormatError(`the ${container} data is corrupt: it runs into zeros, as an unfinished download does`);
  }
}
