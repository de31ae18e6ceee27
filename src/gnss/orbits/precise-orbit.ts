/** One satellite's SP3 positions, interpolated. Files are never mixed within a window: their frames and clocks differ. */
import { SPEED_OF_LIGHT_M_S } from '../signals.js';
import type { PreciseTrack } from './ephemeris.js';
import { isOrbitRadius } from './screening.js';

/** Lagrange nodes: millimetres at 15-minute steps. A shorter run of epochs is not used. */
const NODES = 10;
/** Barycentric weights for evenly spaced nodes: (−1)ᵏ C(9, k). */
const WEIGHTS = Float64Array.of(1, -9, 36, -84, 126, -126, 84, -36, 9, -1);
const MAX_STEP_S = 2400;
const STEP_TOLERANCE_S = 1e-4;
const MAX_TENTH_DIFFERENCE_M = 5000;

/** Evenly spaced epochs of one track. */
interface Arc {
  track: PreciseTrack;
  first: number;
  count: number;
  stepS: number;
  startGpsS: number;
  endGpsS: number;
  /** One step at the track's own edges, since a day's file ends at 23:45; nothing at a gap, which may hide a manoeuvre. */
  beforeS: number;
  afterS: number;
}

/**
 * The tenth difference around an epoch is about the error of extrapolating one step: at 15 minutes a metre, or 100 m
 * for Galileo's eccentric pair. A wrong value shows in it 252 times enlarged.
 */
function isSpike({ xM, yM, zM }: PreciseTrack, stepsS: Float64Array, stepS: number, index: number): boolean {
  const first = index - NODES / 2;
  let x = 0;
  let y = 0;
  let z = 0;
  for (let node = 0, at = first; node < NODES; node++, at++) {
    if (!(Math.abs(stepsS[at] - stepS) < STEP_TOLERANCE_S)) return false;
    x += WEIGHTS[node] * (xM[at + 1] - xM[at]);
    y += WEIGHTS[node] * (yM[at + 1] - yM[at]);
    z += WEIGHTS[node] * (zM[at + 1] - zM[at]);
  }
  return Math.sqrt(x * x + y * y + z * z) > MAX_TENTH_DIFFERENCE_M * Math.max(1, stepS / 900) ** NODES;
}

function arcsOf(track: PreciseTrack): Arc[] {
  const { gpsS, xM, yM, zM } = track;
  if (gpsS.length < NODES) return [];
  const stepsS = gpsS.slice(1).map((timeS, index) => timeS - gpsS[index]);
  const stepS = stepsS.toSorted()[stepsS.length >> 1];
  if (!(stepS > 0 && stepS <= MAX_STEP_S)) return [];

  const isSound = (index: number): boolean =>
    isOrbitRadius(Math.sqrt(xM[index] ** 2 + yM[index] ** 2 + zM[index] ** 2)) && !isSpike(track, stepsS, stepS, index);
  const arcs: Arc[] = [];
  for (let first = 0, last = 0; first < gpsS.length; first = ++last) {
    if (!isSound(first)) continue;
    while (Math.abs(stepsS[last] - stepS) < STEP_TOLERANCE_S && isSound(last + 1)) last++;
    const count = last - first + 1;
    if (count < NODES) continue;
    const beforeS = first === 0 ? stepS : 0;
    const afterS = last === gpsS.length - 1 ? stepS : 0;
    arcs.push({ track, first, count, stepS, startGpsS: gpsS[first], endGpsS: gpsS[last], beforeS, afterS });
  }
  return arcs;
}

/** Finer, then longer, then later arcs lead; content breaks ties, so that the order of reading never matters. */
function compare(a: Arc, b: Arc): number {
  const byShape =
    a.stepS - b.stepS || b.count - a.count || b.startGpsS - a.startGpsS || b.beforeS - a.beforeS || b.afterS - a.afterS;
  if (byShape !== 0) return byShape;
  for (const column of ['xM', 'yM', 'zM', 'clockS'] as const) {
    for (let index = 0; index < a.count; index++) {
      const [left, right] = [a.track[column][a.first + index], b.track[column][b.first + index]];
      if (left !== right && !Object.is(left, right)) return Number.isNaN(right) || left < right ? -1 : 1;
    }
  }
  return 0;
}

function interpolate(arc: Arc, gpsS: number, out: Float64Array, at: number): void {
  const { xM, yM, zM } = arc.track;
  const steps = (gpsS - arc.startGpsS) / arc.stepS;
  const window = Math.max(0, Math.min(Math.floor(steps) - (NODES / 2 - 1), arc.count - NODES));
  let x = 0;
  let y = 0;
  let z = 0;
  let total = 0;
  for (let node = 0; node < NODES; node++) {
    // On a node itself, a huge weight makes that node the result.
    const weight = WEIGHTS[node] / (steps - window - node || 2 ** -200);
    const index = arc.first + window + node;
    x += weight * xM[index];
    y += weight * yM[index];
    z += weight * zM[index];
    total += weight;
  }
  out[at] = x / total;
  out[at + 1] = y / total;
  out[at + 2] = z / total;
}

const around = new Float64Array(6);

/** SP3 clocks leave out −2 r·v / c², and 2 r·v is the rate of r², here over one second. */
function relativityS(arc: Arc, gpsS: number): number {
  interpolate(arc, gpsS - 0.5, around, 0);
  interpolate(arc, gpsS + 0.5, around, 3);
  const [x0, y0, z0, x1, y1, z1] = around;
  return (x0 * x0 + y0 * y0 + z0 * z0 - x1 * x1 - y1 * y1 - z1 * z1) / SPEED_OF_LIGHT_M_S ** 2;
}

export class PreciseOrbit {
  private readonly arcs: Arc[];

  constructor(tracks: PreciseTrack[]) {
    this.arcs = tracks.flatMap(arcsOf).sort(compare);
  }

  get isEmpty(): boolean {
    return this.arcs.length === 0;
  }

  /** Writes the position to `out[at..at + 3)`, or returns false. */
  locate(gpsS: number, out: Float64Array, at: number): boolean {
    const arc = this.arcAt(gpsS);
    if (arc) interpolate(arc, gpsS, out, at);
    return arc !== undefined;
  }

  /** Linear between epochs, with the relativistic term added, as in a broadcast clock. */
  clockS(gpsS: number): number {
    const arc = this.arcAt(gpsS);
    if (!arc) return NaN;
    const clocksS = arc.track.clockS.subarray(arc.first, arc.first + arc.count);
    const steps = (gpsS - arc.startGpsS) / arc.stepS;
    // Files that end at 24:00 often have no clock for that epoch.
    const lastPair = arc.count - (Number.isNaN(clocksS[arc.count - 1]) && steps <= arc.count - 1 ? 3 : 2);
    const index = Math.max(0, Math.min(Math.floor(steps), lastPair));
    return clocksS[index] + (clocksS[index + 1] - clocksS[index]) * (steps - index) + relativityS(arc, gpsS);
  }

  /** The leading arc that spans the time, else the one that has to reach the least. */
  private arcAt(gpsS: number): Arc | undefined {
    let best: Arc | undefined;
    let leastS = Infinity;
    for (const arc of this.arcs) {
      if (!(gpsS >= arc.startGpsS - arc.beforeS && gpsS <= arc.endGpsS + arc.afterS)) continue;
      const outsideS = Math.max(arc.startGpsS - gpsS, gpsS - arc.endGpsS);
      if (outsideS <= 0) return arc;
      if (outsideS < leastS) {
        best = arc;
        leastS = outsideS;
      }
    }
    return best;
  }
}
