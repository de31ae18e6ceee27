/** What sets one method apart from another. docs/tec.md gives each constant's origin. */
import { carpenterAnderson, type Density } from './plasmasphere.js';

export interface Recipe {
  shellHeightKm: number;
  alpha: number;
  bounded: boolean;
  /** Offsets are distances north and east, and not differences of latitude and longitude. */
  distances: boolean;
  /** Adds the three mixed second-order terms. */
  mixedTerms: boolean;
  /** Each window is weighted by its own scatter, outliers count for less, and derivatives have priors. */
  robust: boolean;
  /** Curvature in longitude is held near what curvature in local time implies. */
  sunFixed: boolean;
  /** Each arc has its own constant, tied to the satellite's bias as firmly as its levelling deserves. */
  arcConstants: boolean;
  /** The prior on the amplitude is 1 ± `sigma`, counted once for each hour of data. */
  plasmasphere?: { density: Density; sigma: number };
  /**
   * Samples are averaged, windows lie on a fixed grid, and each output time adds that minute's mean residual.
   * Otherwise every sample counts and every output time is a window.
   */
  gridded: boolean;
}

const TAYABSTEC: Recipe = {
  shellHeightKm: 506.7,
  alpha: 0.9782,
  bounded: false,
  distances: false,
  mixedTerms: false,
  robust: false,
  sunFixed: false,
  arcConstants: false,
  gridded: false,
};

export const RECIPES = {
  default: {
    ...TAYABSTEC,
    bounded: true,
    distances: true,
    mixedTerms: true,
    robust: true,
    sunFixed: true,
    arcConstants: true,
    plasmasphere: { density: carpenterAnderson, sigma: 0.4 },
    gridded: true,
  },
  tayabstec: TAYABSTEC,
  turbotec: { ...TAYABSTEC, bounded: true },
} satisfies Record<string, Recipe>;

export type Method = keyof typeof RECIPES;
export const METHODS = Object.keys(RECIPES) as Method[];

/** The least TEC that a bounded method allows. */
export const FLOOR_TECU = 0.5;
export const HOUR_S = 3600;
/** Offsets are counted in tens of degrees, so that all terms are of one size. */
export const OFFSET_UNIT_DEG = 10;
/** Cauchy weights of this width keep 95% of the efficiency of least squares (Holland and Welsch 1977). */
export const CAUCHY_SIGMAS = 2.385;
