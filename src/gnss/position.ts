/** A station's position from its pseudoranges, for files whose header has none. Good to some metres. */
import { median } from '../base/statistics/summaries.js';
import { distanceM, EARTH_ROTATION_RAD_S, toGeodetic, type EcefM } from './geodesy.js';
import type { Orbits } from './orbits/orbits.js';
import { SPEED_OF_LIGHT_M_S } from './signals.js';

export interface RangeEpoch {
  /** The receiver's time tag. */
  gpsS: number;
  ranges: { satellite: string; pseudorangeM: number }[];
}

export interface SolvedPosition {
  positionM: EcefM;
  /** Median distance of the epochs' solutions from the result. */
  scatterM: number;
  /** How many epochs gave a solution. */
  epochs: number;
}

/** Selective Availability and an uncorrected ionosphere stay below this; a wrong orbit or millisecond does not. */
const MAX_RESIDUAL_M = 100;
/** Beyond this the receiver moved, or the data are not what they claim. */
const MAX_SCATTER_M = 300;
const MAX_DILUTION = 20;
const MIN_EPOCHS = 3;
const ZENITH_DELAY_M = 2.4;
const TROPOSPHERE_SCALE_HEIGHT_M = 7500;

/** A satellite at the moment of transmission, and its range with the satellite's clock taken out. */
interface Ray {
  system: string;
  satelliteM: EcefM;
  rangeM: number;
}

interface Fit {
  positionM: EcefM;
  /** Root of the sum of squares. */
  misfitM: number;
  worstM: number;
  dilution: number;
}

function raysOf({ gpsS, ranges }: RangeEpoch, orbits: Orbits): Ray[] {
  const rays: Ray[] = [];
  for (const { satellite, pseudorangeM } of ranges) {
    // Most SBAS satellites broadcast orbits and clocks that are not fit for ranging.
    if (!(pseudorangeM > 0) || satellite[0] === 'S' || orbits.health(satellite, gpsS) === false) continue;
    // The receiver's clock error is in both terms and cancels.
    const satelliteTimeS = gpsS - pseudorangeM / SPEED_OF_LIGHT_M_S;
    const clockS = orbits.clockS(satellite, satelliteTimeS);
    const satelliteM = Number.isNaN(clockS) ? undefined : orbits.positionM(satellite, satelliteTimeS - clockS);
    if (satelliteM) rays.push({ system: satellite[0], satelliteM, rangeM: pseudorangeM + clockS * SPEED_OF_LIGHT_M_S });
  }
  return rays;
}

/** A system's only satellite says nothing beyond that system's clock. */
function groupBySystem(rays: Ray[]): Ray[][] {
  const systems = [...new Set(rays.map(({ system }) => system))];
  return systems.map((system) => rays.filter((ray) => ray.system === system)).filter((group) => group.length > 1);
}

/** Rows of [∂x, ∂y, ∂z, observed − computed]. Taking out each system's mean eliminates its receiver clock. */
function linearise(groups: Ray[][], positionM: EcefM): number[][] {
  const radiusM = Math.hypot(...positionM);
  const heightM = radiusM > 6e6 ? toGeodetic(positionM).heightM : NaN;
  const zenithDelayM = heightM > -1000 ? ZENITH_DELAY_M * Math.exp(-heightM / TROPOSPHERE_SCALE_HEIGHT_M) : 0;
  const [x, y, z] = positionM;
  return groups.flatMap((group) => {
    const rows = group.map(({ satelliteM, rangeM }) => {
      const pathM = distanceM(satelliteM, positionM);
      const away = positionM.map((valueM, axis) => (valueM - satelliteM[axis]) / pathM);
      const earthTurnM = (EARTH_ROTATION_RAD_S * (satelliteM[0] * y - satelliteM[1] * x)) / SPEED_OF_LIGHT_M_S;
      const sinElevation = -(away[0] * x + away[1] * y + away[2] * z) / (radiusM || 1);
      // The mapping function of Black and Eisner (1984).
      const troposphereM = (zenithDelayM * 1.001) / Math.sqrt(0.002001 + sinElevation ** 2);
      return [...away, rangeM - pathM - earthTurnM - troposphereM];
    });
    const means = rows[0].map((_, column) => rows.reduce((sum, row) => sum + row[column], 0) / rows.length);
    return rows.map((row) => row.map((value, column) => value - means[column]));
  });
}

