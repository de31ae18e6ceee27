/** Merges what a killed monitor left in its journal. */
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../base/errors.js';
import type { Note } from '../../base/notes.js';
import { Pool } from '../../base/pool.js';
import { renamePatiently } from '../../base/rename.js';
import { isWritable, listFolder, unless } from '../../lake/files.js';
import { defaultLakePath, Lake } from '../../lake/lake.js';
import { abandonedJournals, disown, newJournalFolder, touch } from './journal.js';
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

/** Returns whether there was anything to merge. */
async function recoverJournals(lake: Lake): Promise<boolean> {
  let found = false;
  for (const abandoned of abandonedJournals(lake)) {
    if (listFolder(abandoned).length === 0 && !isWritable(abandoned)) continue;
    // Of several processes that find it, one gets it.
    const folder = newJournalFolder(lake);
    unless(['ENOENT'], () => renamePatiently(abandoned, folder));
    const paths = listFolder(folder).map((name) => join(folder, name));
    const heartbeat = setInterval(() => touch(folder), 1000);
    try {
      touch(folder);
      if (paths.length > 0) await runMerge({ lake: lake.root, paths, orbitsMayWait: false });
      found ||= paths.length > 0;
      rmSync(folder, { recursive: true, force: true });
    } finally {
      clearInterval(heartbeat);
      disown(folder);
    }
  }
  return found;
}

async function recoverOrWarn(root: string): Promise<Note[]> {
  try {
    if (!(await recoverJournals(Lake.open(root)))) return [];
    return [{ code: 'journal-merged', text: 'Merged the data that an earlier monitor left in its journal.' }];
  } catch (error) {
    const text = `An earlier monitor's journal could not be merged, so its data is left out: ${messageOf(error)}`;
    return [{ code: 'unfinished-ingest', text }];
  }
}

/** By lake. Calls that come during a recovery wait for it, so that none answers without the data. */
const recoveries = new Map<string, Promise<Note[]>>();

/** For every way into a lake: commands, library calls and requests. Never throws; the note says what happened. */
export async function mergeLeftovers(path = defaultLakePath()): Promise<Note[]> {
  const root = resolve(path);
  if (!existsSync(join(root, '_state', 'live'))) return [];
  const recovery = recoveries.get(root) ?? recoverOrWarn(root).finally(() => recoveries.delete(root));
  recoveries.set(root, recovery);
  return recovery;
}
