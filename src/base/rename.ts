/** Every rename goes through here: Windows refuses one while a virus scanner, an indexer or a reader has the file open. */
import { renameSync, statSync } from 'node:fs';

const HELD_OPEN = ['EPERM', 'EBUSY', ...(process.platform === 'win32' ? ['EACCES'] : [])];
const PAUSES_MS = [5, 10, 20, 50, 100, 200, 400, 800, 1500, 2000];

/** A folder in the way fails at once, as EEXIST where Windows says EPERM. */
export function renamePatiently(from: string, to: string): void {
  for (const pauseMs of PAUSES_MS) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!HELD_OPEN.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
    if (statSync(to, { throwIfNoEntry: false })?.isDirectory()) {
      throw Object.assign(new Error(`${from} cannot be renamed: ${to} exists.`), { code: 'EEXIST' });
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
  }
  renameSync(from, to);
}
