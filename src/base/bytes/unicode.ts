/** Undoes what Windows editors and PowerShell redirection do to a text file. */
import type { Warnings } from '../problems.js';
import { ByteReader } from './reader.js';

const SAMPLE_BYTES = 512;
const UTF8_BOM = Buffer.from([0xef, 0xbb, 0xbf]);
const BOM = 0xfeff;
const MIN_UNITS_WITHOUT_BOM = 4;
/** Tab, line feed, form feed, carriage return, and the end-of-file mark of DOS. */
const TEXT_CONTROLS = new Set([0x09, 0x0a, 0x0c, 0x0d, 0x1a]);

/** Converts UTF-16 to UTF-8 and drops a byte order mark. Anything else passes unchanged. */
export async function* plainText(chunks: AsyncIterable<Uint8Array>, warnings: Warnings): AsyncGenerator<Uint8Array> {
  const input = new ByteReader(chunks);
  try {
    const head = await input.peek(SAMPLE_BYTES);
    const encoding = utf16Of(head);
    if (!encoding) {
      if (UTF8_BOM.equals(head.subarray(0, UTF8_BOM.length))) input.advance(UTF8_BOM.length);
      yield* input.chunks();
      return;
    }
    const decoder = new TextDecoder(encoding);
    for await (const chunk of input.chunks()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    if (decoder.decode() !== '') warnings.add('the UTF-16 text ends in the middle of a character');
  } finally {
    await input.close();
  }
}

/** A small file's text, from UTF-8 or UTF-16. */
export function decodeText(bytes: Buffer): string {
  return new TextDecoder(utf16Of(bytes) ?? 'utf-8').decode(bytes);
}

function utf16Of(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  return (['utf-16le', 'utf-16be'] as const).find((each) => readsAsText(bytes.subarray(0, SAMPLE_BYTES), each));
}

/** A byte order mark alone is not proof: a receiver's binary log can start with any two bytes. */
function readsAsText(head: Buffer, encoding: 'utf-16le' | 'utf-16be'): boolean {
  const units: number[] = [];
  for (let at = 0; at + 1 < head.length; at += 2) {
    units.push(encoding === 'utf-16le' ? head.readUInt16LE(at) : head.readUInt16BE(at));
  }
  if (units.some((unit) => unit < 0x20 && !TEXT_CONTROLS.has(unit))) return false;
  const asciiUnits = units.filter((unit) => unit < 0x80).length;
  if (units[0] === BOM) return asciiUnits >= (units.length - 1) / 4;
  return units.length >= MIN_UNITS_WITHOUT_BOM && asciiUnits >= 0.75 * units.length;
}
