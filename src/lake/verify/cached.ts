/** Checks the cache. It may be deleted at any time, so only a missing default TEC solution counts as damage. */
import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import {
  cachedFolders,
  cacheRecordFile,
  cacheRecordsFolder,
  dropCached,
  isKeptForGood,
  type CacheRecord,
} from '../cache.js';
import { examine } from '../checksums.js';
import { listFiles, readText } from '../files.js';
import { parsed, sealCondition, type Findings, type Remedy } from './findings.js';

/** From the lake's root, each entry's folder that has a record. */
function recordedFolders(root: string): string[] {
  return listFiles(cacheRecordsFolder(root)).map((path) =>
    relative(cacheRecordsFolder(root), path).replace(/\.json$/, ''),
  );
}

export async function checkCache(findings: Findings): Promise<void> {
  const { lake } = findings;
  const { root } = lake;
  const unrecorded = new Set(cachedFolders(root).flatMap((folder) => listFiles(join(root, folder))));
  const mendOf = (folder: string): [Remedy, () => void] => [
    isKeptForGood(folder) ? 'rebuild' : 'delete',
    () => dropCached(root, folder),
  ];
  const recorded = new Set<string>();
  for (const folder of recordedFolders(root)) {
    const text = readText(cacheRecordFile(root, folder));
    const own = sealCondition(text);
    findings.take(cacheRecordFile(root, folder), own, ...mendOf(folder));
    if (own.status === 'damaged') continue;
    const { name, checksum } = parsed<CacheRecord>(text)!;
    const path = join(root, folder, basename(name));
    if (!existsSync(path) && !isKeptForGood(folder)) continue;
    unrecorded.delete(path);
    recorded.add(folder);
    findings.take(path, await examine(lake, path, checksum), ...mendOf(folder));
  }
  for (const path of unrecorded) {
    const folder = relative(root, dirname(path));
    if (recorded.has(folder)) {
      // Queries pick the right one by its name, but other programs read both.
      findings.add(path, 'it lies beside the file that replaced it', ...mendOf(folder));
      continue;
    }
    const condition = await examine(lake, path);
    findings.take(path, condition, ...mendOf(folder));
    // Computing it again is surer than a checksum taken now.
    if (condition.status === 'unchecked') findings.mends.push(() => dropCached(root, folder));
  }
}

/** The folders of the default TEC solution's files, whether or not these are still there. */
export function solutionFolders(root: string): string[] {
  const present = cachedFolders(root)
    .filter(isKeptForGood)
    .flatMap((folder) => listFiles(join(root, folder)));
  return [...present.map((path) => relative(root, dirname(path))), ...recordedFolders(root).filter(isKeptForGood)];
}
