/**
 * Replaces a station-day's files as one step, without locks.
 *
 * The writer builds them in a scratch folder and renames that folder to `_state/pending/DAY_STATION`. That rename is
 * the commit: it fails while another commit is pending. Any process then completes the commit by moving the files
 * into place, the state file last. A commit made against a revision that is no longer current is discarded instead,
 * and its writer starts again. File names carry the commit's own id, so a slow helper can never move a later one's.
 */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renamePatiently } from '../base/rename.js';
import { parseDay } from '../gnss/time.js';
import { checksumOf, type Checksum } from './checksums.js';
import { sealed } from './damage.js';
import { flushToDisk, listFolder, moveInto, removeIfEmpty, unless } from './files.js';
import { stationDayName, type Lake, type StationDayId } from './lake.js';
import { readState, recordSealOf, stateFile, type StationDayState } from './state.js';
import { STATION_DAY_TABLE_NAMES, type StationDayTable } from './tables.js';

const NO_REVISION = 'new';
const STATE = 'state';

const pendingFolder = (lake: Lake, id: StationDayId): string => lake.statePath('pending', stationDayName(id));

export class Commit {
  private readonly folder: string;
  private readonly prefix: string;

  constructor(
    private readonly lake: Lake,
    private readonly id: StationDayId,
    baseRevision: string | undefined,
  ) {
    this.folder = lake.makeScratch();
    this.prefix = `${randomUUID()}.${baseRevision ?? NO_REVISION}`;
  }

  /** Where to write a table's new file. */
  file(table: StationDayTable | typeof STATE): string {
    return join(this.folder, `${this.prefix}.${table}`);
  }

  /**
   * `state` has the checksums of the files that stay. The caller reads the state afterwards to learn whether this
   * commit or a rival's took effect.
   */
  publish(state: StationDayState): void {
    const checksums = STATION_DAY_TABLE_NAMES.map((table): [string, Checksum | undefined] => [
      table,
      existsSync(this.file(table)) ? checksumOf(this.file(table)) : state.checksums?.[table],
    ]);
    const checked = { ...state, checksums: Object.fromEntries(checksums) };
    writeFileSync(this.file(STATE), `${JSON.stringify(sealed({ ...checked, recordSeal: recordSealOf(checked) }))}\n`);
    flushToDisk(this.file(STATE));
    mkdirSync(this.lake.statePath('pending'), { recursive: true });
    unless(['ENOTEMPTY', 'EEXIST'], () => renamePatiently(this.folder, pendingFolder(this.lake, this.id)));
    completePending(this.lake, this.id);
  }

  discard(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export function completePending(lake: Lake, id: StationDayId): void {
  const folder = pendingFolder(lake, id);
  const files = listFolder(folder).map((name) => {
    const [, base, table] = name.split('.');
    return { path: join(folder, name), base, table };
  });
  const current = readState(lake, id)?.revision ?? NO_REVISION;
  for (const { path, base, table } of files.sort((a, b) => Number(a.table === STATE) - Number(b.table === STATE))) {
    const target = table === STATE ? stateFile(lake, id) : lake.stationDayFile(table, id);
    if (base === current) unless(['ENOENT'], () => moveInto(path, target));
    else rmSync(path, { force: true });
  }
  if (existsSync(folder)) removeIfEmpty(folder);
}

/** Station-days whose files may be a mix of two revisions right now. */
export function listPending(lake: Lake): StationDayId[] {
  return lake.reads
    .list(lake.statePath('pending'))
    .map((name) => ({ day: parseDay(name.slice(0, 10)), station: name.slice(11) }))
    .filter(({ day }) => Number.isFinite(day));
}
