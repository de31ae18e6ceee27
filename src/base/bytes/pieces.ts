/** Re-cuts a stream of chunks into what parsers take: whole lines, the head, or everything. */
import { formatBytes, LimitError, LIMITS, type Limits } from '../limits.js';
import { ByteReader } from './reader.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LINE_ENDING_SAMPLE_BYTES = 16 * 1024;

/** Every piece but the last ends with a line feed. Only a line that spans two chunks is copied. */
export async function* linePieces(
  chunks: AsyncIterable<Uint8Array>,
  limits: Limits = LIMITS,
): AsyncGenerator<Uint8Array> {
  const input = new ByteReader(chunks);
  try {
    const convert = endsLinesWithReturns(await input.peek(LINE_ENDING_SAMPLE_BYTES));
    let begun: Buffer[] = [];
    let begunBytes = 0;
    let offset = 0;
    for await (const chunk of convert ? returnsToLineFeeds(input.chunks()) : input.chunks()) {
      const end = endOfLastLine(chunk, begunBytes, offset, limits.lineBytes);
      if (end > 0) {
        const start = begunBytes > 0 ? chunk.indexOf(LINE_FEED) + 1 : 0;
        if (start > 0) yield Buffer.concat([...begun, chunk.subarray(0, start)]);
        if (end > start) yield chunk.subarray(start, end);
        begun = [];
        begunBytes = 0;
      }
      begun.push(chunk.subarray(end));
      begunBytes += chunk.length - end;
      offset += chunk.length;
    }
    if (begunBytes > 0) yield Buffer.concat(begun);
  } finally {
    await input.close();
  }
}

/** The index after the chunk's last line feed, or 0. Checks line lengths in strides of the limit, not line by line. */
function endOfLastLine(chunk: Buffer, begunBytes: number, offset: number, lineBytes: number): number {
  let start = -begunBytes;
  while (chunk.length - start > lineBytes) {
    const lineFeed = chunk.lastIndexOf(LINE_FEED, start + lineBytes);
    if (lineFeed < Math.max(start, 0)) {
      // Counting lines would slow every good file, so only the first is known by number.
      const reason = `is longer than ${formatBytes(lineBytes)}, the limit on line length`;
      if (offset + start === 0) throw new LimitError(`the line ${reason}`, 1);
      throw new LimitError(`the line at byte ${offset + start} ${reason}`);
    }
    start = lineFeed + 1;
  }
  return chunk.lastIndexOf(LINE_FEED) + 1;
}

/** Classic Mac OS text. A stray CR in a comment is not that, nor the CR CR LF left by a second conversion to DOS. */
function endsLinesWithReturns(head: Buffer): boolean {
  const sample = head.subarray(0, LINE_ENDING_SAMPLE_BYTES);
  if (!sample.includes(CARRIAGE_RETURN)) return false;
  const endings: string[] = sample.toString('latin1').match(/[\r\n]+/g) ?? [];
  const withLineFeed = endings.filter((ending) => ending.includes('\n')).length;
  return endings.length - withLineFeed > withLineFeed;
}

/** A CR LF among the lone CRs stays one line ending: an added empty line would shift a RINEX 2 record. */
async function* returnsToLineFeeds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let previous = 0;
  for await (const chunk of chunks) {
    const output = Buffer.allocUnsafe(chunk.length);
    let written = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === CARRIAGE_RETURN) output[written++] = LINE_FEED;
      else if (byte !== LINE_FEED || previous !== CARRIAGE_RETURN) output[written++] = byte;
      previous = byte;
    }
    yield output.subarray(0, written);
  }
}

/** The first `bytes`, or all there is. Closes the source. */
export async function readHead(chunks: AsyncIterable<Uint8Array>, bytes: number): Promise<Uint8Array> {
  const input = new ByteReader(chunks);
  try {
    // A copy, so that keeping a head does not keep the larger chunk it came from.
    return Buffer.from(await input.take(bytes));
  } finally {
    await input.close();
  }
}

export async function readWhole(chunks: AsyncIterable<Uint8Array>, limits: Limits = LIMITS): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let totalBytes = 0;
  for await (const chunk of chunks) {
    totalBytes += chunk.length;
    if (totalBytes > limits.wholeFileBytes) {
      throw new LimitError(`is larger than ${formatBytes(limits.wholeFileBytes)}, the limit on a file read whole`);
    }
    parts.push(chunk);
  }
  return Buffer.concat(parts, totalBytes);
}
