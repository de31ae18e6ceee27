/** What the lake's bookkeeping says of data that has been removed. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatDay } from '../../gnss/time.js';
import { listFolder, removeFile } from '../files.js';
import { stationDayName, type Lake, type StationDayId } from '../lake.js';
import { listEntries, writeEntry, type Share } from '../ledger.js';
import { productHashOf } from '../products/records.js';
import { readState } from '../state.js';
import type { Removal } from './plan.js';

/** An input that lost something, or whose station `mayMove`, is read again by the next ingest that meets it. */
export function forgetInputs(lake: Lake, removal: Removal, mayMove: (station: string) => boolean): void {
  const [touched, products] = [new Set(removal.stationDays.map(stationDayName)), new Set(removal.products)];
  const isGone = ({ id, hash }: Partial<Share>): boolean => {
    if (!id) return products.has(hash ?? '');
    if (!touched.has(stationDayName(id))) return false;
    return !readState(lake, id)?.sources.some((source) => !hash || source.hash === hash);
  };
  for (const { file, entry } of listEntries(lake)) {
    if (!entry) continue;
    // An entry of version 0.1 has only these.
    const all: Partial<Share>[] = entry.shares ?? [
      ...entry.stationDays.map((id) => ({ id })),
      ...entry.evidence.flatMap((path) => productHashOf(path) ?? []).map((hash) => ({ hash })),
    ];
    const gone = all.filter(isGone);
    const isDue = gone.some(({ earlier }) => !earlier) || entry.stationDays.some(({ station }) => mayMove(station));
    if (gone.length === 0 && !isDue) continue;
    if (gone.length === all.length) removeFile(lake.root, file);
    else {
      const shares = entry.shares?.filter((share) => !gone.includes(share));
      const stationDays = entry.stationDays.filter((id) => !isGone({ id }));
      writeEntry(file, { ...entry, shares, stationDays, ...(isDue && { stamp: '', evidence: keptEvidence(entry) }) });
    }
  }

  function keptEvidence({ evidence }: { evidence: string[] }): string[] {
    return evidence.filter((path) => productHashOf(path) && !products.has(productHashOf(path)!));
  }
}

export const setAsideFolder = (lake: Lake, id: StationDayId): string => lake.statePath('damaged', stationDayName(id));

/** What a repair set aside, a monitor's biases and board, and forecast models. `freed` have no data left. */
export function forgetSideFiles(lake: Lake, ids: StationDayId[], freed: string[]): void {
  const folders = freed.map((station) => lake.statePath('live-biases', station));
  for (const folder of [...folders, ...ids.map((id) => setAsideFolder(lake, id))]) {
    rmSync(folder, { recursive: true, force: true });
  }
  const models = listFolder(join(lake.root, 'models')).filter((name) =>
    freed.includes(name.replace(/-\d+h\.json$/, '')),
  );
  const files = [
    ...ids.map(({ station, day }) => lake.statePath('live-biases', station, `${formatDay(day)}.json`)),
    ...freed.map((station) => lake.statePath('live-boards', `${station}.json`)),
    ...models.map((name) => join(lake.root, 'models', name)),
  ];
  for (const file of files) removeFile(lake.root, file);
}
