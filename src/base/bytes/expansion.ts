/** Stops a decompression bomb within its first megabytes, long before a size limit would. */
import { FREE_EXPANSION_BYTES, LimitError, MAX_EXPANSION_RATIO } from '../limits.js';

/** Without a ceiling, ordinary data at the start of a file would pay for gigabytes of zeros after it. */
const MAX_ALLOWANCE_BYTES = 8 * FREE_EXPANSION_BYTES;

/** Each byte read from disk earns an allowance, which decompressed bytes spend. */
export class ExpansionGuard {
  private allowanceBytes = FREE_EXPANSION_BYTES;

  async *input(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.allowanceBytes = Math.min(this.allowanceBytes + MAX_EXPANSION_RATIO * chunk.length, MAX_ALLOWANCE_BYTES);
      yield chunk;
    }
  }

  spend(bytes: number): void {
    this.allowanceBytes -= bytes;
    if (this.allowanceBytes < 0) throw expansionError();
  }
}

export function expansionError(): LimitError {
  return new LimitError(`expands to more than ${MAX_EXPANSION_RATIO} times its size, the limit on expansion`);
}
