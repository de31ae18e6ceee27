/** What the compression formats have in common. */
import type { Warnings } from '../problems.js';
import type { ByteReader } from './reader.js';

/** Enough to recognise any codec. */
export const MAGIC_BYTES = 10;

export interface Codec {
  name: string;
  recognises(head: Buffer): boolean;
  /** Warns if the input ends early; throws a FormatError if bytes already delivered may be wrong. */
  decode(input: ByteReader, warnings: Warnings): AsyncGenerator<Uint8Array>;
}

export function endsEarly(codec: Codec): string {
  return `the ${codec.name} data ends early: the file is cut short, and was read as far as it goes`;
}

/** After a complete stream: true if another follows. Tape and FTP block padding passes silently, other bytes do not. */
export async function anotherStream(codec: Codec, input: ByteReader, warnings: Warnings): Promise<boolean> {
  const endOffset = input.offset;
  for (;;) {
    const ahead = await input.peek();
    if (ahead.length === 0) return false;
    let zeros = 0;
    while (zeros < ahead.length && ahead[zeros] === 0) zeros++;
    input.advance(zeros);
    if (zeros < ahead.length) break;
  }
  if (codec.recognises(await input.peek(MAGIC_BYTES))) return true;
  // Reading on lets an outer layer reach its own checksum.
  await input.skip(Infinity);
  warnings.add(`ignored ${input.offset - endOffset} bytes after the end of the ${codec.name} data`);
  return false;
}
