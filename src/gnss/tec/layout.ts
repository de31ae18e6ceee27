/** The unknowns of the joint fit, in the order that keeps its equations narrow. */
import { groupBy } from '../../base/collections.js';
import type { Link } from './arcs.js';
import { firstFrom, type Ray } from './rays.js';
import { HOUR_S, type Recipe } from './recipes.js';

/** The Taylor expansion's terms, in north, east and time. The published methods stop before the mixed ones. */
export const Term = { V: 0, N: 1, NN: 2, E: 3, EE: 4, T: 5, TT: 6, NE: 7, NT: 8, ET: 9 } as const;
export const ALL_TERMS = 10;

/** The samples of one ray that lie within an hour of a window's centre. */
interface Run {
  ray: number;
  from: number;
  to: number;
}

export interface Window {
  gpsS: number;
  runs: Run[];
  /** The place of its first unknown. */
  at: number;
}

export interface Layout {
  terms: number;
  windows: Window[];
  /** By ray, the place of its constant. */
  constantAt: number[];
  /** A satellite and signal pair's rays, and the place of their bias, which may be their constant too. */
  biases: { link: Link; rays: number[]; at: number }[];
  plasmaAt: number;
  driftAt: number;
  /** By unknown, the first unknown that it meets. */
  first: Int32Array;
}

export function layOut(rays: Ray[], centresGpsS: ArrayLike<number>, recipe: Recipe): Layout {
  const terms = recipe.mixedTerms ? ALL_TERMS : Term.NE;
  const all: Window[] = Array.from(centresGpsS, (gpsS) => ({ gpsS, runs: [], at: -1 }));
  const lastWindow = rays.map(({ samples: { gpsS } }, ray) => {
    let last: Window | undefined;
    const end = firstFrom(centresGpsS, gpsS[gpsS.length - 1] + HOUR_S + 1);
    for (const window of all.slice(firstFrom(centresGpsS, gpsS[0] - HOUR_S), end)) {
      const [from, to] = [firstFrom(gpsS, window.gpsS - HOUR_S), firstFrom(gpsS, window.gpsS + HOUR_S + 1e-3)];
      if (from < to) (last = window).runs.push({ ray, from, to });
    }
    return last;
  });
  const windows = all.filter(({ runs }) => runs.length > 0);

  const first: number[] = [];
  const allot = (from = first.length): number => first.push(from) - 1;
  const isLevelled = (ray: number): boolean => rays[ray].levelSigmaTecu !== undefined;
  const constantAt = rays.map(() => -1);
  const meets = rays.map(() => Infinity);
  for (const window of windows) {
    window.at = first.length;
    for (let term = 0; term < terms; term++) allot(window.at);
    for (const { ray } of window.runs) {
      meets[ray] = Math.min(meets[ray], window.at);
      if (lastWindow[ray] === window && (recipe.arcConstants || !isLevelled(ray))) constantAt[ray] = allot(meets[ray]);
    }
  }

  const levelled = [...rays.keys()].filter((ray) => lastWindow[ray] && isLevelled(ray));
  const keyOf = ({ satellite, signals, biasSet }: Link): string => `${satellite} ${signals} ${biasSet}`;
  const biases = [...groupBy(levelled, (ray) => keyOf(rays[ray].arc)).values()].map((own) => {
    const at = allot(Math.min(...own.map((ray) => (recipe.arcConstants ? constantAt[ray] : meets[ray]))));
    if (!recipe.arcConstants) for (const ray of own) constantAt[ray] = at;
    return { link: rays[own[0]].arc, rays: own, at };
  });
  return { terms, windows, constantAt, biases, plasmaAt: allot(0), driftAt: allot(0), first: Int32Array.from(first) };
}
