/** File operations that leave either the old state or the new one, whenever the process dies. */
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { renamePatiently } from '../base/rename.js';
import { damageError } from './damage.js';

export const CANNOT_WRITE = ['EACCES', 'EROFS', 'EPERM', 'ENOSPC', 'EDQUOT'];

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

/** Runs `action`, giving undefined if it fails with one of `codes`. */
export function unless<T>(codes: string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}

/** What Finder and Explorer leave in any folder they have shown or copied. */
const LITTER = /^(\._.*|\.DS_Store|Thumbs\.db|desktop\.ini)$/i;

const allNames = (path: string): string[] => unless(['ENOENT', 'ENOTDIR'], () => fs.readdirSync(path)) ?? [];

/** Sorted, without hidden files and litter. */
export function listFolder(path: string): string[] {
  return allNames(path)
    .filter((name) => !name.startsWith('.') && !LITTER.test(name))
    .sort();
}

/** Returns whether the folder is gone. A file that a rival has just put there keeps it. */
export function removeIfEmpty(folder: string): boolean {
  const names = allNames(folder);
  if (!names.every((name) => LITTER.test(name))) return false;
  for (const name of names) fs.rmSync(join(folder, name), { force: true });
  unless(['ENOENT', 'ENOTEMPTY', 'EEXIST'], () => fs.rmdirSync(folder));
  return !fs.existsSync(folder);
}

/** Every file under a folder. */
export function listFiles(folder: string): string[] {
  return listFolder(folder).flatMap((name) => {
    const path = join(folder, name);
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? path : listFiles(path);
  });
}

/** Also removes the folders that this empties, below those of the lake's `root` and of its `_state`. */
export function removeFile(root: string, path: string): void {
  fs.rmSync(path, { force: true, maxRetries: 5, recursive: true });
  const isKept = (folder: string): boolean => [root, join(root, '_state')].includes(dirname(folder)) || folder === root;
  for (let folder = dirname(path); !isKept(folder) && removeIfEmpty(folder);) folder = dirname(folder);
}

export function isWritable(path: string): boolean {
  return unless([...CANNOT_WRITE, 'ENOENT'], () => (fs.accessSync(path, fs.constants.W_OK), true)) ?? false;
}

export function readText(path: string): string | undefined {
  return unless(['ENOENT'], () => fs.readFileSync(path, 'utf8'));
}

export function readJson<T>(path: string): T | undefined {
  return parseJson<T>(path, readText(path));
}

export function parseJson<T>(path: string, text: string | undefined): T | undefined {
  try {
    return text === undefined ? undefined : (JSON.parse(text) as T);
  } catch (cause) {
    throw damageError(path, 'expected JSON', cause);
  }
}

export function flushToDisk(path: string): void {
  const descriptor = fs.openSync(path, 'r+');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function moveInto(from: string, to: string): void {
  const move = (): true => {
    fs.mkdirSync(dirname(to), { recursive: true });
    renamePatiently(from, to);
    return true;
  };
  // A rival may remove the empty folder just as it is made.
  if (!unless(['ENOENT'], move)) move();
}

function withDraft(path: string, value: unknown, publish: (draft: string) => void): void {
  const draft = `${dirname(path)}/.${randomUUID()}.draft`;
  fs.mkdirSync(dirname(path), { recursive: true });
  try {
    fs.writeFileSync(draft, `${JSON.stringify(value)}\n`);
    flushToDisk(draft);
    publish(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

export function replaceJson(path: string, value: unknown): void {
  withDraft(path, value, (draft) => renamePatiently(draft, path));
}

/** Writes `value` unless the file exists, and returns what the file holds: of several racing writers, one wins. */
export function claimJson<T>(path: string, value: T): T {
  const existing = readJson<T>(path);
  if (existing !== undefined) return existing;
  withDraft(path, value, (draft) => {
    try {
      fs.linkSync(draft, path);
    } catch (error) {
      // exFAT and some network shares have no hard links.
      if (!hasCode(error, 'EEXIST') && !fs.existsSync(path)) renamePatiently(draft, path);
    }
  });
  return readJson<T>(path)!;
}

/** 64 bits of SHA-256 over text and typed arrays, as hexadecimal. */
export function shortHash(parts: Iterable<string | NodeJS.ArrayBufferView>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\n');
  return hash.digest('hex').slice(0, 16);
}

export async function fileSha256(path: string): Promise<string> {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(512 * 1024);
  const file = await fs.promises.open(path);
  try {
    for (let read; (read = (await file.read(buffer)).bytesRead) > 0;) hash.update(buffer.subarray(0, read));
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

/** For downloads, and for what a lake that cannot be written would keep. */
export function userCacheFolder(given?: string): string {
  const { SLIPSCOPE_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(given || SLIPSCOPE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'slipscope'));
}
