/** Index values as the readers collect them. */
import { expected, type Warnings } from '../../../base/problems.js';
import {
  INDICES,
  KP_STEP_S,
  kpInThirds,
  type IndexName,
  type Publisher,
  type Series,
  type Status,
} from '../../../gnss/space-weather/indices.js';
import { SECONDS_PER_DAY } from '../../../gnss/time.js';

export class SeriesSet {
  readonly series: Series[] = [];
  /** These apply to the values added next. */
  status: Status = 'unstated';
  line?: number;

  constructor(
    public publisher: Publisher,
    private readonly warnings: Warnings,
  ) {}

  /** The reader has already left fill values out. */
  add(name: IndexName, utcS: number, stepS: number, value: number): void {
    const [lowest, highest] = INDICES[name].range;
    if (!(value >= lowest && value <= highest)) {
      return this.warnings.add(expected(`${name} from ${lowest} to ${highest}`, String(value)), this.line);
    }
    const { publisher, status } = this;
    let series = this.series.find(
      (each) => each.name === name && each.status === status && each.publisher === publisher && each.stepS === stepS,
    );
    if (!series) this.series.push((series = { name, publisher, status, stepS, utcS: [], values: [] }));
    series.utcS.push(utcS);
    series.values.push(name === 'kp' ? kpInThirds(value) : value);
  }

  /** A day's eight values; negative ones and NaN are missing. */
  addThreeHourly(name: IndexName, dayUtcS: number, values: number[]): void {
    values.forEach((value, slot) => value >= 0 && this.add(name, dayUtcS + slot * KP_STEP_S, KP_STEP_S, value));
  }

  addSolarFlux(dayUtcS: number, observedSfu: number, adjustedSfu: number): void {
    if (observedSfu > 0) this.add('f107', dayUtcS, SECONDS_PER_DAY, observedSfu);
    if (adjustedSfu > 0) this.add('f107_adjusted', dayUtcS, SECONDS_PER_DAY, adjustedSfu);
  }
}
