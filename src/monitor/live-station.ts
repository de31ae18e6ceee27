/** One station's epochs in, a row for each minute out. No file, no clock: the data's own time drives it. */
import { nominalTicks } from '../gnss/observations/sampling.js';
import type { Site } from '../gnss/observations/site.js';
import { HOUR_S } from '../gnss/tec/recipes.js';
import { dayOf, SECONDS_PER_DAY, TICKS_PER_SECOND } from '../gnss/time.js';
import { gpsSOf } from '../ingest/formats/observations/epoch-order.js';
import type { StreamEpoch } from '../ingest/formats/stream/events.js';
import type { Row } from '../analytics/engine/results/table.js';
import { Alerts, type Alert } from './alerts.js';
import { Health, type SatelliteMinute } from './health.js';
import type { LiveSky } from './live-sky.js';
import { LiveTec } from './live-tec.js';
import { minuteRow } from './minute.js';
import { rayRates, type RayRates } from './rates.js';
import { Sampler } from './samples.js';

const MASK_DEG = 10;

export interface Minute {
  gpsS: number;
  row: Row;
  satellites: SatelliteMinute[];
  rays: RayRates[];
  /** Those that start in this minute. */
  alerts: Alert[];
  /** Why the row has no TEC. */
  problem?: string;
  /** The signals whose phase is turned round, such as `G L1C`. */
  reversed: string[];
  recalibrated: boolean;
}

export class LiveStation {
  readonly tec: LiveTec;
  readonly alerts = new Alerts();
  readonly health = new Health();
  /** The nominal time of the newest epoch. */
  lastGpsS = -Infinity;
  private readonly sampler = new Sampler();
  /** The end of the minute that has data and no row yet. */
  private openGpsS?: number;
  private hasAngles = false;

  /** With `everyS` over 60 the rows are fewer, and their TEC is the same. */
  constructor(
    private readonly station: string,
    readonly sky: LiveSky,
    private readonly everyS = 60,
  ) {
    this.tec = new LiveTec(
      (satellite) => sky.vehicles.vehicle(satellite, dayOf(this.lastGpsS))?.generation === 'BeiDou-2',
    );
  }

  /** A minute's row is made before any later epoch is looked at. Epochs that go back in time are passed over. */
  add(epoch: StreamEpoch, site: Site): Minute[] {
    const { sky, everyS } = this;
    const gpsS = epoch.day * SECONDS_PER_DAY + nominalTicks(epoch.ticks, 1) / TICKS_PER_SECOND;
    if (gpsS <= this.lastGpsS) return [];
    const minutes = gpsS > (this.openGpsS ?? Infinity) ? [this.close(site)] : [];
    this.lastGpsS = gpsS;
    if (!sky.place && this.openGpsS === undefined) sky.findPosition(gpsSOf(epoch), epoch.measurements);
    if (this.openGpsS === undefined) sky.checkPosition(gpsSOf(epoch), epoch.measurements);
    this.openGpsS = Math.ceil(gpsS / everyS) * everyS;

    const sightings = sky.sight(gpsS, epoch.measurements, site);
    const above = sightings.filter(({ elevationDeg }) => elevationDeg >= MASK_DEG);
    this.hasAngles = above.length > 0;
    // With no orbit at all, slips and SNR without a mask are better than nothing.
    this.health.add(gpsS, this.hasAngles ? above : sightings.filter(({ elevationDeg }) => Number.isNaN(elevationDeg)));
    const sample = this.sampler.add(gpsS, gpsSOf(epoch), above);
    if (sample) this.tec.add(sample, sky.place);
    return gpsS === this.openGpsS ? [...minutes, this.close(site)] : minutes;
  }

  private close(site: Site): Minute {
    const { tec, station } = this;
    const place = this.sky.isAstray ? undefined : this.sky.place;
    const gpsS = this.openGpsS!;
    this.openGpsS = undefined;
    const satellites = this.health.close(site);
    const recent = tec.recent(gpsS);
    const rays = recent.map((observed) => rayRates(observed, gpsS));
    const recalibrated = !!place && tec.keepCalibrated(gpsS, place);
    const vertical = place && tec.solve(gpsS, place, recent);
    const { calibration } = tec;
    const biasHours = calibration?.hours ?? tec.spanS / HOUR_S;
    const biasAgeS = calibration ? gpsS - calibration.gpsS : vertical ? 0 : NaN;
    const row = minuteRow({ station, gpsS, vertical, biasHours, biasAgeS, satellites, rays });
    const problem = vertical ? undefined : this.whyNoTec(recent.length);
    const [alerts, reversed] = [this.alerts.add(gpsS, satellites, rays), [...this.sampler.signs.reversed]];
    return { gpsS, row, satellites, rays, alerts, problem, reversed, recalibrated };
  }

  private whyNoTec(pairs: number): string {
    if (!this.sky.place) return 'no position yet; it needs one from the stream, orbits to solve one, or `--position`';
    if (this.sky.isAstray) return 'its pseudoranges put it over 10 km from its position: it moves, or that is wrong';
    if (!this.hasAngles) return 'no orbits yet; add a stream with ephemerides, or `slipscope ingest` a navigation file';
    if (pairs === 0) return 'no satellite has code and phase on two frequencies';
    if (!this.tec.calibration) return 'the biases are not yet known, which takes an hour or more from a cold start';
    return 'too few satellites have 10 minutes of unbroken phase';
  }
}
