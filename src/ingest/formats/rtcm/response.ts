/** An NTRIP caster's answer: `ICY 200 OK` in version 1, HTTP in version 2. Either may come in chunked transfer coding. */
import { FormatError } from '../../../base/problems.js';

export interface ResponseHead {
  /** The first line. */
  status: string;
  /** By lower-case name. */
  headers: Map<string, string>;
}

const MAX_HEAD_BYTES = 16_384;
const MAX_FIRST_CHUNK_BYTES = 65_536;

/** Only HTTP promises a blank line. After `ICY 200` some casters send header fields, and some the data at once. */
function headOf(text: string): string | undefined {
  if (text.startsWith('HTTP/')) return /^[^]*?\r?\n\r?\n/.exec(text)?.[0];
  if (!text.startsWith('ICY 200')) return /^.*\r?\n/.exec(text)?.[0];
  const [head, blank] = /^.*\r?\n(?:[\w-]+:[\t -~]*\r?\n)*(\r?\n)?/.exec(text) ?? [];
  const mayGoOn = head && !blank && /^[\w-]*(:[\t -~]*)?\r?$/.test(text.slice(head.length));
  return mayGoOn ? undefined : head;
}

/** Whether a body starts with a whole chunk; undefined while it is too short to tell. */
function startsWithChunk(body: Buffer): boolean | undefined {
  const text = body.toString('latin1', 0, 16);
  if (/^[\da-f]{0,8}\r?$/i.test(text)) return undefined;
  const line = /^[\da-f]{1,8}\r\n/i.exec(text)?.[0] ?? '';
  const end = line.length + parseInt(line, 16);
  if (!(end <= MAX_FIRST_CHUNK_BYTES)) return false;
  return body.length < end + 2 ? undefined : body.toString('latin1', end, end + 2) === '\r\n';
}

export class ResponseReader {
  head?: ResponseHead;
  private rest: Buffer = Buffer.alloc(0);
  private chunked?: boolean;
  private leftInChunk = 0;

  /** Returns the bytes of the body. */
  push(bytes: Uint8Array): Buffer {
    this.rest = Buffer.concat([this.rest, bytes]);
    if (!this.head && !this.readHead()) return Buffer.alloc(0);
    // A caster of version 1 that relays one of version 2 passes the chunks on without saying so.
    this.chunked ??= startsWithChunk(this.rest);
    if (this.chunked === undefined) return Buffer.alloc(0);
    return this.chunked ? this.readChunks() : this.take(Infinity);
  }

  private take(count: number): Buffer {
    const taken = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(taken.length);
    return taken;
  }

  private readHead(): boolean {
    const text = this.rest.toString('latin1', 0, MAX_HEAD_BYTES);
    const head = headOf(text);
    if (!head && text.length === MAX_HEAD_BYTES) throw new FormatError('expected an NTRIP answer, found other data');
    if (!head) return false;
    const [status, ...lines] = this.take(head.length).toString('latin1').trim().split(/\r?\n/);
    const fields = lines.map((line) => /^([^:]*):?\s*(.*)/.exec(line)!);
    this.head = { status, headers: new Map(fields.map(([, name, value]) => [name.toLowerCase(), value])) };
    if (/chunked/i.test(this.head.headers.get('transfer-encoding') ?? '')) this.chunked = true;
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
