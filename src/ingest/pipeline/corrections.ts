/** What a file means for what its path gave before. A path may also be used again for other data, which all stays. */
import { formatDay } from '../../gnss/time.js';
import { codeOf } from '../../lake/claims.js';
import { loadStationDay } from '../../lake/derive/station-view.js';
import { readListing } from '../../lake/inventory.js';
import { stationDayName, type Lake, type StationDayId } from '../../lake/lake.js';
import type { Share } from '../../lake/ledger.js';
import { compareProducts } from '../../lake/products/overlap.js';
import { listProducts } from '../../lake/products/records.js';
import { correctionOf } from '../../lake/rank.js';
import { repeatsSource } from '../../lake/rivals.js';
import { readState, type Source } from '../../lake/state.js';
import { nominalGpsS, type StationDay } from '../../lake/station-day.js';
import type { Readable } from './format.js';
import type { Outcome } from './outcome.js';

export interface Storable extends Readable {
  /** What the same path, or the same member of it, gave before. */
  earlier?: Share[];
}

export interface Placed {
  id: StationDayId;
  piece: StationDay;
}

export const labelOf = ({ station, day }: StationDayId): string => `${station} ${formatDay(day)}`;

const isSamePlace = (a: StationDayId, b: StationDayId): boolean => stationDayName(a) === stationDayName(b);

/** The same receiver gave as many rows at the same time, so a header that puts it elsewhere is a correction. */
function isSameRecording(lake: Lake, oldId: StationDayId, old: Source, piece: StationDay): boolean {
  const [{ site, rows }] = piece.sources;
  const { firstGpsS, lastGpsS } = readState(lake, oldId)!;
  const startGpsS = nominalGpsS(piece.epochs[0]);
  const isSameReceiver = site.receiver === old.site.receiver && site.receiverSerial === old.site.receiverSerial;
  const isSameSpan = rows === old.rows && firstGpsS <= startGpsS && startGpsS <= lastGpsS;
  return isSameReceiver && isSameSpan;
}

/** The piece has all the earlier version's time and its very codes, so only the header that named its station is new. */
function isRelabelled(lake: Lake, oldId: StationDayId, old: Source, piece: StationDay): boolean {
  const [{ site, rows }] = piece.sources;
  const isAlike = site.receiver === old.site.receiver && site.receiverSerial === old.site.receiverSerial;
  if (!isAlike || piece.day !== oldId.day || rows < old.rows) return false;
  const stored = loadStationDay(lake, readState(lake, oldId)!);
  const times = new Set(piece.epochs.map(nominalGpsS));
  const covers = stored.epochs.every(
    (epoch) => stored.sources[epoch.source].hash !== old.hash || times.has(nominalGpsS(epoch)),
  );
  return covers && repeatsSource(piece, stored, old.hash);
}

/** Marks the pieces that correct a source of their station-day, and lists sources that went to the wrong one. */
export function markCorrections(lake: Lake, file: Storable, placed: Placed[], outcome: Outcome): void {
  const isGivenNow = ({ id, hash }: Share): boolean =>
    placed.some((each) => isSamePlace(each.id, id!) && each.piece.sources[0].hash === hash);
  const stored = (file.earlier ?? [])
    .filter((share) => share.id && !isGivenNow(share))
    // A rolling file's other days cannot be meant.
    .filter((share) => !share.earlier || placed.some(({ id }) => id.day === share.id!.day))
    .flatMap((share) => {
      const source = readState(lake, share.id!)?.sources.find(({ hash }) => hash === share.hash);
      return source ? { share, id: share.id!, source } : [];
    });
  for (const { id, piece } of placed) {
    const earlier = stored.filter((each) => isSamePlace(each.id, id)).map(({ source }) => source);
    if (earlier.length > 0) piece.sources[0].correction = correctionOf(piece.sources[0], earlier);
  }
  const isReadAnew = !!(file.log?.date ?? file.log?.station);
  for (const { share, id, source } of stored) {
    const hasSameBytes = share.fileSha256 === placed[0]?.piece.sources[0].fileSha256;
    const hasMoved = (each: Placed): boolean =>
      (codeOf(each.id.station) === codeOf(id.station) &&
        (hasSameBytes || isSameRecording(lake, id, source, each.piece))) ||
      isRelabelled(lake, id, source, each.piece);
    const isElsewhere = !placed.some((each) => isSamePlace(each.id, id));
    if (!(hasSameBytes && isReadAnew) && !(isElsewhere && placed.some(hasMoved))) continue;
    outcome.outdated.push(share);
    if (isElsewhere) outcome.replaced.push(`what it gave before as ${labelOf(id)}`);
  }
}

/** A product is stored whole or not at all, so its earlier version goes only if nothing of it is still needed. */
export async function outdateProducts(lake: Lake, file: Storable, now: Share, outcome: Outcome): Promise<void> {
  const earlier = (file.earlier ?? []).filter(({ id, hash, earlier }) => !id && !earlier && hash !== now.hash);
  if (earlier.length === 0) return;
  const products = listProducts(lake);
  for (const share of earlier.filter(({ hash }) => products.get(hash)?.length)) {
    const { changed, lacking } = await compareProducts(lake, products.get(share.hash)!, products.get(now.hash)!);
    // A publisher's list may be a window that moves on, and then holds days that the new one lacks.
    const isOwnList = file.kind === 'events' && file.format === 'CSV';
    // The ledger of version 0.1 has no checksums.
    const fileSha256 = share.fileSha256 ?? (await readListing(products.get(share.hash)!.at(-1)!)).at(0)?.file_sha256;
    if (lacking === 0 || isOwnList || fileSha256 === now.fileSha256) {
      outcome.outdated.push(share);
      outcome.replaced.push(`its earlier version (rows changed or dropped: ${changed + lacking})`);
    } else if (changed > 0) {
      outcome.warnings.push(
        `its earlier version differs in ${changed} rows, and stays for ${lacking} that this one lacks; ` +
          'to keep only this one, `slipscope remove` the file and ingest it again',
      );
    }
  }
}
