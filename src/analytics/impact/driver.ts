/** How closely slip density follows what drives the event. */
import { sum } from '../../base/statistics/summaries.js';
import { gpsToUtcS } from '../../gnss/time.js';
import type { Window } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import type { SpaceEvent } from '../events/catalogue.js';
import { readIndex } from '../events/indices.js';
import type { DensityPoint } from './tallies.js';

type IndexName = Parameters<typeof readIndex>[1];

/** Best first, each turned so that more means a stronger event. It is the radio flux that lowers SNR, not the X-rays. */
const DRIVERS: Record<'storm' | 'sun', [IndexName, (value: number) => number][]> = {
  storm: [
    ['symh', (nT) => -nT],
    ['dst', (nT) => -nT],
    ['kp', (kp) => kp],
  ],
  sun: [
    ['radio_1415', Math.log10],
    ['xray_long', Math.log10],
  ],
};

const MIN_BINS = 8;

export interface Driver {
  name: string;
  /** The time it is compared over, which takes in the calm on both sides. */
  span: Window;
  binS: number;
  /** Pearson's coefficient; NaN with too few bins or a constant density. */
  correlate(points: DensityPoint[]): number;
}

function pearson(pairs: [number, number][]): number {
  const [meanX, meanY] = [0, 1].map((axis) => sum(pairs.map((pair) => pair[axis])) / pairs.length);
  const product = (a: number, b: number): number =>
    sum(pairs.map((p) => (p[a] - [meanX, meanY][a]) * (p[b] - [meanX, meanY][b])));
  return pairs.length < MIN_BINS ? NaN : product(0, 1) / Math.sqrt(product(0, 0) * product(1, 1));
}

export async function findDriver(session: Session, event: SpaceEvent, window: Window): Promise<Driver | undefined> {
  const isStorm = event.kind === 'storm';
  const [binS, marginS] = isStorm ? [3600, 12 * 3600] : [300, 3600];
  const span = { fromS: window.fromS - marginS, toS: window.toS + marginS };
  for (const [name, strength] of DRIVERS[isStorm ? 'storm' : 'sun']) {
    const { utcS, stepS, value } = await readIndex(
      session,
      name,
      gpsToUtcS(span.fromS) - binS,
      gpsToUtcS(span.toS) + binS,
    );
    if (!utcS.some((startS, at) => startS < gpsToUtcS(window.toS) && startS + stepS[at] > gpsToUtcS(window.fromS)))
      continue;
    const means = new Map<number, number>();
    const meanAt = (gpsS: number): number => {
      if (!means.has(gpsS)) {
        const fromS = gpsToUtcS(gpsS);
        const overlapS = utcS.map((startS, at) =>
          Math.max(0, Math.min(startS + stepS[at], fromS + binS) - Math.max(startS, fromS)),
        );
        means.set(gpsS, strength(sum(value.map((each, at) => each * overlapS[at])) / sum(overlapS)));
      }
      return means.get(gpsS)!;
    };
    const pairsOf = (points: DensityPoint[]): [number, number][] =>
      points.map(({ gpsS, percent }) => [meanAt(gpsS), percent]);
    return { name, span, binS, correlate: (points) => pearson(pairsOf(points).filter(([x]) => Number.isFinite(x))) };
  }
  const wanted = isStorm ? 'Dst, SYM-H or Kp' : 'radio or X-ray flux';
  session.note(
    'missing-input',
    `${event.id}: the lake has no ${wanted} for this time, so there is no correlation with the driver.`,
  );
  return undefined;
}
