/** Unix compress (.Z): LZW with codes of 9 to 16 bits. It has no checksum and no end mark. */
import { FormatError } from '../problems.js';
import { endsEarly, type Codec } from './codec.js';

const BLOCK_MODE = 0x80;
const WIDTH_MASK = 0x7f;
const MIN_WIDTH_BITS = 9;
const MAX_WIDTH_BITS = 16;
const CLEAR = 256;
const TABLE_SIZE = 2 ** MAX_WIDTH_BITS;
const GROUP_CODES = 8;
const OUTPUT_CHUNK_BYTES = 256 * 1024;

export const lzw: Codec = {
  name: 'Unix compress (.Z)',
  recognises: (head) => head[0] === 0x1f && head[1] === 0x9d,

  async *decode(input, warnings) {
    const header = await input.take(3);
    if (header.length < 3) return warnings.add(endsEarly(lzw));
    const maxWidthBits = header[2] & WIDTH_MASK;
    if (maxWidthBits < MIN_WIDTH_BITS || maxWidthBits > MAX_WIDTH_BITS) {
      throw corrupt(`expected codes of 9 to 16 bits, found ${maxWidthBits}`);
    }
    // ncompress 4.2 writes codes that overflow nine bits under `-b9`; they would decode to wrong text without an error.
    if (maxWidthBits === MIN_WIDTH_BITS) throw new FormatError('files made by compress -b9 cannot be read reliably');
    const decoder = new Decoder(maxWidthBits, (header[2] & BLOCK_MODE) !== 0);
    for (let ahead = await input.peek(MAX_WIDTH_BITS); ahead.length > 0; ahead = await input.peek(MAX_WIDTH_BITS)) {
      const { output, usedBytes } = decoder.decode(ahead, ahead.length < MAX_WIDTH_BITS);
      input.advance(usedBytes);
      yield output;
    }
    if (decoder.endedInsideCode) warnings.add(endsEarly(lzw));
  },
};

function corrupt(cause: string): FormatError {
  return new FormatError(`the ${lzw.name} data is corrupt: ${cause}`);
}

/**
 * compress writes codes in groups of eight, so a group has as many bytes as a code has bits. After a clear code, and
 * when codes grow wider, the rest of the group is padding.
 */
class Decoder {
  /** The only sign of truncation there is: a complete file ends in fewer than eight spare bits, all zero. */
  endedInsideCode = false;
  private readonly prefixes = new Uint16Array(TABLE_SIZE);
  private readonly suffixes = new Uint8Array(TABLE_SIZE);
  private readonly lengths = new Uint16Array(TABLE_SIZE).fill(1, 0, 256);
  private widthBits = MIN_WIDTH_BITS;
  private free: number;
  private previous = -1;
  private previousFirstByte = 0;

  constructor(
    private readonly maxWidthBits: number,
    private readonly blockMode: boolean,
  ) {
    this.free = blockMode ? CLEAR + 1 : CLEAR;
  }

  /** Decodes whole groups, and a partial one if the input is the last, until a chunk of output is full. */
  decode(input: Buffer, last: boolean): { output: Buffer; usedBytes: number } {
    const output = Buffer.allocUnsafe(OUTPUT_CHUNK_BYTES + GROUP_CODES * TABLE_SIZE);
    let written = 0;
    let at = 0;
    while (written < OUTPUT_CHUNK_BYTES && input.length - at >= (last ? 1 : this.widthBits)) {
      const width = this.widthBits;
      const end = Math.min(at + width, input.length);
      let bits = 0;
      let bitCount = 0;
      while (at < end) {
        bits |= input[at++] << bitCount;
        bitCount += 8;
        if (bitCount < width) continue;
        const code = bits & ((1 << width) - 1);
        bits >>>= width;
        bitCount -= width;
        if (code === CLEAR && this.blockMode) {
          this.widthBits = MIN_WIDTH_BITS;
          this.free = CLEAR + 1;
          this.previous = -1;
        } else {
          written = this.expand(code, output, written);
          if (this.free < 1 << width || width === this.maxWidthBits) continue;
          this.widthBits++;
        }
        at = end;
        bits = bitCount = 0;
      }
      this.endedInsideCode = bitCount >= 8 || bits !== 0;
    }
    return { output: output.subarray(0, written), usedBytes: at };
  }

  /** Writes a code's string at `start`, learns the next table entry, and returns where the string ends. */
  private expand(code: number, output: Buffer, start: number): number {
    const { prefixes, suffixes, lengths, previous, free } = this;
    const learns = previous >= 0 && free < 1 << this.maxWidthBits;
    if (code > free || (code === free && !learns)) throw corrupt(`code ${code} is used before it is defined`);
    if (learns) {
      prefixes[free] = previous;
      lengths[free] = lengths[previous] + 1;
      // Right if this very entry is the code at hand; otherwise replaced below.
      suffixes[free] = this.previousFirstByte;
    }
    const end = start + lengths[code];
    let link = code;
    for (let at = end - 1; at > start; at--) {
      output[at] = suffixes[link];
      link = prefixes[link];
    }
    output[start] = this.previousFirstByte = link;
    if (learns) suffixes[this.free++] = link;
    this.previous = code;
    return end;
  }
}
