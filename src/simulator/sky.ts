/** The slowly changing quantities of each ray, computed every five minutes and interpolated to the epochs. */
import { distanceM, EARTH_ROTATION_RAD_S, Horizon, RAD_PER_DEG, type EcefM } from '../gnss/geodesy.js';
import { broadcastClockS } from '../gnss/orbits/broadcast.js';
import { SPEED_OF_LIGHT_M_S } from '../gnss/signals.js';
import { ephemerisOf, type Satellite } from './constellation.js';
import { Ionosphere } from './ionosphere.js';
import { trajectory } from './orbits.js';
import { columnsTecu } from './tec.js';

/** Six-point Lagrange interpolation at this step keeps ranges to a few millimetres. */
const STEP_S = 300;
const POINTS = 6;
const POINTS_BEFORE = 2;
/** The receivers track from here up. */
const SIN_CUTOFF = Math.sin(5 * RAD_PER_DEG);

/** A sample holds the four `Columns`, then these. */
export const SIN_ELEVATION = 4;
/** Light-time range less the satellite's clock. */
export const RANGE_M = 5;
export const RANGE_RATE_M_S = 6;
const QUANTITIES = 7;

/** A station's time grid, with the interpolation weights for one instant. */
export class Sky {
  readonly horizon: Horizon;
  readonly nodes: { gpsS: number; ionosphere: Ionosphere }[];
  readonly weights = new Float64Array(POINTS);
  firstNode = 0;

  constructor(positionM: EcefM, fromGpsS: number, toGpsS: number) {
    this.horizon = new Horizon(positionM);
    const first = Math.floor(fromGpsS / STEP_S) - POINTS_BEFORE;
    this.nodes = Array.from({ length: Math.ceil((toGpsS - fromGpsS) / STEP_S) + POINTS }, (_, i) => {
      const gpsS = (first + i) * STEP_S;
      return { gpsS, ionosphere: new Ionosphere(gpsS) };
    });
  }

  moveTo(gpsS: number): void {
    const position = (gpsS - this.nodes[0].gpsS) / STEP_S;
    this.firstNode = Math.floor(position) - POINTS_BEFORE;
    for (let i = 0; i < POINTS; i++) {
      let weight = 1;
      for (let j = 0; j < POINTS; j++) if (j !== i) weight *= (position - this.firstNode - j) / (i - j);
      this.weights[i] = weight;
    }
  }
}

/** The path from where the satellite was at transmission; the Earth's turn meanwhile is the Sagnac term. */
function lightRangeM(positionAt: (gpsS: number) => EcefM, stationM: EcefM, gpsS: number, guessM: number): number {
  const sent = positionAt(gpsS - guessM / SPEED_OF_LIGHT_M_S);
  const sagnacM = (EARTH_ROTATION_RAD_S * (sent[0] * stationM[1] - sent[1] * stationM[0])) / SPEED_OF_LIGHT_M_S;
  return distanceM(sent, stationM) + sagnacM;
}

export class Ray {
  /** Filled by `update`. */
  readonly sample = new Float64Array(QUANTITIES);
  private readonly grid: Float64Array;
  /** Whether the satellite may be in view while interpolation starts at this node. */
  private readonly mayBeUp: Uint8Array;

  constructor(
    private readonly sky: Sky,
    satellite: Satellite,
  ) {
    const { nodes, horizon } = sky;
    const middleGpsS = nodes[nodes.length >> 1].gpsS;
    const positionAt = trajectory(satellite.name, middleGpsS);
    const ephemeris = ephemerisOf(satellite, middleGpsS);
    const positionsM = nodes.map(({ gpsS }) => positionAt(gpsS));
    const sines = positionsM.map((at) => horizon.aim(at[0], at[1], at[2]).upM / distanceM(at, horizon.originM));
    // The margin covers a pass that peaks between two nodes.
    const isHigh = (node: number): boolean => sines[node] > SIN_CUTOFF - 0.002;
    this.mayBeUp = Uint8Array.from(nodes, (_, i) => Number(isHigh(i + POINTS_BEFORE) || isHigh(i + POINTS_BEFORE + 1)));
    this.grid = new Float64Array(nodes.length * QUANTITIES);

    let neededUntil = 0;
    nodes.forEach(({ gpsS, ionosphere }, i) => {
      if (this.mayBeUp[i]) neededUntil = i + POINTS;
      if (i >= neededUntil) return;
      const instantM = distanceM(positionsM[i], horizon.originM);
      const rangeM = lightRangeM(positionAt, horizon.originM, gpsS, instantM);
      const at = i * QUANTITIES;
      this.grid.set(columnsTecu(ionosphere, horizon.originM, positionsM[i]), at);
      this.grid[at + SIN_ELEVATION] = sines[i];
      this.grid[at + RANGE_M] = rangeM - SPEED_OF_LIGHT_M_S * broadcastClockS(ephemeris, gpsS);
      this.grid[at + RANGE_RATE_M_S] = distanceM(positionAt(gpsS + 1), horizon.originM) - instantM;
    });
  }

  /** Samples the ray at the sky's instant; false if the satellite is too low to track. */
  update(): boolean {
    const { firstNode, weights } = this.sky;
    if (!this.mayBeUp[firstNode]) return false;
    const { grid, sample } = this;
    for (let quantity = 0; quantity < QUANTITIES; quantity++) {
      let sum = 0;
      for (let i = 0; i < POINTS; i++) sum += weights[i] * grid[(firstNode + i) * QUANTITIES + quantity];
      sample[quantity] = sum;
    }
    return sample[SIN_ELEVATION] >= SIN_CUTOFF;
  }
}
