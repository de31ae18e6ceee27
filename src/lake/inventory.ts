/** What is on disk and which inputs gave it, found without trusting the lake's state. */
import { join } from 'node:path';
import { groupBy } from '../base/collections.js';
import { parseDay } from '../gnss/time.js';
import { listFolder } from './files.js';
import { stationDayName, type Lake, type StationDayId } from './lake.js';
import { listEntries, type Share } from './ledger.js';
import { readRows } from './parquet.js';
import { plainParquet } from './products/products.js';
import { listDays, listStationDays } from './state.js';
import { STATION_DAY_TABLE_NAMES } from './tables.js';

/** Those with a state, and those of which only Parquet files are left. */
export function stationDaysOnDisk(lake: Lake): StationDayId[] {
  const withFiles = STATION_DAY_TABLE_NAMES.flatMap((table) =>
    listFolder(join(lake.root, table)).flatMap((folder) =>
      listFolder(join(lake.root, table, folder)).flatMap((name) => {
        const day = parseDay(folder.slice('day='.length));
        const [, station] = /^(?:station=)?([A-Z0-9]{4}(?:-\d+)?)(?:\.parquet)?$/.exec(name) ?? [];
        const isThere = table === 'sources' || listFolder(join(lake.root, table, folder, name)).length > 0;
        return station && Number.isFinite(day) && isThere ? { station, day } : [];
      }),
    ),
  );
  const all = new Map([...listStationDays(lake, listDays(lake)), ...withFiles].map((id) => [stationDayName(id), id]));
  return [...all.keys()].sort().map((name) => all.get(name)!);
}

export interface Listed {
  hash: string;
  name: string;
  file_sha256: string;
}

/** The rows of a file of `sources`; none if it cannot be read. */
export function readListing(path: string): Promise<Listed[]> {
  return readRows<Listed>(`SELECT hash, name, file_sha256 FROM ${plainParquet([path])}`).catch(() => []);
}

/** A file to ingest again. */
export interface InputAgain {
  /** Its path; only its name where the lake does not know where it was. */
  file: string;
  /** What `ingest` needs besides, such as `--date 2020-01-01`. */
  flags: string[];
}

/** A source that the lake has lost. Without `hash`, any of the station-day's. */
export type Lost = Partial<Pick<Share, 'id' | 'hash'>> & { name?: string; flags?: string[] };

const keyOf = ({ id, hash }: Lost): string => (id ? stationDayName(id) : hash!);

/** Knows the ledger as it is now, whatever is removed later. */
export function inputFinder(lake: Lake): (lost: Lost[]) => InputAgain[] {
  const given = listEntries(lake).flatMap(({ entry }) =>
    (entry?.shares ?? []).filter(({ earlier }) => !earlier).map((share) => ({ ...share, entry: entry! })),
  );
  const byKey = groupBy(given, keyOf);
  return (lost) => {
    const inputs = lost.flatMap(({ id, hash, name, flags = [] }) => {
      const givers = (byKey.get(keyOf({ id, hash })) ?? []).filter((share) => !hash || share.hash === hash);
      if (givers.length === 0) return { file: name ?? `(what gave ${keyOf({ id, hash })})`, flags };
      return givers.map(({ entry: { path, log = {} } }) => ({
        file: path!,
        flags: [...flags, ...Object.entries(log).map(([flag, value]) => `--${flag} ${value}`)],
      }));
    });
    return [...groupBy(inputs, ({ file }) => file)]
      .map(([file, own]) => ({ file, flags: [...new Set(own.flatMap(({ flags }) => flags))] }))
      .sort((a, b) => a.file.localeCompare(b.file, 'en'));
  };
}
