/** `remove`: from what the user names to a plan, and what came of it. */
import { statSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import { UsageError } from '../../base/errors.js';
import type { WorkOptions } from '../../base/pool.js';
import { formatDay, parseDay } from '../../gnss/time.js';
import { codeOf } from '../claims.js';
import { completePending, listPending } from '../commit.js';
import { fileSha256, listFolder } from '../files.js';
import { inputFinder, readListing, stationDaysOnDisk, type InputAgain, type Lost } from '../inventory.js';
import { Lake, stationDayName, type StationDayId } from '../lake.js';
import { forgetRefusal, holdsWhole, listEntries, readEntry, shareKey, sharesOf } from '../ledger.js';
import { listProducts } from '../products/records.js';
import { readState } from '../state.js';
import { RECORDED_TABLES } from '../tables.js';
import { checkStored } from '../update.js';
import { commitRemoval, removalOf, type Removal } from './plan.js';
import { finishRemovals } from './removal.js';

export interface RemoveOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./lake`. */
  lake?: string;
  /** Names as `status` lists them, in a list or parted by commas. */
  station?: string | string[];
  day?: string | string[];
  /** A half-open range of days. */
  from?: string;
  to?: string;
  /** Files, folders or archives as they were ingested; they need not exist any more. */
  files?: string[];
  /** Only says what would go. */
  dryRun?: boolean;
  /** Asked with what would go, before anything does. */
  confirm?: (plan: RemoveReport) => boolean | Promise<boolean>;
}

export interface RemoveReport {
  lake: string;
  /** False after a dry run, or if `confirm` declined. */
  removed: boolean;
  /** `whole` is false where other files' rows stay. */
  stationDays: { station: string; day: string; whole: boolean }[];
  /** The names of orbit, map, index and other files. */
  products: string[];
  /** Files whose rows had lost to the removed ones, and so were never stored. */
  ingestAgain: InputAgain[];
  notes: string[];
}

const itemsOf = (list: string | string[] = []): string[] =>
  [list].flat().flatMap((text) => text.match(/[^,\s]+/g) ?? ['']);

function dayOf(flag: string, text: string): number {
  if (Number.isFinite(parseDay(text))) return parseDay(text);
  throw new UsageError(`--${flag}: expected a day such as 2015-03-17 or 2015-076, found '${text}'.`);
}

function bySelection(lake: Lake, { station, day, from, to }: RemoveOptions): Removal {
  const stations = itemsOf(station).map((name) => name.toUpperCase().replace(/^(\w{4})\d\d[A-Z]{3}$/, '$1'));
  const days = itemsOf(day).map((text) => dayOf('day', text));
  const [first, end] = [
    from === undefined ? -Infinity : dayOf('from', from),
    to === undefined ? Infinity : dayOf('to', to),
  ];
  const setAside = listFolder(lake.statePath('damaged')).map((name) => ({
    day: parseDay(name.slice(0, 10)),
    station: name.slice(11),
  }));
  const all = new Map([...stationDaysOnDisk(lake), ...setAside].map((id) => [stationDayName(id), id]));
  const known = new Set([...[...all.values()].map((id) => id.station), ...listFolder(lake.statePath('sites'))]);
  const absent = stations.find((name) => !known.has(name));
  if (absent !== undefined)
    throw new UsageError(`The lake has no station '${absent}'; \`slipscope status\` lists them.`);
  const long = itemsOf(station).find((name) => name.length > 8 && known.has(`${name.slice(0, 4).toUpperCase()}-2`));
  if (long) throw new UsageError(`Several sites have the code of ${long}. Name one as \`slipscope status\` does.`);

  const stationDays = [...all.values()]
    .filter((id) => station === undefined || stations.includes(id.station))
    .filter((id) => (day === undefined || days.includes(id.day)) && id.day >= first && id.day < end);
  const hasDays = (day ?? from ?? to) !== undefined;
  if (stationDays.length === 0 && (hasDays || stations.length === 0)) {
    throw new UsageError('The lake has no such station-day; `slipscope status` lists them.');
  }
  return { stationDays, products: [], stations };
}

type Held = Lost & { hash: string; fileSha256?: string };

/** Every source in the lake. */
async function listSources(lake: Lake): Promise<Held[]> {
  const held: Held[] = stationDaysOnDisk(lake).flatMap((id) =>
    (readState(lake, id)?.sources ?? []).map(({ hash, name, fileSha256 }) => ({ id, hash, name, fileSha256 })),
  );
  for (const [hash, paths] of listProducts(lake)) {
    const [listed] = paths.length > 0 ? await readListing(paths.at(-1)!) : [];
    held.push({ hash, name: listed?.name, fileSha256: listed?.file_sha256 });
  }
  return held;
}

