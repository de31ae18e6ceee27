/**
 * Answers that took long are kept in the lake until anything in it changes. Every change adds or replaces a file in a
 * day's folder, and so moves that folder's modification time; those times are the lake's fingerprint.
 */
import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT, VERSION } from '../../base/package-root.js';
import { listPending } from '../../lake/commit.js';
import { listFolder, replaceJson, shortHash, unless } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import { PRODUCT_TABLES } from '../../lake/tables.js';

const WORTH_KEEPING_MS = 200;
/** A change within a file system's time resolution of the last one might not show. */
const SETTLED_MS = 2500;
const MAX_KEPT = 500;
const CANNOT_WRITE = ['EACCES', 'EROFS', 'EPERM', 'ENOSPC', 'ENOENT'];

const modifiedMs = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Undefined while the lake is changing. */
export function fingerprint(lake: Lake): string | undefined {
  const parents = [lake.statePath('days'), ...Object.keys(PRODUCT_TABLES).map((table) => join(lake.root, table))];
  const folders = [
    lake.statePath('refused'),
    ...parents.flatMap((parent) => [parent, ...listFolder(parent).map((name) => join(parent, name))]),
  ];
  const timesMs = folders.map(modifiedMs);
  if (listPending(lake).length > 0 || timesMs.some((timeMs) => Date.now() - timeMs < SETTLED_MS)) return undefined;
  // A checkout's version stays the same from one build to the next.
  const build = [VERSION, modifiedMs(join(PACKAGE_ROOT, 'dist', '.source-hash'))];
  return shortHash([JSON.stringify([build, timesMs])]);
}

function forgetOthers(folder: string, current: string): void {
  const names = listFolder(folder).filter((name) => name.endsWith('.json'));
  const oldestFirst = names
    .filter((name) => name.startsWith(current))
    .sort((a, b) => modifiedMs(join(folder, a)) - modifiedMs(join(folder, b)));
  const kept = new Set(oldestFirst.slice(-MAX_KEPT));
  for (const name of names) if (!kept.has(name)) rmSync(join(folder, name), { force: true });
}

/** `question` must hold everything that the answer depends on, apart from the lake. */
export async function remembered<T>(
  lake: Lake,
  question: unknown,
  answer: () => Promise<T>,
  always = false,
): Promise<T> {
  const before = fingerprint(lake);
  if (!before) return answer();
  const folder = lake.statePath('answers');
  const path = join(folder, `${before}-${shortHash([JSON.stringify(question)])}.json`);
  const kept = unless(['ENOENT'], () => readFileSync(path, 'utf8'));
  if (kept) return JSON.parse(kept) as T;

  const startMs = performance.now();
  const fresh = await answer();
  if ((always || performance.now() - startMs > WORTH_KEEPING_MS) && fingerprint(lake) === before) {
    unless(CANNOT_WRITE, () => (replaceJson(path, fresh), forgetOthers(folder, before)));
  }
  return fresh;
}
