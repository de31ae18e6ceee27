import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import { pack } from 'tar-stream';
import { openBytes } from '../../src/base/bytes/open.js';
import { Warnings } from '../../src/base/problems.js';
import { scratch } from './scratch.js';

const folder = scratch();
let files = 0;

export function saved(bytes) {
  const path = join(folder, `input${files++}`);
  writeFileSync(path, bytes);
  return path;
}

export async function collect(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return all;
}

export async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function opened(bytes, limits?) {
  const warnings = new Warnings();
  return { bytes: Buffer.concat(await collect(openBytes(saved(bytes), warnings, limits))), warnings: warnings.list() };
}

/** Standard output, whatever the exit status: gzip prints what it can of a cut file. */
export function run(command, args, input?) {
  const { stdout, error } = spawnSync(command, args, { input, maxBuffer: 2 ** 28 });
  if (error) throw error;
  return stdout;
}

export const bzipped = (bytes) => run('bzip2', ['-1'], bytes);
export const startsWith = (whole, part) => whole.subarray(0, part.length).equals(part);

/** Lines of numbers that compress about as well as observations do. */
export function text(lines, seed = 1) {
  const value = () => ((seed = (seed * 48271) % 2147483647) / 100).toFixed(3).padStart(16);
  return Buffer.from(Array.from({ length: lines }, (_, line) => `G${line % 32}${value()}${value()}\n`).join(''));
}

/** A slow .Z writer, since compress is seldom installed. The LZW tests check it against gzip's decoder. */
export function compressed(bytes, { maxBits = 16, blockMode = true, clearEvery = Infinity } = {}) {
  const output = [0x1f, 0x9d, maxBits | (blockMode ? 0x80 : 0)];
  const table = new Map();
  const first = blockMode ? 257 : 256;
  let [width, group, count] = [9, [], 0];
  const flush = (length) => {
    let bits = group.reduceRight((sum, code) => (sum << BigInt(width)) | BigInt(code), 0n);
    for (let i = 0; i < length; i++, bits >>= 8n) output.push(Number(bits & 255n));
    group = [];
  };
  const put = (code) => group.push(code) === 8 && flush(width);
  let prefix = bytes[0];
  for (const byte of bytes.subarray(1)) {
    const key = prefix * 256 + byte;
    if (table.has(key)) {
      prefix = table.get(key);
      continue;
    }
    put(prefix);
    if (first + table.size === 2 ** width && width < maxBits) {
      if (group.length > 0) flush(width);
      width++;
    }
    if (first + table.size < 2 ** maxBits) table.set(key, first + table.size);
    if (++count % clearEvery === 0) {
      put(256);
      if (group.length > 0) flush(width);
      table.clear();
      width = 9;
    }
    prefix = byte;
  }
  if (bytes.length > 0) put(prefix);
  flush(Math.ceil((group.length * width) / 8));
  return Buffer.from(output);
}

/** Entries are `[name, bytes, header fields]`. */
export async function tarred(entries) {
  const archive = pack();
  for (const [name, bytes, fields] of entries) archive.entry({ name, mtime: new Date(0), ...fields }, bytes);
  archive.finalize();
  return Buffer.concat(await collect(archive));
}

/** A zip as written to a pipe, with each member's sizes in a descriptor after it. */
export function streamedZip(members, stored = false) {
  const chunks = [];
  const archive = new Zip((_, chunk) => chunks.push(chunk));
  for (const [name, bytes] of Object.entries(members)) {
    const member = stored ? new ZipPassThrough(name) : new ZipDeflate(name);
    member.mtime = new Date(2020, 0, 1);
    archive.add(member);
    member.push(bytes, true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

export function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 0x10;
  return copy;
}
