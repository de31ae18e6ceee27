/**
 * The batch estimator, run on the past alone. Every hour the last day is solved for the biases; every minute the
 * last hours are solved with those biases as priors, which costs a tenth as much.
 */
import type { Place } from '../gnss/pierce.js';
import { cutArcs, type Observed } from '../gnss/tec/arcs.js';
import { estimateTec, type TecSolution } from '../gnss/tec/estimate.js';
import type { PriorBias } from '../gnss/tec/priors.js';
import { HOUR_S, RECIPES, type Recipe } from '../gnss/tec/recipes.js';
import type { Vertical } from '../gnss/tec/vertical.js';
import { SECONDS_PER_DAY } from '../gnss/time.js';
import { observedIn, type Sample } from './samples.js';

/** What outlives a gap or a restart. */
export interface Calibration {
  /** Of the newest data in it. */
  gpsS: number;
  /** How many hours of data it rests on, at most 24. */
  hours: number;
  /** The plasmasphere as a multiple of the model's. The biases hold only together with it. */
  plasmasphereScale: number;
  biases: (PriorBias & { gpsS: number })[];
}

const WINDOW_S = 3 * HOUR_S;
const CALIBRATE_EVERY_S = HOUR_S;
/** After a longer gap no arc and no window goes on, so only the calibration is kept. */
const MAX_GAP_S = HOUR_S;
/** Biases wander with the receiver's temperature by about this much in a day, as a random walk. */
const WANDER_TECU = 1;
const OLDEST_BIAS_S = 30 * SECONDS_PER_DAY;
/** In a short window the plasmasphere is held at the calibration's. */
const HELD_SIGMA = 0.05;
const MIN_SCALE = 0.05;

function priorsAt(gpsS: number, calibration: Calibration | undefined): PriorBias[] {
  return (calibration?.biases ?? [])
    .filter((bias) => gpsS - bias.gpsS < OLDEST_BIAS_S)
    .map((bias) => {
      const wanderTecu = WANDER_TECU * Math.sqrt((gpsS - bias.gpsS) / SECONDS_PER_DAY);
      return { ...bias, sigmaTecu: Math.hypot(bias.sigmaTecu, wanderTecu) };
    });
}

function recipeHolding(scale: number): Recipe {
  const { density } = RECIPES.default.plasmasphere;
  const factor = Math.max(MIN_SCALE, scale);
  return { ...RECIPES.default, plasmasphere: { density: (...at) => factor * density(...at), sigma: HELD_SIGMA } };
}

export class LiveTec {
  /** The newest, whether carried over or solved. */
  calibration?: Calibration;
  private samples: Sample[] = [];
  /** From before the samples, so that no sample is counted twice in a calibration. */
  private carried?: Calibration;
  private triedGpsS = -Infinity;

  constructor(private readonly hasCodeVariation: (satellite: string) => boolean = () => false) {}

  /** The time that the present run of data covers. */
  get spanS(): number {
    return this.samples.length > 0 ? this.samples[this.samples.length - 1].gpsS - this.samples[0].gpsS : 0;
  }

  carry(calibration: Calibration | undefined): void {
    this.calibration = this.carried = calibration;
  }

  add(sample: Sample, station: Place | undefined): void {
    if (sample.pairs.length === 0) return;
    if (station && sample.gpsS - (this.samples.at(-1)?.gpsS ?? Infinity) > MAX_GAP_S) {
      this.carry(this.calibrate(station));
      this.samples = [];
    }
    this.samples.push(sample);
    while (sample.gpsS - this.samples[0].gpsS > SECONDS_PER_DAY) this.samples.shift();
  }

  /** The last hours up to `gpsS`, with their slips marked. */
  recent(gpsS: number): Observed[] {
    const first = this.samples.findIndex((sample) => sample.gpsS > gpsS - WINDOW_S);
    return first < 0 ? [] : observedIn(this.samples.slice(first), this.hasCodeVariation);
  }

  /** Call every minute. Returns whether the calibration was renewed. */
  keepCalibrated(gpsS: number, station: Place): boolean {
    const isDue = Math.floor(gpsS / CALIBRATE_EVERY_S) > Math.floor(this.triedGpsS / CALIBRATE_EVERY_S);
    if (!isDue || this.spanS < HOUR_S) return false;
    this.triedGpsS = gpsS;
    const before = this.calibration;
    return this.calibrate(station) !== before;
  }

  /** Undefined while the data cannot support a value. */
  solve(gpsS: number, station: Place, recent: Observed[]): Vertical | undefined {
    const calibration = this.spanS > WINDOW_S ? this.calibration : this.carried;
    return this.estimate(recent, gpsS, station, calibration).verticals[0];
  }

  /** Solves all that is held. Satellites that it lacks keep their older biases. */
  calibrate(station: Place): Calibration | undefined {
    const { carried, samples, spanS } = this;
    if (spanS < HOUR_S) return this.calibration;
    const { gpsS } = samples[samples.length - 1];
    // A carried calibration counts until this run has had as much data as it had.
    const prior = carried && spanS < (carried.hours - 1) * HOUR_S ? carried : undefined;
    const solution = this.estimate(observedIn(samples, this.hasCodeVariation), gpsS, station, prior);
    if (solution.biases.length === 0) return this.calibration;
    const solved = solution.biases.map(({ satellite, signals, offsetTecu, sigmaTecu }) => {
      return { satellite, signals, offsetTecu, sigmaTecu, gpsS };
    });
    const isOther = (old: PriorBias): boolean =>
      !solved.some((b) => b.satellite === old.satellite && b.signals === old.signals);
    const kept = (this.calibration?.biases ?? []).filter((old) => isOther(old) && gpsS - old.gpsS < OLDEST_BIAS_S);
    return (this.calibration = {
      gpsS,
      hours: Math.min(24, spanS / HOUR_S + (prior?.hours ?? 0)),
      plasmasphereScale: solution.plasmasphereScale * Math.max(MIN_SCALE, prior?.plasmasphereScale ?? 1),
      biases: [...solved, ...kept],
    });
  }

  private estimate(observed: Observed[], gpsS: number, station: Place, prior?: Calibration): TecSolution {
    const arcs = observed.flatMap(cutArcs);
    // Priors for other signals must not pass for a warm start.
    const priorBiases = priorsAt(gpsS, prior).filter(({ satellite, signals }) =>
      arcs.some((arc) => arc.satellite === satellite && arc.signals === signals),
    );
    const recipe = prior ? recipeHolding(prior.plasmasphereScale) : RECIPES.default;
    return estimateTec({ station, arcs, timesGpsS: [gpsS], recipe, priorBiases });
  }
}
