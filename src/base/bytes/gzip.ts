/** gzip (RFC 1952). The framing is read here because Node's gunzip fails on bytes that trail the last member. */
import { crc32 } from 'node:zlib';
import { FormatError } from '../problems.js';
import { anotherStream, endsEarly, type Codec } from './codec.js';
import { inflate, refuseZeroTail } from './inflate.js';
import type { ByteReader } from './reader.js';

const DEFLATE = 8;
const FHCRC = 0x02;
const FEXTRA = 0x04;
const FNAME = 0x08;
const FCOMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;

export const gzip: Codec = {
  name: 'gzip',
  recognises: (head) => head[0] === 0x1f && head[1] === 0x8b && (head.length === 2 || head[2] === DEFLATE),

  async *decode(input, warnings) {
    do {
      await skipHeader(input);
      let crc = 0;
      let sizeBytes = 0;
      for await (const chunk of inflate(input, 'gzip')) {
        crc = crc32(chunk, crc);
        sizeBytes += chunk.length;
        yield chunk;
      }
      const trailer = await input.take(8);
      if (trailer.length >= 4 && trailer.readUInt32LE(0) !== crc) {
        throw new FormatError('the gzip data is corrupt: its checksum does not match');
      }
      if (trailer.length < 8) {
        if (trailer.length < 4) refuseZeroTail(input, 'gzip');
        warnings.add(endsEarly(gzip));
        return;
      }
      if (trailer.readUInt32LE(4) !== sizeBytes % 2 ** 32) {
        throw new FormatError('the gzip data is corrupt: its recorded length does not match');
      }
    } while (await anotherStream(gzip, input, warnings));
  },
};

/** A header that is cut short leaves the reader at its end. */
async function skipHeader(input: ByteReader): Promise<void> {
  const flags = (await input.take(10)).at(3) ?? 0;
  if (flags & RESERVED_FLAGS) throw new FormatError('the gzip data is corrupt or encrypted: unknown header flags');
  if (flags & FEXTRA) {
    const length = await input.take(2);
    if (length.length === 2) await input.skip(length.readUInt16LE());
  }
  if (flags & FNAME) await skipString(input);
  if (flags & FCOMMENT) await skipString(input);
  if (flags & FHCRC) await input.skip(2);
}

async function skipString(input: ByteReader): Promise<void> {
  for (let ahead = await input.peek(); ahead.length > 0; ahead = await input.peek()) {
    const end = ahead.indexOf(0);
    input.advance(end < 0 ? ahead.length : end + 1);
    if (end >= 0) return;
  }
}