/** By the path that it was ingested from, else by its bytes, else by a bare name that only one file had. */
async function sourcesOfFile(lake: Lake, file: string, held: Held[]): Promise<Held[]> {
  const path = resolve(file);
  const inside = listEntries(lake).filter(({ entry }) => `${entry?.path}${sep}`.startsWith(path + sep));
  const shares = [readEntry(lake, path), ...inside.map(({ entry }) => entry)].flatMap((each) =>
    sharesOf(lake, path, each),
  );
  const keys = new Set(shares.map(shareKey));
  const byPath = held.filter((source) => keys.has(shareKey(source)));
  if (byPath.length > 0) return byPath;

  const sha256 = statSync(path, { throwIfNoEntry: false })?.isFile() ? await fileSha256(path) : undefined;
  const found = held.filter((source) => (sha256 ? source.fileSha256 === sha256 : source.name === file));
  if (found.length === 0) {
    throw new UsageError(`The lake has nothing from ${file}; \`slipscope sql "FROM sources"\` lists its files.`);
  }
  if (new Set(found.map((source) => source.fileSha256)).size === 1) return found;
  throw new UsageError(`Several of the lake's files were named ${basename(file)}. Give the path of one.`);
}

async function byFiles(lake: Lake, files: string[]): Promise<{ removal: Removal; products: string[] }> {
  const held = await listSources(lake);
  const found = new Set<Held>();
  for (const file of files) for (const source of await sourcesOfFile(lake, file, held)) found.add(source);
  const products = [...found].filter(({ id }) => !id);
  return { removal: removalOf([...found]), products: products.map(({ name, hash }) => name ?? hash) };
}

/** The sources that stay in station-days which lose others. */
function bystanders(lake: Lake, { stationDays }: Removal): (Held & { id: StationDayId })[] {
  return stationDays.flatMap(({ station, day, hashes }) =>
    (hashes ? readState(lake, { station, day })!.sources : [])
      .filter(({ hash }) => !hashes!.includes(hash))
      .map(({ hash, name }) => ({ id: { station, day }, hash, name })),
  );
}

function notesOnNames(lake: Lake, { stationDays, stations = [] }: Removal): string[] {
  const left = listFolder(lake.statePath('sites'));
  const freed = [...new Set([...stationDays.map(({ station }) => station), ...stations])].filter(
    (s) => !left.includes(s),
  );
  return freed.flatMap((name) =>
    left
      .filter((other) => codeOf(other) === codeOf(name) && other > name)
      .map((other) => `The name ${name} is free. ${other} takes it when its files are ingested again.`),
  );
}

/** Removes stations, days, or all that some input files gave. Orbits and other products go only with `files`. */
export async function remove(options: RemoveOptions): Promise<RemoveReport> {
  const { files = [] } = options;
  const selects = (options.station ?? options.day ?? options.from ?? options.to) !== undefined;
  if (selects === files.length > 0) {
    throw new UsageError('Say what to remove: either input files, or --station, --day, --from and --to.');
  }
  // An unset shell variable would mean the working folder, and so everything.
  if (files.some((file) => file.trim() === '')) throw new UsageError('An empty path was given. Name a file or folder.');
  const lake = Lake.open(options.lake);
  for (const id of listPending(lake)) completePending(lake, id);
  await finishRemovals(lake, options);
  const { removal, products } = selects
    ? { removal: bySelection(lake, options), products: [] }
    : await byFiles(lake, files);

  const staying = bystanders(lake, removal);
  const shared = new Map(staying.map(({ id }) => [stationDayName(id), id]));
  // Once committed, the plan must be able to finish.
  for (const id of shared.values()) await checkStored(lake, id, readState(lake, id)!, RECORDED_TABLES);
  const stationDays = removal.stationDays.map((id) => ({
    station: id.station,
    day: formatDay(id.day),
    whole: !shared.has(stationDayName(id)),
  }));
  const plan = { lake: lake.root, removed: false, stationDays, products, ingestAgain: [], notes: [] };
  if (options.dryRun || (options.confirm && !(await options.confirm(plan)))) return plan;

  const inputsOf = inputFinder(lake);
  lake.sweepScratch();
  commitRemoval(lake, removal);
  await finishRemovals(lake, options);
  for (const file of files) forgetRefusal(lake, resolve(file));
  const ingestAgain = inputsOf(staying.filter(({ id, hash }) => !holdsWhole(lake, id, hash)));
  return { ...plan, removed: true, ingestAgain, notes: notesOnNames(lake, removal) };
}
