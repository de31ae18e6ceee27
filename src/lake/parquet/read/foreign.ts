/** Files that another program rewrote. DuckDB cannot be called synchronously, so a child process converts them. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../base/package-root.js';
import { damageError } from '../../damage.js';

/** The tables that are read without SQL, each with the order of rows that its readers rely on. */
export const ROW_ORDER = {
  observations: 'satellite, signal, inferred, time',
  epochs: 'nominal_time',
  tracking: 'satellite, time',
  signals: 'satellite, signal',
  broadcast_orbits: 'satellite, toe, toc, message',
  precise_orbits: 'satellite, time',
  satellite_metadata: 'svn, from_day',
};

export type OrderedTable = keyof typeof ROW_ORDER;

/** The converter's exit code when the fault is the file's, and not a lack of memory or disk. */
export const EXIT_DAMAGED = 65;

export const isMachineFault = (reason: string): boolean =>
  /Out of Memory|No space left|Permission denied|Too many open|^E[A-Z]+:/i.test(reason);

/** Writes `copy` as the lake would have written `path`. */
export function convertForeign(path: string, table: OrderedTable, copy: string): void {
  const script = join(PACKAGE_ROOT, 'dist/lake/parquet/read/convert.js');
  const { status, signal, stderr, error } = spawnSync(process.execPath, [script, path, table, copy], {
    encoding: 'utf8',
  });
  if (status === 0) return;
  const reason = error?.message ?? signal ?? stderr.trim();
  throw status === EXIT_DAMAGED ? damageError(path, reason) : new Error(`${path} could not be read: ${reason}`);
}
