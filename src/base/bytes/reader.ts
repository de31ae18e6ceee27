/** Looking ahead in, and taking from, a stream of chunks. */

const EMPTY = Buffer.alloc(0);
export const REMEMBERED_BYTES = 32;

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Hands out views of the source's chunks, so a source must not reuse its memory. */
export class ByteReader {
  /** Bytes taken so far. */
  offset = 0;
  /** The last `REMEMBERED_BYTES` that came from the source. */
  lastBytes: Buffer = EMPTY;
  private held: Buffer = EMPTY;
  private failure?: Error;
  private readonly source: AsyncIterator<Uint8Array>;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** What comes next, without taking it: at least `bytes` long, unless the source ends first. */
  async peek(bytes = 1): Promise<Buffer> {
    const parts = this.held.length > 0 ? [this.held] : [];
    for (let length = this.held.length; length < bytes;) {
      const next = await this.pull();
      if (next.done) break;
      parts.push(asBuffer(next.value));
      length += next.value.length;
      this.lastBytes = Buffer.concat([this.lastBytes, next.value.subarray(-REMEMBERED_BYTES)]).subarray(
        -REMEMBERED_BYTES,
      );
    }
    this.held = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return this.held;
  }

  /** Passes over bytes that `peek` has shown. */
  advance(bytes: number): void {
    this.held = this.held.subarray(bytes);
    this.offset += bytes;
  }

  /** Exactly `bytes`, or fewer at the end of the source. */
  async take(bytes: number): Promise<Buffer> {
    const taken = (await this.peek(bytes)).subarray(0, bytes);
    this.advance(taken.length);
    return taken;
  }

  /** The next `bytes`, or all that is left, as chunks that are never empty. Stopping leaves the source open. */
  async *chunks(bytes = Infinity): AsyncGenerator<Buffer> {
    for (let left = bytes; left > 0;) {
      const chunk = (await this.peek()).subarray(0, left);
      if (chunk.length === 0) return;
      this.advance(chunk.length);
      left -= chunk.length;
      yield chunk;
    }
  }

  async skip(bytes: number): Promise<void> {
    const chunks = this.chunks(bytes);
    while (!(await chunks.next()).done);
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }

  /** A generator that has thrown looks finished from then on, which would pass corruption off as truncation. */
  private async pull(): Promise<IteratorResult<Uint8Array>> {
    if (this.failure) throw this.failure;
    try {
      return await this.source.next();
    } catch (error) {
      this.failure = error as Error;
      throw error;
    }
  }
}
