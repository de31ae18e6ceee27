/** The fringes that Faraday rotation draws on a spectrum received in one linear polarisation, and their fit. */
import { sum } from '../../base/statistics/summaries.js';

export interface Fringes {
  measureRadM2: number;
  /** Of the source's polarisation from the antenna's, before any rotation. */
  angleRad: number;
  /** The polarised share of the source's power. */
  polarisation: number;
}

export interface Channel {
  wavelengthM2: number;
  power: number;
}

/** The share of the total power that the antenna takes: Malus's law, cos² for a fully polarised source. */
export function gainAt({ measureRadM2, angleRad, polarisation }: Fringes, wavelengthM2: number): number {
  return (1 + polarisation * Math.cos(2 * (angleRad + measureRadM2 * wavelengthM2))) / 2;
}

/** The source is taken to be a power law times a cubic in λ². */
const SMOOTH_TERMS = 4;
/** The search reaches this share to either side of the predicted rotation measure. */
export const REACH = 0.5;
const TRIALS_PER_FRINGE = 8;

const dot = (a: number[], b: number[]): number => a.reduce((total, value, at) => total + value * b[at], 0);

/** A spectrum with its power law divided out, against λ² scaled to run from −1 to 1. */
export class FringeFit {
  private readonly middleM2: number;
  private readonly halfM2: number;
  private readonly x: number[];
  private readonly y: number[];

  constructor(private readonly channels: Channel[]) {
    const squares = channels.map(({ wavelengthM2 }) => wavelengthM2).sort((a, b) => a - b);
    this.middleM2 = (squares.at(-1)! + squares[0]) / 2;
    this.halfM2 = this.middleM2 - squares[0];
    this.x = channels.map(({ wavelengthM2 }) => (wavelengthM2 - this.middleM2) / this.halfM2);
    const [short, long] = [-1, 1].map((side) => {
      const half = channels.filter((_, at) => side * this.x[at] >= 0);
      const meanOf = (name: keyof Channel): number => sum(half.map((channel) => channel[name])) / half.length;
      return { wavelengthM2: meanOf('wavelengthM2'), power: meanOf('power') };
    });
    const index = Math.log(long.power / short.power) / Math.log(long.wavelengthM2 / short.wavelengthM2) || 0;
    this.y = channels.map(({ wavelengthM2, power }) => power / (wavelengthM2 / this.middleM2) ** index);
  }

  fringeCount(measureRadM2: number): number {
    return (2 * Math.abs(measureRadM2) * this.halfM2) / Math.PI;
  }

  /** The share of what a smooth source alone leaves unexplained that these fringes explain; 1 is all. */
  explained(fringes: Fringes): number {
    return 1 - this.misfit(fringes) / this.misfit({ ...fringes, polarisation: 0 });
  }

  /** Takes the strongest period near the prediction, then walks downhill in the measure and the phase at mid-band. */
  refine({ measureRadM2: predicted, polarisation }: Fringes): Fringes {
    const ripple = this.residuals(this.x.map(() => 1));
    const trials = Math.ceil(2 * REACH * this.fringeCount(predicted) * TRIALS_PER_FRINGE);
    let [best, strongest] = [[predicted, 0], -1];
    for (let trial = 0; trial <= trials; trial++) {
      const measure = predicted * (1 - REACH + (2 * REACH * trial) / trials);
      const phases = this.x.map((x) => 2 * measure * this.halfM2 * x);
      const [cos, sin] = [Math.cos, Math.sin].map((wave) => dot(ripple, phases.map(wave)));
      if (Math.hypot(cos, sin) > strongest)
        [best, strongest] = [[measure, Math.atan2(-sin, cos) / 2], Math.hypot(cos, sin)];
    }
    const fringesOf = ([measureRadM2, phaseRad]: number[]): Fringes => {
      const angleRad = phaseRad - measureRadM2 * this.middleM2;
      return { measureRadM2, angleRad: angleRad - Math.PI * Math.round(angleRad / Math.PI), polarisation };
    };
    let least = this.misfit(fringesOf(best));
    for (let stepRad = 0.1, pass = 0; stepRad > 1e-6 && pass < 300; pass++) {
      const [from, before] = [best, least];
      for (const [wider, later] of [
        [1, 0],
        [-1, 0],
        [0, 1],
        [0, -1],
      ]) {
        const next = [from[0] + (wider * stepRad) / this.halfM2, from[1] + later * stepRad];
        const misfit = this.misfit(fringesOf(next));
        if (misfit < least) [best, least] = [next, misfit];
      }
      if (least === before) stepRad /= 3;
    }
    return fringesOf(best);
  }

  private misfit(fringes: Fringes): number {
    const left = this.residuals(this.channels.map(({ wavelengthM2 }) => gainAt(fringes, wavelengthM2)));
    return dot(left, left);
  }

  /** Of least squares on gain × polynomial, by Gram-Schmidt. */
  private residuals(gains: number[]): number[] {
    const without = (vector: number[], axis: number[]): number[] => {
      const share = dot(vector, axis) / dot(axis, axis) || 0;
      return vector.map((value, at) => value - share * axis[at]);
    };
    const axes = [gains];
    while (axes.length < SMOOTH_TERMS) {
      const raised = axes.at(-1)!.map((value, at) => value * this.x[at]);
      axes.push(axes.reduce(without, raised));
    }
    return axes.reduce(without, this.y);
  }
}
