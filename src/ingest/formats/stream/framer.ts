/** Finds checked messages in bytes that may be cut, damaged or mixed with other protocols. */

/** The length of the sound message at `at`: 0 if there is none, and Infinity if more bytes are needed to tell. */
export type Measure = (bytes: Buffer, at: number) => number;

export interface Frame {
  bytes: Buffer;
  /** Bytes other than text that were passed over since the message before. */
  skipped: number;
}

const isText = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 0x0a || byte === 0x0d;

export class Framer {
  private rest: Buffer = Buffer.alloc(0);
  /** As in `Frame`, since the last message. */
  skipped = 0;

  constructor(private readonly measure: Measure) {}

  /** After a failed check the search goes on from the next byte, so a false start hides no message. */
  push(chunk: Uint8Array, isLast = false): Frame[] {
    const bytes = Buffer.concat([this.rest, chunk]);
    const frames: Frame[] = [];
    let at = 0;
    while (at < bytes.length) {
      const length = this.measure(bytes, at);
      if (length === Infinity && !isLast) break;
      if (length === 0 || length === Infinity) {
        if (!isText(bytes[at++])) this.skipped++;
        continue;
      }
      frames.push({ bytes: bytes.subarray(at, (at += length)), skipped: this.skipped });
      this.skipped = 0;
    }
    this.rest = bytes.subarray(at);
    return frames;
  }
}

export const DAMAGE = 'bytes skipped as damaged or of another protocol';
