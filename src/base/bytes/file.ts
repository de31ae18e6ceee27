/** An open file as a stream of chunks. */
import type { FileHandle } from 'node:fs/promises';

/** Reads start small, because a survey wants only the head of each file. */
const FIRST_READ_BYTES = 32 * 1024;
const MAX_READ_BYTES = 512 * 1024;

export async function* fileChunks(file: FileHandle, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  for (let at = start, size = FIRST_READ_BYTES; at < end; size = Math.min(2 * size, MAX_READ_BYTES)) {
    const buffer = Buffer.allocUnsafe(Math.min(size, end - at));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
