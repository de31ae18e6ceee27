import { lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../../src/base/limits.js';
import { isArchive, unpack } from '../../../src/ingest/containers/archives.js';
import {
  bzipped,
  compressed,
  flipped,
  run,
  saved,
  startsWith,
  streamedZip,
  tarred,
  text,
} from '../../support/containers.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { BZIP2_METHOD, ENCRYPTED, PIPED_ZIP64, SAMPLE, ZIP64 } from './info-zip.js';

const [a, b, c] = [text(20, 1), text(30, 2), text(10, 3)];
const zipped = (members, level = 6) => Buffer.from(zipSync(members, { level, mtime: new Date(2020, 0, 1) }));

/** Also checks that the spool holds the members and nothing else. */
async function unpacked(bytes, limits?) {
  const spool = scratch();
  const { members, problems } = await unpack(saved(bytes), spool, limits);
  expect(readdirSync(spool).sort()).toEqual(members.map(({ path }) => basename(path)).sort());
  return { files: Object.fromEntries(members.map(({ name, path }) => [name, readFileSync(path)])), problems };
}

const expectFiles = async (bytes, files) => expect(await unpacked(bytes)).toEqual({ files, problems: [] });
const problem = (name, reason) => ({ name, reason: expect.stringMatching(reason) });

describe('tar', () => {
  it.each(['v7', 'ustar', 'gnu', 'pax'])('reads the %s format', async (format) => {
    const folder = scratch();
    const name = format === 'gnu' || format === 'pax' ? 'n'.repeat(150) : 'short';
    writeFileSync(join(folder, name), a);
    const archive = run('tar', [`--format=${format === 'gnu' ? 'gnutar' : format}`, '-cf', '-', '-C', folder, '.']);
    // bsdtar and GNU tar name the GNU format differently.
    const bytes = archive.length > 0 ? archive : run('tar', ['--format=gnu', '-cf', '-', '-C', folder, '.']);
    expect(isArchive(bytes.subarray(0, 512))).toBe(true);
    await expectFiles(bytes, { [name]: a });
  });

  it('reads tars joined end to end, and names split over two fields', async () => {
    const name = `${'d'.repeat(90)}/${'n'.repeat(90)}`;
    await expectFiles(Buffer.concat([await tarred([['a', a]]), await tarred([[name, b]])]), { a, [name]: b });
  });

  it('reports a damaged header and finds the next', async () => {
    const { files, problems } = await unpacked(flipped(await tarred(Object.entries({ a, b, c })), 1536));
    expect(files).toEqual({ a, c });
    expect(problems).toEqual([problem(expect.any(String), /header at byte 1536 is damaged/)]);
  });

  it('keeps nothing from under a failed checksum', async () => {
    const corrupt = flipped(gzipSync(await tarred(Object.entries({ a, b }))), -6);
    const spool = scratch();
    await expect(unpack(saved(corrupt), spool)).rejects.toThrow(/checksum/);
    expect(readdirSync(spool)).toEqual([]);
    expect(await unpacked(zipped({ corrupt, c }))).toEqual({
      files: { c },
      problems: [problem('corrupt', /checksum/)],
    });
  });
});

describe('zip', () => {
  it('reads zip64, descriptors, bzip2 members and empty archives', async () => {
    await expectFiles(ZIP64, { 'a.txt': SAMPLE });
    await expectFiles(PIPED_ZIP64, { '-': SAMPLE });
    await expectFiles(BZIP2_METHOD, { 'b.txt': Buffer.concat(Array(4).fill(SAMPLE)) });
    await expectFiles(streamedZip({ a, b }), { a, b });
    await expectFiles(zipped({}), {});
  });

  it('recovers zip64 members without the directory', async () => {
    for (const bytes of [ZIP64, PIPED_ZIP64]) {
      const { files, problems } = await unpacked(bytes.subarray(0, -30));
      expect([Object.values(files), problems.length]).toEqual([[SAMPLE], 1]);
    }
  });

  it('names why a member is left out', async () => {
    expect(await unpacked(ENCRYPTED)).toEqual({ files: {}, problems: [problem('a.txt', /encrypted/)] });
    for (const level of [0, 6]) {
      expect(await unpacked(flipped(zipped({ a, b }, level), 200))).toEqual({
        files: { b },
        problems: [problem('a', /corrupt/)],
      });
    }
    const other = zipped({ a, b });
    other[8] = other[other.indexOf('PK\x01\x02') + 10] = 9;
    expect(await unpacked(other)).toEqual({ files: { b }, problems: [problem('a', /Deflate64/)] });
  });

  it('does not take a member that lost its middle for one cut short', async () => {
    for (const whole of [zipped({ b }, 0), streamedZip({ b }, true)]) {
      expect((await unpacked(Buffer.concat([whole.subarray(0, 100), whole.subarray(600)]))).files).toEqual({});
    }
  });

  it('tells a stored zip from the one around it, even when that is cut', async () => {
    const whole = streamedZip({ inner: streamedZip({ a, b }, true), c }, true);
    await expectFiles(whole, { 'inner/a': a, 'inner/b': b, c });
    const { files } = await unpacked(whole.subarray(0, whole.indexOf(c) + 50));
    expect(files).toEqual({ 'inner/a': a, 'inner/b': b, c: c.subarray(0, 50) });
  });
});

describe('unpack', () => {
  it('opens nested and compressed archives, and leaves compressed members as they are', async () => {
    const tar = await tarred([
      ['day/a.gz', gzipSync(a)],
      ['b.zip.gz', gzipSync(zipped({ b }))],
    ]);
    for (const wrap of [gzipSync, compressed, bzipped]) {
      await expectFiles(wrap(zipped({ 'in.tar': wrap(tar), c })), {
        'in.tar/day/a.gz': gzipSync(a),
        'in.tar/b.zip.gz/b': b,
        c,
      });
    }
  });

  it('drops folders and Finder metadata', async () => {
    await expectFiles(zipped({ d: { a, '._a': b }, __MACOSX: { d: { x: b } }, '._c': c }), { 'd/a': a });
  });

  it.each([
    ['tar', () => tarred(Object.entries({ a, b, c })), 512],
    ['tar.gz', async () => gzipSync(await tarred(Object.entries({ a, b, c }))), 200],
    ['zip', () => zipped({ a, b, c }), 4],
    ['stored zip', () => zipped({ a, b, c }, 0), 4],
    ['streamed zip', () => streamedZip({ a, b, c }), 4],
    ['streamed stored zip', () => streamedZip({ a, b, c }, true), 4],
  ])('keeps ever more of a %s cut ever later, and reports it', async (kind, make, firstCut) => {
    const whole = await make();
    const lastCut = whole.length - (kind === 'tar' ? 513 : 1);
    const descriptor = whole.indexOf('PK\x07\x08');
    const cuts = Array.from({ length: 25 }, (_, i) => Math.round(firstCut + (i * (lastCut - firstCut)) / 24));
    if (descriptor > 0) cuts.push(...[0, 1, 3, 4, 15, 16, 17].map((bytes) => descriptor + bytes));
    let kept = Buffer.alloc(0);
    for (const cut of cuts.sort((x, y) => x - y)) {
      const { files, problems } = await unpacked(whole.subarray(0, cut));
      const now = Buffer.concat(Object.values(files));
      expect(startsWith(Buffer.concat([a, b, c]), now) && startsWith(now, kept), `cut at ${cut}`).toBe(true);
      expect(problems.length).toBeGreaterThan(0);
      for (const [name, bytes] of Object.entries(files)) {
        if (bytes.length < { a, b, c }[name].length) expect(problems).toContainEqual(problem(name, /ends inside/));
      }
      kept = now;
    }
    expect(kept.length).toBe(a.length + b.length + c.length);
  });

  it('writes only numbered regular files, all inside the spool', async () => {
    const outside = scratch();
    const spool = join(outside, 'spool');
    const names = { '../up': a, [join(outside, 'absolute')]: b, 'link/through': c };
    const links = ['symlink', 'link', 'character-device'].map((type) => [
      'link',
      undefined,
      { type, linkname: outside },
    ]);
    const zipLink = [Buffer.from(outside), { os: 3, attrs: 0o120777 << 16 }];
    for (const archive of [await tarred([...links, ...Object.entries(names)]), zipped({ link: zipLink, ...names })]) {
      expect((await unpack(saved(archive), spool)).members.map(({ name }) => name)).toEqual(Object.keys(names));
    }
    expect(readdirSync(outside)).toEqual(['spool']);
    expect(readdirSync(spool).map((name) => /^\d+$/.test(name) && lstatSync(join(spool, name)).isFile())).toEqual(
      Array(6).fill(true),
    );
  });

  it.each([
    [{ nesting: 1 }, /more than 1 deep, the limit on nesting/],
    [{ archiveMembers: 3 }, /more than 3 members/],
    [{ archiveBytes: 2000 }, /more than 2000 bytes, the limit on an archive/],
  ])('refuses an archive over %o and leaves nothing', async (limit, message) => {
    const spool = scratch();
    const path = saved(zipped({ a, inner: zipped({ b, c }) }));
    await expect(unpack(path, spool, { ...LIMITS, ...limit })).rejects.toThrow(message);
    expect(readdirSync(spool)).toEqual([]);
  });

  it('refuses small archives that multiply when nested', async () => {
    const inner = zipped({ zeros: Buffer.alloc(4e6) });
    const bomb = zipped(Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`${i}.zip`, inner])));
    await expect(unpacked(bomb)).rejects.toThrow(/limit on expansion/);
  });

  it('does not take other files for archives', async () => {
    expect([a, Buffer.alloc(1024), Buffer.alloc(1024, '0'), Buffer.alloc(0)].some(isArchive)).toBe(false);
    await expect(unpacked(a)).rejects.toThrow(/neither a zip nor a tar/);
  });
});

describeCorpus('real archives', () => {
  it('sample.crx.zip holds its plain file', async () => {
    const plain = corpus('formats/obs/hatanaka/sample.crx');
    await expectFiles(readFileSync(`${plain}.zip`), { 'sample.crx': readFileSync(plain) });
  });

  it('unpacks a year of flare lists as tar does', async () => {
    const path = corpus('reference/flares/2017_events.tar.gz');
    const { files, problems } = await unpacked(readFileSync(path));
    expect(problems).toEqual([]);
    expect(Buffer.concat(Object.values(files)).equals(run('tar', ['-xzOf', path]))).toBe(true);
  });
});
