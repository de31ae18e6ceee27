/** A worker's jobs: read files and store what they hold. One bad file never stops the others. */
import { relative } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import { Warnings } from '../../base/problems.js';
import { formatDay } from '../../gnss/time.js';
import { claimJson, readJson } from '../../lake/files.js';
import { stationDayName, type Lake, type StationDayId } from '../../lake/lake.js';
import { storeProduct, type Product } from '../../lake/products/products.js';
import { isNews } from '../../lake/rank.js';
import { codeOfMarker, registerSite } from '../../lake/sites.js';
import { readState, stateFile } from '../../lake/state.js';
import { nominalGpsS } from '../../lake/station-day.js';
import { updateStationDay } from '../../lake/update.js';
import { Conflicts } from './conflicts.js';
import { markCorrections, outdateProducts, type Storable } from './corrections.js';
import { formatOf } from './formats.js';
import { emptyOutcome, type Outcome } from './outcome.js';
import { describeSource, readPieces, readProduct, refusalOf, type NamedPiece } from './read.js';
import { isOfLaterReceiver, receiverPlacer } from './receivers.js';

async function storeAs(
  kind: string,
  lake: Lake,
  file: Storable,
  product: Product,
  warnings: Warnings,
): Promise<Outcome> {
  const source = await describeSource(file, warnings);
  const { paths, changed } = await storeProduct(lake, product, { ...source, kind });
  const days = formatOf(file).staleDays?.(product.parts.map(({ day }) => day)) ?? [];
  const evidence = paths.map((path) => relative(lake.root, path));
  const share = { member: '', hash: product.hash, fileSha256: source.fileSha256 };
  const outcome = { ...emptyOutcome(), warnings: warnings.list(), changed, days, evidence, shares: [share] };
  await outdateProducts(lake, file, share, outcome);
  return outcome;
}

export async function storeProductFile(lake: Lake, file: Storable): Promise<Outcome> {
  const warnings = new Warnings();
  try {
    const product = await readProduct(file, warnings);
    if (product.parts.length > 0) return await storeAs(file.kind, lake, file, product, warnings);
    warnings.add('the file holds nothing that slipscope stores');
    return { ...emptyOutcome(), warnings: warnings.list() };
  } catch (error) {
    return { ...emptyOutcome(), refusal: refusalOf(error, warnings) };
  }
}

/** The same data under another file name belongs to the station it was first stored under. */
function stationOf(lake: Lake, { name, site, piece }: NamedPiece): string {
  const [{ hash }] = piece.sources;
  const claim = lake.statePath('named', formatDay(piece.day), `${hash}.json`);
  const claimed = readJson<string>(claim);
  if (claimed) return claimed;
  const ownCode = codeOfMarker(site.marker);
  if (name.code === ownCode) return registerSite(lake, name, site);
  const isStored = readState(lake, { station: ownCode, day: piece.day })?.sources.some((each) => each.hash === hash);
  return isStored ? ownCode : claimJson(claim, registerSite(lake, name, site));
}

type Found = NamedPiece & { id: StationDayId; outcome: Outcome };

/** About 150 MB. */
const MAX_OVERLAPPED_ROWS = 4_000_000;

/** Whether reading a file that starts at `firstS` might mean holding much of a 1 Hz day twice. */
function mustStoreBefore(found: Found[], firstS: number): boolean {
  const rows = found.reduce((sum, { piece }) => sum + piece.sources[0].rows, 0);
  return rows > MAX_OVERLAPPED_ROWS && !found.every(({ piece }) => nominalGpsS(piece.epochs.at(-1)!) <= firstS);
}

/** Pieces of one station-day are merged in memory and, unless they are large and overlap, written once. */
export async function storeObservationFiles(lake: Lake, files: Storable[]): Promise<Outcome[]> {
  const outcomes = files.map(emptyOutcome);
  const found: Found[] = [];
  const startS = (index: number): number => files[index].header?.firstS || 0;
  const turns = files.map((file) => Number(files.length > 1 && isOfLaterReceiver(lake, file)));
  for (const index of [...files.keys()].sort((a, b) => turns[a] - turns[b] || startS(a) - startS(b))) {
    if (mustStoreBefore(found, startS(index))) await storeFound(lake, found);
    found.push(...(await findPieces(lake, files[index], outcomes[index], found)));
  }
  await storeFound(lake, found);
  return outcomes;
}

async function findPieces(lake: Lake, file: Storable, outcome: Outcome, waiting: Found[]): Promise<Found[]> {
  const warnings = new Warnings();
  const place = receiverPlacer(lake, waiting, warnings, file.earlier);
  const storeOrbits = async (orbits: Product): Promise<void> => {
    Object.assign(outcome, await storeAs('navigation', lake, file, orbits, warnings));
  };
  try {
    const found = (await readPieces(file, warnings, storeOrbits)).map((named) => {
      const station = place(named, stationOf(lake, named));
      if (station.includes('-')) warnings.add(`another site has the code ${named.name.code}; this one is ${station}`);
      named.piece.sources[0].warnings = [...new Set(warnings.list())];
      return { ...named, id: { station, day: named.piece.day }, outcome };
    });
    outcome.warnings = [...new Set([...outcome.warnings, ...warnings.list()])];
    markCorrections(lake, file, found, outcome);
    return found;
  } catch (error) {
    outcome.refusal = refusalOf(error, warnings);
    return [];
  }
}

/** Empties `found`. */
async function storeFound(lake: Lake, found: Found[]): Promise<void> {
  const groups = groupBy(found.splice(0), ({ id }) => stationDayName(id));
  for (const [key, group] of groups) {
    groups.delete(key);
    const { id } = group[0];
    try {
      const stored = [...(readState(lake, id)?.sources ?? [])];
      const [pieces, conflicts] = [group.map(({ piece }) => piece), new Conflicts()];
      await updateStationDay(lake, id, pieces, { onConflict: conflicts.count });
      conflicts.tell(lake, group);
      for (const { outcome, piece } of group) {
        const [source] = piece.sources;
        outcome.changed ||= isNews(source, stored);
        stored.unshift(source);
        outcome.shares.push({ member: '', hash: source.hash, id, fileSha256: source.fileSha256 });
        outcome.stationDays.push(id);
        outcome.evidence.push(relative(lake.root, stateFile(lake, id)));
      }
    } catch (error) {
      const refusal = `${id.station} on ${formatDay(id.day)} could not be stored: ${messageOf(error)}`;
      for (const { outcome } of group) outcome.refusal = refusal;
    }
  }
}
