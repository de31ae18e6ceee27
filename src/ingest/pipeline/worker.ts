/** What the pool's threads can be asked to do. Arguments and results cross threads, so they are plain data. */
import { Lake } from '../../lake/lake.js';
import type { Storable } from './corrections.js';
import type { Outcome } from './outcome.js';
import { storeObservationFiles, storeProductFile } from './store.js';

export { refresh } from '../../lake/worker.js';

export async function store(task: { lake: string; files: Storable[] }): Promise<Outcome[]> {
  const lake = Lake.open(task.lake);
  if (task.files[0].kind === 'observations') return storeObservationFiles(lake, task.files);
  return [await storeProductFile(lake, task.files[0])];
}
