/** bzip2, a block at a time. unbzip2-stream's own stream decodes all it is given at once, gigabytes if need be. */
import { createRequire } from 'node:module';
import { FormatError } from '../problems.js';
import { anotherStream, endsEarly, MAGIC_BYTES, type Codec } from './codec.js';

/** Gives the next bits, highest first; null moves on to the next whole byte. */
type ReadBits = (count: number | null) => number;

interface BlockDecoder {
  /** Returns the block size in units of 100 kB. */
  header(bits: ReadBits): number;
  /** Returns the stream's checksum so far, or null at its end. */
  decompress(bits: ReadBits, put: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
}

const BLOCK_UNIT_BYTES = 100_000;
const HEADER_BYTES = 4;
const FIRST_BLOCK_MAGICS = ['314159265359', '177245385090'];
/** Symbols take up to 20 bits, though no real block is much larger compressed than plain. */
const MAX_BLOCK_INPUT_BYTES = 4_000_000;

class OutOfInput extends Error {}

export const bzip2: Codec = {
  name: 'bzip2',
  recognises: (head) =>
    /^BZh[1-9]$/.test(head.toString('latin1', 0, HEADER_BYTES)) &&
    FIRST_BLOCK_MAGICS.some((magic) => magic.startsWith(head.toString('hex', HEADER_BYTES, MAGIC_BYTES))),

  async *decode(input, warnings) {
    const decoder = createRequire(import.meta.url)('unbzip2-stream/lib/bzip2.js') as BlockDecoder;
    do {
      const header = await input.take(HEADER_BYTES);
      if (header.length < HEADER_BYTES) return warnings.add(endsEarly(bzip2));
      const work = new Int32Array(BLOCK_UNIT_BYTES * decoder.header(new Bits(header, 0).read));
      let wantedBytes = work.length;
      let startBit = 0;
      for (let crc: number | null = 0; crc !== null;) {
        const ahead = await input.peek(wantedBytes);
        const bits = new Bits(ahead, startBit);
        const block = decodeBlock(decoder, bits, work, crc);
        if (!block) {
          if (ahead.length < wantedBytes) return warnings.add(endsEarly(bzip2));
          if (ahead.length > MAX_BLOCK_INPUT_BYTES)
            throw new FormatError('the bzip2 data is corrupt: a block has no end');
          wantedBytes = 2 * ahead.length;
          continue;
        }
        input.advance(bits.position >>> 3);
        startBit = bits.position & 7;
        crc = block.crc;
        yield block.output;
      }
    } while (await anotherStream(bzip2, input, warnings));
  },
};

/** Undefined if the block goes on beyond the input; no part of such a block can be decoded. */
function decodeBlock(
  decoder: BlockDecoder,
  bits: Bits,
  work: Int32Array,
  crcBefore: number,
): { output: Buffer; crc: number | null } | undefined {
  let output = Buffer.allocUnsafe(work.length);
  let written = 0;
  const put = (byte: number): void => {
    if (written === output.length) output = Buffer.concat([output], 2 * written);
    output[written++] = byte;
  };
  try {
    const crc = decoder.decompress(bits.read, put, work, work.length, crcBefore);
    return { output: output.subarray(0, written), crc };
  } catch (error) {
    if (error instanceof OutOfInput) return undefined;
    // The library's other messages are jokes.
    const cause = (error as Error).message.includes('crc32') ? 'its checksum does not match' : 'a block is invalid';
    throw new FormatError(`the bzip2 data is corrupt: ${cause}`);
  }
}

class Bits {
  constructor(
    private readonly bytes: Buffer,
    public position: number,
  ) {}

  readonly read: ReadBits = (count) => {
    const end = count === null ? (this.position + 7) & ~7 : this.position + count;
    if (end > 8 * this.bytes.length) throw new OutOfInput();
    let value = 0;
    for (let at = this.position; at < end; at++) value = (value << 1) | ((this.bytes[at >>> 3] >>> (7 - (at & 7))) & 1);
    this.position = end;
    return value;
  };
}
