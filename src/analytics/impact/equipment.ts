/** Whether a rise is confined to one kind of receiver, in a way that neither the Sun nor the ionosphere would choose. */
import { groupBy } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { distanceM } from '../../gnss/geodesy.js';
import { siteOf, type StationDayState } from '../../lake/state.js';

export interface Witness {
  state: StationDayState;
  isAffected: boolean;
  /** It is affected beyond doubt. */
  isClear: boolean;
  /** Stations in one region are alike in what the event can do to them: day or night, or a magnetic zone. */
  region: string | undefined;
}

export interface ReceiverClass {
  name: string;
  stations: string[];
}

/** Stations nearer than this may share their ionosphere, or a jammer. */
const FAR_APART_M = 1_000_000;
const MIN_SHARE_INSIDE = 2 / 3;
const MAX_SHARE_OUTSIDE = 1 / 5;

/** Of classes that fit equally well, the first is named. */
const CLASSES: ((receiver: string, firmware: string) => string)[] = [
  (receiver) => receiver,
  (receiver, firmware) => `${receiver}, firmware ${firmware.replace(/^(\d+)\..*/, '$1.x')}`,
  (receiver, firmware) => `${receiver}, firmware ${firmware}`,
  (receiver) => receiver.split(' ')[0],
];

const affectedOf = (witnesses: Witness[]): Witness[] => witnesses.filter(({ isAffected }) => isAffected);

function areFarApart(witnesses: Witness[]): boolean {
  const placesM = witnesses.flatMap(({ state }) => (state.position ? [state.position.ecefM] : []));
  return placesM.some((a) => placesM.some((b) => distanceM(a, b) > FAR_APART_M));
}

/**
 * Receivers differ in how they bear a real event too, so a split by model is not enough. Either three other receivers
 * in the same regions show nothing, or `isUnnatural` finds something else that the event cannot explain.
 */
export function findReceiverClass(
  witnesses: Witness[],
  isUnnatural: (affected: Witness[]) => boolean,
): ReceiverClass | undefined {
  const named = witnesses.filter(({ state }) => /^[A-Z]/i.test(siteOf(state).receiver));
  const candidates = CLASSES.flatMap((nameOf) => [
    ...groupBy(named, ({ state }) => nameOf(siteOf(state).receiver.toUpperCase(), siteOf(state).firmware)),
  ]).flatMap(([name, inside]) => {
    const outside = witnesses.filter((witness) => !inside.includes(witness));
    const [hit, strays] = [affectedOf(inside), affectedOf(outside)];
    const regions = new Set(hit.map(({ region }) => region));
    const neighbours = outside.filter(({ region }) => regions.has(region));
    const isSplit =
      hit.length >= MIN_SHARE_INSIDE * inside.length &&
      outside.length > 0 &&
      strays.length <= MAX_SHARE_OUTSIDE * outside.length &&
      affectedOf(neighbours).length <= MAX_SHARE_OUTSIDE * neighbours.length;
    if (
      !isSplit ||
      !areFarApart(hit.filter(({ isClear }) => isClear)) ||
      !(neighbours.length >= MIN_STATIONS || isUnnatural(hit))
    )
      return [];
    const misfits = inside.length - hit.length + strays.length;
    return { name, stations: inside.map(({ state }) => state.station), misfits };
  });
  return candidates.sort((a, b) => a.misfits - b.misfits).at(0);
}
