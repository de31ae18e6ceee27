import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { bzip2 } from '../../../src/base/bytes/bzip2.js';
import { gzip } from '../../../src/base/bytes/gzip.js';
import { lzw } from '../../../src/base/bytes/lzw.js';
import { openBytes } from '../../../src/base/bytes/open.js';
import { readHead } from '../../../src/base/bytes/pieces.js';
import { ByteReader } from '../../../src/base/bytes/reader.js';
import { LIMITS } from '../../../src/base/limits.js';
import { Warnings } from '../../../src/base/problems.js';
import {
  bzipped,
  collect,
  compressed,
  flipped,
  inChunks,
  opened,
  run,
  saved,
  startsWith,
  text,
} from '../../support/containers.js';
import { corpus, corpusFiles, describeCorpus } from '../../support/corpus.js';

const small = text(40);
const large = text(8000);

async function expectClean(input, plain) {
  const { bytes, warnings } = await opened(input);
  expect(warnings).toEqual([]);
  expect(bytes.equals(plain)).toBe(true);
}

describe.each([
  ['gzip', gzipSync, gzip],
  ['.Z', compressed, lzw],
  ['bzip2', bzipped, bzip2],
])('%s', (_, wrap, codec) => {
  it('gives back the content, even if empty', async () => {
    for (const plain of [large, Buffer.alloc(0)]) await expectClean(wrap(plain), plain);
  });

  it('does not depend on where chunks end', async () => {
    for (const size of [1, 7, wrap(small).length - 8]) {
      const chunks = await collect(codec.decode(new ByteReader(inChunks(wrap(small), size)), new Warnings()));
      expect(Buffer.concat(chunks).equals(small)).toBe(true);
    }
  });

  it('stops at the limit on decompressed size, and not before', async () => {
    await opened(wrap(small), { ...LIMITS, decompressedBytes: small.length });
    await expect(opened(wrap(small), { ...LIMITS, decompressedBytes: 999 })).rejects.toThrow(/999 bytes, the limit/);
  });
});

describe.each([
  ['gzip', gzipSync, -6],
  ['bzip2', bzipped, 11],
])('%s streams', (name, wrap, checksumAt) => {
  it('joins several, and passes over zero padding', async () => {
    const parts = [wrap(small), wrap(Buffer.alloc(0)), Buffer.alloc(3), wrap(small), Buffer.alloc(70_000)];
    await expectClean(Buffer.concat(parts), Buffer.concat([small, small]));
  });

  it('warns of other bytes after the end', async () => {
    expect(await opened(Buffer.concat([wrap(small), Buffer.from('<html>')]))).toEqual({
      bytes: small,
      warnings: [`ignored 6 bytes after the end of the ${name} data`],
    });
  });

  it('refuses a wrong checksum, also in an outer layer', async () => {
    await expect(opened(flipped(wrap(small), checksumAt))).rejects.toThrow(/checksum/);
    await expect(opened(flipped(wrap(gzipSync(small)), checksumAt))).rejects.toThrow(/checksum/);
  });

  it('refuses a download whose second half is still zeros', async () => {
    for (const lines of [3000, 3001, 3002, 3003]) {
      const whole = wrap(text(lines));
      await expect(opened(whole.fill(0, whole.length >> 1))).rejects.toThrow(/corrupt/);
    }
  });
});

describe('a file cut short', () => {
  it('gives every byte of gzip that can be decoded', async () => {
    const whole = gzipSync(large);
    const cuts = Array.from({ length: 12 }, (_, i) => [2 + i, whole.length - 1 - i, 8192 * (i + 1)]).flat();
    for (const cut of cuts.filter((at) => at < whole.length)) {
      const { bytes, warnings } = await opened(whole.subarray(0, cut));
      expect(bytes.equals(gunzipSync(whole.subarray(0, cut), { finishFlush: constants.Z_SYNC_FLUSH }))).toBe(true);
      expect(warnings).toEqual([expect.stringMatching(/gzip data ends early/)]);
    }
  });

  it('gives the complete blocks of bzip2', async () => {
    const whole = bzipped(large);
    const blocks = [];
    for (const cut of [4, 9, 500, whole.length >> 1, whole.length - 1]) {
      const { bytes, warnings } = await opened(whole.subarray(0, cut));
      expect(startsWith(large, bytes)).toBe(true);
      expect(warnings).toEqual([expect.stringMatching(/bzip2 data ends early/)]);
      blocks.push(bytes.length === large.length ? 'all' : Math.round(bytes.length / 100_000));
    }
    expect(blocks).toEqual([0, 0, 0, 1, 'all']);
  });

  it('gives what gzip makes of a .Z, with a warning unless the cut falls between codes', async () => {
    const whole = compressed(large);
    // The last codes are 16 bits wide, so every other cut splits one.
    for (let missing = 1; missing <= 12; missing++) {
      const cut = whole.subarray(0, -missing);
      const { bytes, warnings } = await opened(cut);
      expect(bytes.equals(run('gzip', ['-dc'], cut))).toBe(true);
      expect(warnings).toHaveLength(missing % 2);
    }
  });
});

