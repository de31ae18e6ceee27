/** Whether two files under one name come from two receivers, whose phases must not be spliced into one station. */
import { distanceM } from '../gnss/geodesy.js';
import { samplingIntervalS } from '../gnss/observations/sampling.js';
import { serialOf, type Site } from '../gnss/observations/site.js';
import { codeAt, type Track } from '../gnss/observations/track.js';
import { TICKS_PER_SECOND } from '../gnss/time.js';
import { isBlankMarker } from './sites.js';
import type { Source } from './state.js';
import type { StationDay } from './station-day.js';

/** RTCM rounds a code to 2 cm. Two receivers differ by their noise, even on one antenna. */
const SAME_CODE_M = 0.03;
const SAME_ANTENNA_M = 1;

const isLog = ({ version }: Source): boolean => version === 'RTCM 3' || version === 'GREIS';

function isOnePlace({ positionM: a }: Site, { positionM: b }: Site): boolean {
  return !!a && !!b && distanceM(a, b) < SAME_ANTENNA_M;
}

/** What the headers say: `two` receivers if they run at one time, `one`, or `unknown` until the values are compared. */
export function receiversOf(a: Source, b: Source): 'one' | 'two' | 'unknown' {
  const [first, second] = [serialOf(a.site), serialOf(b.site)].sort((x, y) => x.length - y.length);
  // One header may give only the end of the number.
  const isSameSerial = first === second || (first.length >= 5 && second.endsWith(first));
  if (first && !isSameSerial) return 'two';
  // A stream's codes may be smoothed where those of the receiver's own files are not.
  if (isLog(a) !== isLog(b)) return 'one';
  if (isLog(a)) return first ? 'one' : 'unknown';
  const isNamed = a.site.marker === b.site.marker && !isBlankMarker(a.site.marker);
  // With no serial number, a base and its rover may differ only in their positions.
  const isAlike = a.site.receiver === b.site.receiver && isOnePlace(a.site, b.site);
  if (isNamed) return first || isAlike ? 'one' : 'unknown';
  const isCorrection = a.name === b.name && isOnePlace(a.site, b.site);
  return isCorrection ? 'one' : 'unknown';
}

/** One log's stations are different ones even where they take turns, unless they stand in one place. */
export function areStationsOfOneLog({ site: a }: Source, { site: b }: Source): boolean {
  return a.stationId !== undefined && b.stationId !== undefined && a.stationId !== b.stationId && !isOnePlace(a, b);
}

/** How the piece's epochs lie among those that `other` has from one source. */
function overlapOf(
  piece: StationDay,
  other: StationDay,
  source: number,
): { during: number; shared: [number, number][] } {
  const places = [...other.epochs.keys()].filter((place) => other.epochs[place].source === source);
  const maxStep = 1.5 * samplingIntervalS(places.map((place) => other.epochs[place])) * TICKS_PER_SECOND;
  const ticks = places.map((place) => other.epochs[place].nominalTicks);
  const shared: [number, number][] = [];
  let [during, next] = [0, 0];
  piece.epochs.forEach(({ nominalTicks }, own) => {
    while (ticks[next] < nominalTicks) next++;
    if (ticks[next] === nominalTicks) shared.push([own, places[next]]);
    if (ticks[next] === nominalTicks || ticks[next] - ticks[next - 1] <= maxStep) during++;
  });
  return { during, shared };
}

/** Whether most codes of one satellite, band and epoch are equal; undefined if there are none to compare. */
function codesAgree(own: Track[], others: Track[], shared: [number, number][]): boolean | undefined {
  let [compared, equal] = [0, 0];
  const sampled = shared.filter((_, at) => at % Math.ceil(shared.length / 50) === 0);
  for (const track of own) {
    const alike = others.filter(
      ({ satellite, signal }) => satellite === track.satellite && signal[0] === track.signal[0],
    );
    for (const [ownEpoch, otherEpoch] of sampled) {
      const gapsM = alike.map((other) => Math.abs(codeAt(other, otherEpoch) - codeAt(track, ownEpoch)));
      if (gapsM.some((gapM) => gapM >= 0)) compared++;
      if (gapsM.some((gapM) => gapM < SAME_CODE_M)) equal++;
    }
  }
  return compared === 0 ? undefined : 2 * equal > compared;
}

/** Whether the piece has the very codes that `other` has from one source, as two receivers never do. */
export function repeatsSource(piece: StationDay, other: StationDay, hash: string): boolean {
  const place = other.sources.findIndex((source) => source.hash === hash);
  const { shared } = overlapOf(piece, other, place);
  // One epoch is too little to go by.
  return shared.length > 1 && codesAgree(piece.tracks, other.tracks, shared) === true;
}

/** The source in `other` that another receiver recorded while the piece's receiver ran, if there is one. */
export function findRival(piece: StationDay, other: StationDay): Source | undefined {
  return other.sources.find((source, place) => {
    const receivers = receiversOf(piece.sources[0], source);
    if (receivers === 'one') return false;
    const { during, shared } = overlapOf(piece, other, place);
    // Files that follow each other often share the epoch between them.
    if (during < Math.min(2, piece.epochs.length, other.epochs.length)) return false;
    // The same values under two serial numbers are one receiver with a mistake in a header.
    const agree = codesAgree(piece.tracks, other.tracks, shared);
    return agree === undefined ? receivers === 'two' : !agree;
  });
}
