/** Checks every stored file, and mends what can be mended. docs/maintenance.md says what each kind is checked for. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { WorkOptions } from '../../base/pool.js';
import { parseDay } from '../../gnss/time.js';
import { Cache } from '../cache.js';
import { completePending, listPending } from '../commit.js';
import { isWritable, listFolder, moveInto } from '../files.js';
import { inputFinder, stationDaysOnDisk, type InputAgain } from '../inventory.js';
import { Lake, stationDayName, type StationDayId } from '../lake.js';
import type { Share } from '../ledger.js';
import { deleteProducts, listProducts } from '../products/records.js';
import { followOrbits } from '../removal/follow-orbits.js';
import { finishRemovals } from '../removal/removal.js';
import { setAsideFolder } from '../removal/traces.js';
import { siteOf, stateFile } from '../state.js';
import { RECORDED_TABLES } from '../tables.js';
import { deleteStationDay, updateStationDay } from '../update.js';
import { checkCache, solutionFolders } from './cached.js';
import { Findings, type Damage, type Tally } from './findings.js';
import { checkProduct } from './products.js';
import { checkMarker, checkRecords } from './records.js';
import { checkReplaced } from './replaced.js';
import { checkStationDay } from './station-days.js';

export interface VerifyOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./lake`. */
  lake?: string;
  /** Rebuilds what can be derived, takes out what cannot, and gives a checksum to files that have none. */
  repair?: boolean;
}

export interface VerifyReport extends Tally {
  lake: string;
  /** As found, before any repair. */
  damaged: Damage[];
  repaired: boolean;
  /** What only the inputs can give back. Ingest them after the repair. */
  ingestAgain: InputAgain[];
}

/** What a killed process left half done is no damage. Whatever stops this is, and the check will name it. */
async function finishWork(lake: Lake, options: WorkOptions): Promise<void> {
  const steps = [
    ...listPending(lake).map((id) => () => completePending(lake, id)),
    () => finishRemovals(lake, options),
  ];
  for (const step of steps)
    await Promise.resolve()
      .then(step)
      .catch(() => undefined);
}

async function check(lake: Lake, { onProgress }: WorkOptions): Promise<Findings> {
  const findings = new Findings(lake);
  const [ids, products] = [stationDaysOnDisk(lake), listProducts(lake)];
  let done = 0;
  const progress = (): void =>
    onProgress?.({ step: 'Checking files', done: done++, total: ids.length + products.size + 1 });
  progress();
  checkMarker(findings);
  let simulated: boolean | undefined;
  const held: Pick<Share, 'id' | 'hash'>[] = [];
  for (const id of ids) {
    const state = await checkStationDay(findings, id);
    simulated ??= state && siteOf(state).simulated;
    held.push(...(state?.sources ?? []).map(({ hash }) => ({ id, hash })));
    progress();
  }
  for (const [hash, paths] of products) await checkProduct(findings, hash, paths).then(progress);
  checkReplaced(findings, held, products);
  checkRecords(findings, simulated, new Set(ids.map(({ station }) => station)));
  await checkCache(findings).then(progress);
  return findings;
}

/** The inputs may be gone, and most of a damaged file can often still be read. */
function setAside(lake: Lake, id: StationDayId): void {
  const recorded = RECORDED_TABLES.map((table) => [table, lake.stationDayFile(table, id)]);
  for (const [name, path] of [['state', stateFile(lake, id)], ...recorded]) {
    if (existsSync(path)) moveInto(path, join(setAsideFolder(lake, id), name));
  }
  deleteStationDay(lake, id);
}

async function repair(findings: Findings, options: WorkOptions): Promise<void> {
  const { lake, lostStationDays, lostProducts, toRebuild } = findings;
  // What was computed from a damaged file has the same key as what the sound one gives. It goes first, since after
  // a kill nothing else would show that it must.
  if (findings.damaged.length > 0) new Cache(lake).forget([...lostStationDays, ...toRebuild]);
  for (const mend of findings.mends) mend();
  for (const id of lostStationDays) setAside(lake, id);
  deleteProducts(lake, lostProducts);
  for (const id of toRebuild) await updateStationDay(lake, id, [], { rebuild: true });
  if (lostProducts.length > 0) await followOrbits(lake, options);
  await finishRemovals(lake, options);
}

/** Of `folders`, the station-days that still exist and have lost their solution. */
function unsolvedOf(lake: Lake, folders: string[]): StationDayId[] {
  const ids = folders
    .filter((folder) => listFolder(join(lake.root, folder)).length === 0)
    .map((folder) => /day=([\d-]+)[/\\]station=(.+)$/.exec(folder) ?? [])
    .map(([, day = '', station]) => ({ station, day: parseDay(day) }))
    .filter((id) => Number.isFinite(id.day) && existsSync(stateFile(lake, id)));
  return [...new Map(ids.map((id) => [stationDayName(id), id])).values()];
}

/** `unsolved` are the station-days whose default TEC solution the repair has dropped. */
export async function verifyLake(options: VerifyOptions): Promise<{ report: VerifyReport; unsolved: StationDayId[] }> {
  const lake = Lake.openEvenIfDamaged(options.lake);
  const repaired = options.repair === true;
  if (repaired && !isWritable(lake.root)) throw new Error(`${lake.root} cannot be written, so it cannot be repaired.`);
  await finishWork(lake, options);
  const findings = await check(lake, options);
  const ingestAgain = inputFinder(lake)(findings.lostSources);
  const solutions = repaired ? solutionFolders(lake.root) : [];
  if (repaired) await repair(findings, options);
  const report = { lake: lake.root, ...findings.tally, damaged: findings.damaged, repaired, ingestAgain };
  return { report, unsolved: unsolvedOf(lake, solutions) };
}