describe('.Z variants', () => {
  it.each([{}, { maxBits: 12 }, { blockMode: false }, { clearEvery: 301 }, { maxBits: 10, clearEvery: 2003 }])(
    'reads %o as gzip does',
    async (options) => {
      const plain = Buffer.concat([text(1000), Buffer.alloc(5000, ' ')]);
      const input = compressed(plain, options);
      expect(run('gzip', ['-dc'], input).equals(plain)).toBe(true);
      await expectClean(input, plain);
    },
  );

  it('refuses a limit of nine bits, which writers get wrong', async () => {
    await expect(opened(compressed(small, { maxBits: 9 }))).rejects.toThrow(/compress -b9/);
  });

  it('refuses an undefined code and an impossible width', async () => {
    await expect(opened(Buffer.from('1f9d9041fe03', 'hex'))).rejects.toThrow(/code 511 is used before/);
    await expect(opened(Buffer.from('1f9d914100', 'hex'))).rejects.toThrow(/9 to 16 bits, found 17/);
  });
});

describe('openBytes', () => {
  it('reads the optional fields of a gzip header', async () => {
    const header = Buffer.from('\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0\0\0name\0comment\0cc', 'latin1');
    await expectClean(Buffer.concat([header, gzipSync(small).subarray(10)]), small);
  });

  it('peels a stack of layers up to the limit on nesting', async () => {
    const stack = gzipSync(bzipped(compressed(small)));
    expect((await opened(stack, { ...LIMITS, nesting: 3 })).bytes).toEqual(small);
    await expect(opened(stack, { ...LIMITS, nesting: 2 })).rejects.toThrow(/2 layers.*limit on nesting/);
  });

  it.each(['\0', '\n', `${' '.repeat(80)}\n`])('refuses 2 GB of %j within the first 5%%', async (fill) => {
    const bomb = Buffer.concat(Array(500).fill(gzipSync(Buffer.alloc(4e6, fill))));
    let deliveredBytes = 0;
    const read = async () => {
      for await (const chunk of openBytes(saved(gzipSync(bomb)), new Warnings())) deliveredBytes += chunk.length;
    };
    await expect(read()).rejects.toThrow(/limit on expansion/);
    expect(deliveredBytes).toBeLessThan(1e8);
  });

  it.runIf(existsSync('/proc/self/fd'))('closes the file when the reader stops early', async () => {
    const path = saved(gzipSync(gzipSync(large)));
    const before = readdirSync('/proc/self/fd').length;
    for (let i = 0; i < 30; i++) await readHead(openBytes(path, new Warnings()), 100);
    expect(readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before);
  });

  it.each(['', '\ufeff'])('gives UTF-8 for every encoding with the mark %j', async (mark) => {
    const content = `${text(10)}Troms\u00f8 \u041c\u043e\u0441\u043a\u0432\u0430 \u{1f6f0}\r\n`.repeat(200);
    const little = Buffer.from(mark + content, 'utf16le');
    for (const input of [little, Buffer.from(little).swap16(), gzipSync(little), Buffer.from(mark + content)]) {
      await expectClean(input, Buffer.from(content));
    }
    expect((await opened(little.subarray(0, -1))).warnings).toEqual([expect.stringMatching(/middle of a character/)]);
  });

  it('leaves other bytes alone', async () => {
    const binary = gzipSync(large).subarray(10, 2000);
    const marked = Buffer.concat([Buffer.from([0xff, 0xfe]), binary]);
    for (const input of [binary, marked, Buffer.alloc(600), Buffer.from('BZh9 Troms\xf8', 'latin1'), Buffer.alloc(0)]) {
      await expectClean(input, input);
    }
  });
});

describeCorpus('real compressed files', () => {
  it.each(['gz', 'Z', 'bz2'])('sample.crx.%s equals its plain file', async (extension) => {
    const plain = corpus('formats/obs/hatanaka/sample.crx');
    await expectClean(readFileSync(`${plain}.${extension}`), readFileSync(plain));
  });

  it('reads every .Z as gzip does', async () => {
    const inputs = corpusFiles('')
      .filter(({ name }) => name.endsWith('.Z'))
      .map(({ path }) => readFileSync(path));
    expect(inputs.length).toBeGreaterThan(20);
    for (const input of inputs) await expectClean(input, run('gzip', ['-dcf'], input));
  });

  it('reads a .bz2 of several blocks as bzip2 does', async () => {
    const input = readFileSync(corpus('reference/flares/g15_xrs_1m_20170901_20170930.csv.bz2'));
    await expectClean(input, run('bzip2', ['-dc'], input));
  });
});
