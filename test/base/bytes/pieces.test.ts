import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { linePieces, readHead, readWhole } from '../../../src/base/bytes/pieces.js';
import { LIMITS } from '../../../src/base/limits.js';
import { collect, inChunks, text } from '../../support/containers.js';

const pieces = (content, size, limits?) => collect(linePieces(inChunks(Buffer.from(content), size), limits));
const joined = async (content, size) => Buffer.concat(await pieces(content, size)).toString();

describe('linePieces', () => {
  it('cuts at line feeds, loses nothing, and refuses exactly the lines over the limit', async () => {
    // Enough short lines to get past the sample of line endings, which is read as one chunk.
    const lead = 'x\n'.repeat(8200);
    const lengths = fc.array(fc.integer({ min: 0, max: 22 }), { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(lengths, fc.integer({ min: 5, max: 90 }), async (widths, size) => {
      const content = lead + widths.map((width) => 'y'.repeat(width)).join('\n');
      const result = pieces(content, size, { ...LIMITS, lineBytes: 20 });
      if (widths.some((width) => width > 20)) {
        await expect(result).rejects.toThrow(`byte ${content.indexOf('y'.repeat(21))} is longer than 20 bytes`);
        return;
      }
      expect(Buffer.concat(await result).toString()).toBe(content);
      expect((await result).slice(0, -1).every((piece) => piece.at(-1) === 0x0a)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });

  it('gives the line number of an over-long first line', async () => {
    await expect(pieces(Buffer.alloc(2 ** 21), 2 ** 16)).rejects.toThrow(/^line 1: .*1 MiB, the limit on line length/);
  });

  it('turns lone carriage returns into line feeds', async () => {
    const content = `${text(1000)}\n\n`;
    expect(await joined(content.replaceAll('\n', '\r'), 999)).toBe(content);
    expect(await joined('a\rb\r\rc\r\n', 1)).toBe('a\nb\n\nc\n');
  });

  it.each(['a\r\nb\r\n', 'a\r\r\nb\r\r\n', 'a\rb\nc\nd\n', ''])('leaves %j as it is', async (content) => {
    expect(await joined(content, 2)).toBe(content);
  });
});

describe('readHead and readWhole', () => {
  const content = text(10);

  it('takes the head and closes the source', async () => {
    const source = inChunks(content, 7);
    expect(await readHead(source, 20)).toEqual(content.subarray(0, 20));
    expect((await source.next()).done).toBe(true);
    expect(await readHead(inChunks(content, 7), 9999)).toEqual(content);
  });

  it('reads everything up to the limit', async () => {
    expect(await readWhole(inChunks(content, 7), { ...LIMITS, wholeFileBytes: content.length })).toEqual(content);
    await expect(readWhole(inChunks(content, 7), { ...LIMITS, wholeFileBytes: 99 })).rejects.toThrow(
      /99 bytes, the limit/,
    );
  });
});
