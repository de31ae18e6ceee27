import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FormatError } from '../../../src/base/problems.js';
import { unpack } from '../../../src/ingest/containers/archives.js';
import { bzipped, compressed, opened, saved, streamedZip, tarred, text } from '../../support/containers.js';
import { scratch } from '../../support/scratch.js';
import { PIPED_ZIP64, SAMPLE, ZIP64 } from './info-zip.js';

const plain = text(20);

/** Reads copies with a few bytes changed, half of them also cut short. Only a FormatError may come of it. */
async function withDamage(whole, read) {
  const position = fc.noBias(fc.nat(whole.length - 1));
  const changes = fc.array(fc.tuple(position, fc.nat(255)), { maxLength: 3 });
  const property = fc.asyncProperty(changes, fc.option(position, { freq: 2 }), async (edits, cut) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of edits) bytes[at] = value;
    try {
      await read(bytes.subarray(0, cut ?? bytes.length));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 100, timeout: 20_000 });
}

it.each([
  ['gzip', gzipSync],
  ['bzip2', bzipped],
])('damaged %s is never wrong in silence', async (_, wrap) => {
  await withDamage(wrap(plain), async (input) => {
    const { bytes, warnings } = await opened(input);
    // With its magic number gone, a file is passed on as it is.
    expect(warnings.length > 0 || bytes.equals(plain) || bytes.equals(input)).toBe(true);
  });
});

it.each([
  ['.Z', () => compressed(plain, { clearEvery: 100 })],
  ['.Z.gz', () => gzipSync(compressed(plain))],
  ['UTF-16', () => Buffer.from(`\ufeff${plain}`, 'utf16le')],
])('damaged %s is read or refused', (_, make) => withDamage(make(), opened));

it.each([
  ['zip64', ZIP64],
  ['piped zip64', PIPED_ZIP64],
  ['streamed zip', streamedZip({ a: SAMPLE })],
])('damaged %s is never wrong in silence', async (_, whole) => {
  const spool = scratch();
  await withDamage(whole, async (input) => {
    const { members, problems } = await unpack(saved(input), spool);
    if (problems.length === 0) expect(members.map(({ path }) => readFileSync(path))).toEqual([SAMPLE]);
  });
});

it('a damaged tar is read or refused', async () => {
  const spool = scratch();
  const whole = await tarred([
    ['n'.repeat(120), plain],
    ['inner.zip', ZIP64],
  ]);
  await withDamage(whole, (input) => unpack(saved(input), spool));
});