/** Solves the 3 × 3 normal equations by cofactors. */
function leastSquares(rows: number[][]): { stepM: number[]; dilution: number } {
  const axes = [0, 1, 2];
  const sums = axes.map((i) => [0, 1, 2, 3].map((j) => rows.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const at = (i: number, j: number): number => sums[i % 3][j % 3];
  const cofactors = axes.map((i) =>
    axes.map((j) => at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1)),
  );
  const determinant = axes.reduce((sum, j) => sum + sums[0][j] * cofactors[0][j], 0);
  return {
    stepM: axes.map((i) => axes.reduce((sum, j) => sum + cofactors[i][j] * sums[j][3], 0) / determinant),
    dilution: Math.sqrt(axes.reduce((sum, i) => sum + cofactors[i][i], 0) / determinant),
  };
}

/** Undefined if it does not converge, or has no spare range with which to notice a wrong one. */
function fit(rays: Ray[], startM: EcefM): Fit | undefined {
  const groups = groupBySystem(rays);
  if (groups.flat().length < 3 + groups.length + 1) return undefined;
  let positionM = startM;
  for (let iteration = 0; iteration < 12; iteration++) {
    const rows = linearise(groups, positionM);
    const { stepM, dilution } = leastSquares(rows);
    positionM = [positionM[0] + stepM[0], positionM[1] + stepM[1], positionM[2] + stepM[2]];
    if (Math.hypot(...stepM) < 0.01) {
      const residualsM = rows.map((row) => Math.abs(row[3]));
      return { positionM, misfitM: Math.hypot(...residualsM), worstM: Math.max(...residualsM), dilution };
    }
  }
  return undefined;
}

/** Moves every angle by up to 0.1°. */
export const SUSPECT_OFFSET_M = 10_000;

const EARTH_CENTRE: EcefM = [0, 0, 0];
const MAX_REJECTED = 4;

/** While the ranges disagree, drops the one whose absence helps most: the largest residual is often an innocent's. */
function solveEpoch(allRays: Ray[]): EcefM | undefined {
  let rays = allRays;
  let best = fit(rays, EARTH_CENTRE);
  for (let rejected = 0; !best || best.worstM > MAX_RESIDUAL_M; rejected++) {
    if (rejected === MAX_REJECTED) return undefined;
    const startM = best?.positionM ?? EARTH_CENTRE;
    const trials = rays.map((_, index) => fit(rays.toSpliced(index, 1), startM));
    const misfitsM = trials.map((trial) => trial?.misfitM ?? Infinity);
    const culprit = misfitsM.indexOf(Math.min(...misfitsM));
    best = trials[culprit];
    if (!best) return undefined;
    rays = rays.toSpliced(culprit, 1);
  }
  return best.dilution <= MAX_DILUTION ? best.positionM : undefined;
}

/** The solution of each epoch that has one. */
export function solveEpochs(epochs: RangeEpoch[], orbits: Orbits): EcefM[] {
  return epochs.map((epoch) => solveEpoch(raysOf(epoch, orbits))).filter((fixM) => fixM !== undefined);
}

function medianPositionM(fixesM: EcefM[]): EcefM {
  const along = (axis: number): number => median(fixesM.map((fixM) => fixM[axis]));
  return [along(0), along(1), along(2)];
}

/** The median of single-epoch solutions. Undefined unless several agree on one place near the ground. */
export function fixedPosition(fixesM: EcefM[]): SolvedPosition | undefined {
  if (fixesM.length < MIN_EPOCHS) return undefined;
  const positionM = medianPositionM(fixesM);
  const scatterM = median(fixesM.map((fixM) => distanceM(fixM, positionM)));
  const { heightM } = toGeodetic(positionM);
  if (!(scatterM <= MAX_SCATTER_M && heightM > -1000 && heightM < 10_000)) return undefined;
  return { positionM, scatterM, epochs: fixesM.length };
}

export function solvePosition(epochs: RangeEpoch[], orbits: Orbits): SolvedPosition | undefined {
  return fixedPosition(solveEpochs(epochs, orbits));
}

/** How far the solutions reach from their median. The farthest is passed over, as it may be a blunder. NaN with too few. */
export function reachM(fixesM: EcefM[]): number {
  if (fixesM.length < MIN_EPOCHS) return NaN;
  const centreM = medianPositionM(fixesM);
  return fixesM.map((fixM) => distanceM(fixM, centreM)).sort((a, b) => b - a)[1];
}
