/** Merges what a killed monitor left in its journal. */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Pool } from '../../base/pool.js';
import { renamePatiently } from '../../base/rename.js';
import { listFolder, unless } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';
import { abandonedJournals, newJournalFolder } from './journal.js';
import type * as jobs from './merge-job.js';

/** A thread of its own for each merge, which gives the station-day's memory back when it ends. */
export async function runMerge(task: jobs.MergeTask): Promise<string[]> {
  const pool = new Pool<Pick<typeof jobs, 'merge'>>({ jobs: 1 }, 'dist/monitor/journal/merge-job.js');
  try {
    return await pool.run('merge', task);
  } finally {
    await pool.close();
  }
}

/** Returns whether there was anything to merge. A lake that cannot be written is left as it is. */
export async function recoverJournals(lake: Lake): Promise<boolean> {
  let found = false;
  for (const abandoned of abandonedJournals(lake)) {
    // Of several processes that find it, one gets it.
    const folder = newJournalFolder(lake);
    unless(['ENOENT', 'EACCES', 'EROFS', 'EPERM'], () => renamePatiently(abandoned, folder));
    if (!existsSync(folder)) continue;
    const paths = listFolder(folder).map((name) => join(folder, name));
    if (paths.length > 0) await runMerge({ lake: lake.root, paths, orbitsMayWait: false });
    found ||= paths.length > 0;
    rmSync(folder, { recursive: true, force: true });
  }
  return found;
}
