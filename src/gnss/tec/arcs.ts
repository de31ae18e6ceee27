/** One satellite's observations, cut into arcs of slant TEC over which the phase is continuous. */
import { upperMedian } from '../../base/statistics/robust.js';
import { SIGMAS_PER_MEDIAN_DEVIATION } from '../../base/statistics/summaries.js';
import { CarrierPair, DELAY_M_HZ2_PER_TECU } from '../combinations.js';
import { SPEED_OF_LIGHT_M_S } from '../signals.js';

export interface Link {
  satellite: string;
  /** The codes, higher frequency first: `C1C-C2W`, or `C1C` alone. */
  signals: string;
  /** Arcs share a bias only within one set, such as a day. */
  biasSet?: number;
  /** Its code varies with elevation, as BeiDou-2's does. */
  hasCodeVariation?: boolean;
}

interface Directions {
  /** Rising; 30 s apart is enough. */
  gpsS: Float64Array;
  azimuthDeg: Float64Array;
  elevationDeg: Float64Array;
}

export interface Arc extends Link, Directions {
  /** Slant TEC plus a constant: from both phases, or from code less phase on one frequency. */
  relativeTecu: Float64Array;
  /** Slant TEC plus the code bias, NaN where missing. Absent on one frequency. */
  codeTecu?: Float64Array;
}

export const Mark = { Flagged: 1, Slipped: 2 } as const;

interface Carrier {
  frequencyHz: number;
  /** By sample; NaN is missing. */
  codeM: Float64Array;
  phaseCycles: Float64Array;
}

export interface Observed extends Link, Directions {
  /** One, or two with the higher frequency first. */
  carriers: Carrier[];
  /** By sample, the `Mark` bits of what happened since the sample before. */
  marks: Uint8Array;
  /** A longer gap always ends an arc. */
  longestGapS: number;
}

const MIN_ARC_S = 600;
const MIN_SAMPLES = 3;
/** Half of the smallest slip's step: one cycle on both L1 and L2 is 0.51 TECU. */
const UNSEEN_STEP_TECU = 0.25;
/** Against the rates on both sides. Plasma bubbles stay under this; a slip that the detector missed may not. */
const IMPOSSIBLE_STEP_TECU = 15;
const IMPOSSIBLE_TECU = 1000;
const MILLISECOND_M = SPEED_OF_LIGHT_M_S / 1000;
const NOISE_BLOCK = 20;

function pick(values: Float64Array, rows: number[]): Float64Array {
  const end = rows[rows.length - 1] + 1;
  if (end - rows[0] === rows.length) return values.slice(rows[0], end);
  const picked = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

function presentRows(values: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) rows.push(row);
  return rows;
}

/** `steps(at, marks)` says whether the value at `rows[at]` has broken from the one before. */
function cut(
  { satellite, signals, biasSet, hasCodeVariation, gpsS, azimuthDeg, elevationDeg, marks, longestGapS }: Observed,
  rows: number[],
  steps: (at: number, marks: number) => boolean,
  relativeTecu: Float64Array,
  codeTecu?: Float64Array,
): Arc[] {
  const arcs: Arc[] = [];
  for (let start = 0, at = 1; at <= rows.length; at++) {
    if (at < rows.length && gpsS[rows[at]] - gpsS[rows[at - 1]] <= longestGapS) {
      let since = 0;
      for (let row = rows[at - 1] + 1; row <= rows[at]; row++) since |= marks[row];
      if (!(since & Mark.Slipped) && !steps(at, since)) continue;
    }
    const own = rows.slice(start, at);
    start = at;
    if (own.length < MIN_SAMPLES || gpsS[own[own.length - 1]] - gpsS[own[0]] < MIN_ARC_S) continue;
    arcs.push({
      ...{ satellite, signals, biasSet, hasCodeVariation },
      gpsS: pick(gpsS, own),
      azimuthDeg: pick(azimuthDeg, own),
      elevationDeg: pick(elevationDeg, own),
      relativeTecu: pick(relativeTecu, own),
      codeTecu: codeTecu && pick(codeTecu, own),
    });
  }
  return arcs;
}

