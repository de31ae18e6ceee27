/** Flares from lists, and from GOES flux where no list covers. */
import { GOES_SCALING, HOUR_S } from '../../gnss/space-weather/indices.js';
import { classOfFlux, type Span } from '../../gnss/space-weather/reports.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { RANKS, reconcile, settleTimes, type Sighting } from './sightings.js';
import { eventId, holds, type SpaceEvent } from './space-event.js';
import type { Listed } from './stored-reports.js';
import { describeOrigin, originOf, piecesOf, readIndex, widen, type IndexSeries } from './stored-series.js';

const MIN_FLUX_WM2 = 1e-6;
const MIN_RISE = 1.4;
/** The share of the rise that marks the start. */
const ONSET_SHARE = 0.01;
const PEAKS_APART_S = 600;
const MAX_RISE_S = HOUR_S;
const MAX_DECAY_S = 6 * HOUR_S;
const MAX_GAP_S = 300;
const USUAL_S = 1800;

function flareAt({ utcS, value, origin }: IndexSeries, peak: number): Sighting | undefined {
  const isJoined = (row: number): boolean => utcS[row + 1] - utcS[row] <= MAX_GAP_S;
  if (!isJoined(peak - 1) || !isJoined(peak)) return undefined;
  for (let row = peak - 1; utcS[peak] - utcS[row] <= PEAKS_APART_S; row--)
    if (value[row] >= value[peak]) return undefined;
  for (let row = peak + 1; utcS[row] - utcS[peak] <= PEAKS_APART_S; row++)
    if (value[row] > value[peak]) return undefined;

  let lowest = peak;
  for (let row = peak - 1; isJoined(row) && utcS[peak] - utcS[row] <= MAX_RISE_S && value[row] < value[peak]; row--) {
    if (value[row] < value[lowest]) lowest = row;
  }
  const rise = value[peak] - value[lowest];
  if (value[peak] < MIN_RISE * value[lowest]) return undefined;
  let [start, end] = [peak, peak];
  while (value[start] > value[lowest] + ONSET_SHARE * rise) start--;
  // NOAA's end: halfway back to the level before the flare.
  while (isJoined(end) && value[end] > value[peak] - rise / 2 && utcS[end] - utcS[peak] < MAX_DECAY_S) end++;

  const isScaled = originOf(origin[peak]).publisher === 'GOES 8-15';
  const peakValue = Number((value[peak] * (isScaled ? GOES_SCALING.xray_long : 1)).toPrecision(5));
  if (peakValue < MIN_FLUX_WM2) return undefined;
  return {
    ...{ kind: 'flare', startUtcS: utcS[start], peakUtcS: utcS[peak], endUtcS: utcS[end], peakValue },
    ...{ class: classOfFlux(peakValue), scale: isScaled ? 'operational' : 'true' },
    ...{ rank: RANKS.series, source: `X-ray flux, ${describeOrigin(origin[peak])}` },
  };
}

async function flaresFromFlux(session: Session, range: Span): Promise<Sighting[]> {
  const found: Sighting[] = [];
  for (const piece of piecesOf(session, 'xray_flux', range)) {
    const { startUtcS, endUtcS } = widen(piece, MAX_DECAY_S + HOUR_S);
    const flux = await readIndex(session, 'xray_long', startUtcS, endUtcS);
    flux.utcS.forEach((utcS, row) => {
      const isCandidate = flux.value[row] >= MIN_FLUX_WM2 && utcS >= piece.startUtcS && utcS < piece.endUtcS;
      const flare = isCandidate && flareAt(flux, row);
      if (flare) found.push(flare);
    });
  }
  return found;
}

function isSameFlare(better: Sighting, worse: Sighting): boolean {
  const apartS = Math.abs(better.peakUtcS - worse.peakUtcS);
  const [a, b] = [better, worse].map((flare) => settleTimes(flare, USUAL_S));
  if (better.rank === worse.rank) return Number.isNaN(apartS) ? a.startUtcS === b.startUtcS : apartS <= 60;
  if (Number.isNaN(apartS)) return holds(a, b.peakUtcS) || holds(b, a.peakUtcS);
  // A second hump in the flux belongs to the flare that a list gives.
  return apartS <= 300 || (holds(a, b.peakUtcS) && (worse.rank === RANKS.series || holds(b, a.peakUtcS)));
}

export async function findFlares(session: Session, range: Span, listed: Listed): Promise<SpaceEvent[]> {
  const isUnlisted = ({ peakUtcS }: Sighting): boolean => !listed.coverage.some((span) => holds(span, peakUtcS));
  // NOAA's lists miss days, so a flare of M1 or more in the flux always counts.
  const fromFlux = (await flaresFromFlux(session, range)).filter(
    (flare) => flare.peakValue >= 1e-5 || isUnlisted(flare),
  );
  return reconcile([...listed.flare, ...fromFlux], SECONDS_PER_DAY / 4, USUAL_S, isSameFlare).map((flare) => {
    const factor = flare.scale && { operational: GOES_SCALING.xray_long, true: 1 }[flare.scale];
    const trueFluxWm2 = flare.trueFluxWm2 ?? (factor && Number((flare.peakValue / factor).toPrecision(3)));
    return { ...flare, id: eventId('flare', flare.peakUtcS), class: flare.class ?? '', unit: 'W/m²', trueFluxWm2 };
  });
}
