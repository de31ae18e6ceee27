/**
 * The global maps under NeQuick G: modified dip latitude, foF2 and M(3000)F2. This folder follows "Ionospheric
 * Correction Algorithm for Galileo Single Frequency Users", issue 1.2 (European Commission, 2016).
 */
import { RAD_PER_DEG } from '../geodesy.js';
import type { Place } from '../pierce.js';

/** Every 5° of latitude from −95°, and within that every 10° of longitude from −190°. */
export const MODIP_SIDE = 39;

interface Expansion {
  /** For each harmonic of longitude, how many powers of sin(modip). */
  powers: number[];
  placeTerms: number;
  timeTerms: number;
  offset: number;
}

const FOF2: Expansion = { powers: [12, 12, 9, 5, 2, 1, 1, 1, 1], placeTerms: 76, timeTerms: 13, offset: 0 };
const M3000: Expansion = { powers: [7, 8, 6, 3, 2, 1, 1], placeTerms: 49, timeTerms: 9, offset: 2 * 76 * 13 };

/** A month's file: foF2 for sunspot numbers 0 and 100, then M(3000)F2 likewise. */
export const CCIR_COUNT = M3000.offset + 2 * M3000.placeTerms * M3000.timeTerms;

/** Lagrange's cubic through four nodes, at `x` from 0 (the second) to 1 (the third). */
function cubic(node: (index: number) => number, x: number): number {
  const outer = (x * (x - 1) * ((x + 1) * node(3) - (x - 2) * node(0))) / 6;
  return outer + ((x + 1) * (x - 2) * ((x - 1) * node(1) - x * node(2))) / 2;
}

export function modipDeg(grid: ArrayLike<number>, { latitudeDeg, longitudeDeg }: Place): number {
  const north = (latitudeDeg + 90) / 5;
  const east = ((((longitudeDeg + 180) % 360) + 360) % 360) / 10;
  const row = Math.min(Math.floor(north), MODIP_SIDE - 4);
  const column = Math.floor(east);
  return cubic((j) => cubic((i) => grid[(row + i) * MODIP_SIDE + column + j], north - row), east - column);
}

/** One of the CCIR maps at one hour and sunspot number. */
export class CcirMap {
  private readonly terms: Float64Array;
  private readonly powers: number[];

  constructor(ccir: ArrayLike<number>, quantity: 'foF2' | 'M3000', hourUt: number, sunspots: number) {
    const { powers, placeTerms, timeTerms, offset } = quantity === 'foF2' ? FOF2 : M3000;
    const angle = (15 * hourUt - 180) * RAD_PER_DEG;
    const share = sunspots / 100;
    this.powers = powers;
    this.terms = new Float64Array(placeTerms);
    for (let k = 0; k < timeTerms; k++) {
      const wave = k % 2 === 1 ? Math.sin(((k + 1) / 2) * angle) : Math.cos((k / 2) * angle);
      for (let term = 0; term < placeTerms; term++) {
        const at = offset + term * timeTerms + k;
        this.terms[term] += wave * ((1 - share) * ccir[at] + share * ccir[at + placeTerms * timeTerms]);
      }
    }
  }

  at({ latitudeDeg, longitudeDeg }: Place, modip: number): number {
    const { terms, powers } = this;
    const sinModip = Math.sin(modip * RAD_PER_DEG);
    const cosLatitude = Math.cos(latitudeDeg * RAD_PER_DEG);
    let sum = 0;
    let term = 0;
    for (let order = 0, scale = 1; order < powers.length; order++, scale *= cosLatitude) {
      const cos = Math.cos(order * longitudeDeg * RAD_PER_DEG);
      const sin = Math.sin(order * longitudeDeg * RAD_PER_DEG);
      for (let k = 0, weight = scale; k < powers[order]; k++, weight *= sinModip) {
        sum += weight * terms[term++] * cos;
        if (order > 0) sum += weight * terms[term++] * sin;
      }
    }
    return sum;
  }
}

export interface NeQuickFile {
  name: 'ccir' | 'modip';
  month?: number;
  values: number[];
}