function dualArcs(observed: Observed, a: Carrier, b: Carrier): Arc[] {
  const { gpsS } = observed;
  const pair = new CarrierPair(a.frequencyHz, b.frequencyHz);
  const [phaseTecu, codeTecu] = [new Float64Array(gpsS.length), new Float64Array(gpsS.length)];
  for (let row = 0; row < gpsS.length; row++) {
    phaseTecu[row] = pair.tecuPerM * pair.geometryFreeM(a.phaseCycles[row], b.phaseCycles[row]);
    codeTecu[row] = pair.tecuPerM * (b.codeM[row] - a.codeM[row]);
  }
  const rows = presentRows(phaseTecu);
  const rate = (at: number): number =>
    at < 1 || at >= rows.length
      ? NaN
      : (phaseTecu[rows[at]] - phaseTecu[rows[at - 1]]) / (gpsS[rows[at]] - gpsS[rows[at - 1]]);
  // Some receivers flag phases that have not slipped, so a flag ends the arc unless the phase plainly goes on.
  const steps = (at: number, marks: number): boolean => {
    const spanS = gpsS[rows[at]] - gpsS[rows[at - 1]];
    const before = Math.abs(rate(at) - rate(at - 1)) * spanS;
    const after = Math.abs(rate(at) - rate(at + 1)) * spanS;
    if (marks !== 0) return !(before < UNSEEN_STEP_TECU) && !(after < UNSEEN_STEP_TECU);
    return !(before < IMPOSSIBLE_STEP_TECU) && !(after < IMPOSSIBLE_STEP_TECU);
  };
  return cut(observed, rows, steps, phaseTecu, codeTecu);
}

/** By place in `rows`, the scatter of the change from one sample to the next. */
function changeNoise(values: Float64Array, rows: number[]): Float64Array {
  const noise = new Float64Array(rows.length);
  const sizes = new Float64Array(2 * NOISE_BLOCK);
  for (let start = 0; start < rows.length; start += NOISE_BLOCK) {
    const [from, to] = [Math.max(1, start - NOISE_BLOCK / 2), Math.min(rows.length, start + 1.5 * NOISE_BLOCK)];
    for (let at = from; at < to; at++) sizes[at - from] = Math.abs(values[rows[at]] - values[rows[at - 1]]);
    noise.fill(SIGMAS_PER_MEDIAN_DEVIATION * upperMedian(sizes, to - from), start, start + NOISE_BLOCK);
  }
  return noise;
}

function singleArcs(observed: Observed, { frequencyHz, codeM, phaseCycles }: Carrier): Arc[] {
  const tecuPerM = frequencyHz ** 2 / (2 * DELAY_M_HZ2_PER_TECU);
  const tecu = codeM.map((code, row) => code - (phaseCycles[row] * SPEED_OF_LIGHT_M_S) / frequencyHz);
  const all = presentRows(tecu);
  // A receiver that steps its clock in the code alone does so by whole milliseconds.
  let lastM = tecu[all[0]];
  for (const row of all) {
    lastM = tecu[row] - MILLISECOND_M * Math.round((tecu[row] - lastM) / MILLISECOND_M);
    tecu[row] = lastM * tecuPerM;
  }
  const noise = changeNoise(tecu, all);
  const rows = all.filter((row, at) => {
    if (at === 0 || at === all.length - 1) return true;
    const [up, down] = [tecu[row] - tecu[all[at - 1]], tecu[row] - tecu[all[at + 1]]];
    return !(up * down > 0 && Math.min(Math.abs(up), Math.abs(down)) > 3 * noise[at]);
  });
  const keptNoise = changeNoise(tecu, rows);
  const steps = (at: number, marks: number): boolean =>
    Math.abs(tecu[rows[at]] - tecu[rows[at - 1]]) > (marks ? 2 * keptNoise[at] : 1 + 5 * keptNoise[at]);
  const arcs = cut(observed, rows, steps, tecu);
  // With a GLONASS channel that the header has wrong (R15 at ANMG in 2020), range leaks in by thousands of TECU.
  const leaks = ({ relativeTecu }: Arc): boolean =>
    relativeTecu.some((v) => Math.abs(v - relativeTecu[0]) > IMPOSSIBLE_TECU);
  return observed.satellite.startsWith('R') && arcs.some(leaks) ? [] : arcs;
}

export function cutArcs(observed: Observed): Arc[] {
  const [a, b] = observed.carriers;
  return b ? dualArcs(observed, a, b) : singleArcs(observed, a);
}
