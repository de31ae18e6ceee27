/** Gives receivers that ran at one time under one name a station each. */
import type { Warnings } from '../../base/problems.js';
import { loadStationDay } from '../../lake/derive/station-view.js';
import type { Lake, StationDayId } from '../../lake/lake.js';
import type { Share } from '../../lake/ledger.js';
import { areStationsOfOneLog, findRival, receiversOf } from '../../lake/rivals.js';
import {
  claimSite,
  isFirstReceiver,
  nameSite,
  numberedStation,
  registerSite,
  stationsWithCode,
} from '../../lake/sites.js';
import { readState, type Source } from '../../lake/state.js';
import { nominalGpsS, type StationDay } from '../../lake/station-day.js';
import type { Readable } from './format.js';
import type { NamedPiece } from './read.js';

/** A piece that is about to be stored. */
interface Placed {
  id: StationDayId;
  piece: StationDay;
}

function rivalIn(lake: Lake, station: string, piece: StationDay, placed: Placed[]): Source | undefined {
  const [own] = piece.sources;
  const state = readState(lake, { station, day: piece.day });
  const waiting = placed.filter(({ id }) => id.station === station && id.day === piece.day).map((each) => each.piece);
  const sources = [...waiting, ...(state ? [state] : [])].flatMap((each) => each.sources);
  const rival =
    sources.find((source) => areStationsOfOneLog(own, source)) ??
    waiting.map((other) => findRival(piece, other)).find(Boolean);
  if (rival || !state) return rival;
  const overlaps =
    nominalGpsS(piece.epochs[0]) <= state.lastGpsS && nominalGpsS(piece.epochs.at(-1)!) >= state.firstGpsS;
  const isInDoubt =
    overlaps && state.sources.some((source) => source.hash !== own.hash && receiversOf(own, source) !== 'one');
  return isInDoubt ? findRival(piece, loadStationDay(lake, state)) : undefined;
}

/**
 * `usual` is the station that name and position give. Stored data stays where it is, unless `usual` has become free
 * for it. `earlier`, what the same path gave before, is a rival only by its serial number.
 */
function chooseStation(
  lake: Lake,
  { name, site, piece }: NamedPiece,
  usual: string,
  placed: Placed[],
  earlier: Share[],
): { station: string; rival?: Source; isSpliced?: true } {
  const known = stationsWithCode(lake, usual.split('-')[0]);
  const holds = (station: string): boolean =>
    !!readState(lake, { station, day: piece.day })?.sources.some(({ hash }) => hash === piece.sources[0].hash);
  const holder = [usual, ...known].find(holds);
  const isEarlier = (source: Source): boolean => earlier.some(({ hash }) => hash === source.hash);
  const isFree = (): boolean =>
    !readState(lake, { station: usual, day: piece.day }) && isFirstReceiver(lake, usual, site);
  if (holder && !(isEarlier(piece.sources[0]) && isFree())) {
    // Version 0.1 spliced receivers.
    const rival = rivalIn(lake, holder, piece, []);
    return { station: holder, rival: rival && isEarlier(rival) ? undefined : rival, isSpliced: true };
  }

  const [own] = piece.sources;
  const isCorrected = (other: Source): boolean =>
    isEarlier(other) && receiversOf(own, other) !== 'two' && !areStationsOfOneLog(own, other);
  const preferred = [...known.filter((station) => isFirstReceiver(lake, station, site)), usual];
  let rival: Source | undefined;
  for (let turn = 0; ; turn++) {
    const station = preferred.at(turn) ?? numberedStation(name.code, turn - preferred.length + 1);
    const found = rivalIn(lake, station, piece, placed);
    const met = found && isCorrected(found) ? undefined : found;
    if (!met && (station === usual || claimSite(lake, station, name, site))) return { station, rival };
    rival ??= met;
  }
}

/** Returns a function that gives each piece of one file its station, mindful of those `waiting` and of the earlier ones. */
export function receiverPlacer(
  lake: Lake,
  waiting: Placed[],
  warnings: Warnings,
  earlier: Share[] = [],
): (named: NamedPiece, usual: string) => string {
  const placed = [...waiting];
  return (named, usual) => {
    const { station, rival, isSpliced } = chooseStation(lake, named, usual, placed, earlier);
    const advice = isSpliced
      ? `, and both are stored as ${station}; \`slipscope remove\` them and ingest them again`
      : '';
    if (rival) warnings.add(`${rival.name} is from another receiver under the same code${advice}`);
    placed.push({ id: { station, day: named.piece.day }, piece: named.piece });
    return station;
  };
}

/** Such a file is read after the others of its day, so that a station's first receiver keeps it. */
export function isOfLaterReceiver(lake: Lake, { header, name }: Readable): boolean {
  if (!header) return false;
  return !isFirstReceiver(lake, registerSite(lake, nameSite(header.site.marker, name), header.site), header.site);
}
