/** An NTRIP caster's answer: `ICY 200 OK` in version 1; in version 2 HTTP, often with chunked transfer coding. */
import { FormatError } from '../../../base/problems.js';

export interface ResponseHead {
  /** The first line. */
  status: string;
  /** By lower-case name. */
  headers: Map<string, string>;
}

const MAX_HEAD_BYTES = 16_384;

export class ResponseReader {
  head?: ResponseHead;
  private rest: Buffer = Buffer.alloc(0);
  private chunked = false;
  private leftInChunk = 0;

  /** Returns the bytes of the body. */
  push(bytes: Uint8Array): Buffer {
    this.rest = Buffer.concat([this.rest, bytes]);
    if (!this.head && !this.readHead()) return Buffer.alloc(0);
    return this.chunked ? this.readChunks() : this.take(Infinity);
  }

  private take(count: number): Buffer {
    const taken = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(taken.length);
    return taken;
  }

  private readHead(): boolean {
    const text = this.rest.toString('latin1', 0, MAX_HEAD_BYTES);
    // Only HTTP promises a blank line.
    const head = (text.startsWith('HTTP/') ? /^[^]*?\r?\n\r?\n/ : /^.*\r?\n/).exec(text)?.[0];
    if (!head && text.length === MAX_HEAD_BYTES) throw new FormatError('expected an NTRIP answer, found other data');
    if (!head) return false;
    const [status, ...lines] = this.take(head.length).toString('latin1').trim().split(/\r?\n/);
    const fields = lines.map((line) => line.toLowerCase().split(/:\s*/, 2) as [string, string]);
    this.head = { status: status ?? '', headers: new Map(fields) };
    this.chunked = this.head.headers.get('transfer-encoding')?.includes('chunked') ?? false;
    return true;
  }

  private readChunks(): Buffer {
    const parts: Buffer[] = [];
    while (this.rest.length > 0) {
      if (this.leftInChunk > 0) {
        parts.push(this.take(this.leftInChunk));
        this.leftInChunk -= parts[parts.length - 1].length;
        continue;
      }
      const text = this.rest.toString('latin1', 0, 256);
      const size = /^(?:\r?\n)?([\da-f]{1,8})[^\n]*\n/i.exec(text);
      if (!size && text.length < 256) break;
      // Where the coding is broken, the bytes pass on and the frames' own checks decide.
      if (!size) parts.push(this.take(1));
      else this.take(size[0].length);
      this.leftInChunk = size ? parseInt(size[1], 16) : 0;
    }
    return Buffer.concat(parts);
  }
}
