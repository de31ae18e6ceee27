/**
 * A flare from TEC alone. Its light ionises the whole day side at once, so TEC starts to climb on every ray of every
 * sunlit station within minutes. Travelling disturbances and irregularities raise some rays and lower others.
 */
import { groupBy } from '../../base/collections.js';
import { median, SIGMAS_PER_MEDIAN_DEVIATION, sum } from '../../base/statistics/summaries.js';
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import { EARTH_RADIUS_KM } from '../../gnss/pierce.js';
import type { StationDayState } from '../../lake/state.js';
import { timestamp } from '../engine/selection/filters.js';
import type { Session } from '../engine/session.js';

/** A flare's ionisation lies low, in the E and lower F regions. */
const LAYER_KM = 200;
const MIN_ELEVATION_DEG = 15;
const MAX_ZENITH_DEG = 85;
const MIN_RAYS = 4;
/** Each ray's usual rate is its median over this much time on either side. */
const TREND_MINUTES = 20;
/** Sunrise adds at most about 0.2 TECU a minute, and does so steadily. */
const MIN_RATE_TECU_MIN = 0.05;
const MIN_RISE_TECU = 0.3;
const SIGMAS = 5;
/** The share of all sunlit rays that must be rising. */
const MIN_AGREEMENT = 0.85;
/** With fewer rays, chance agreement is common, so the rise must stand out twice as far. */
const MANY_RAYS = 12;

export interface SuddenRise {
  startGpsS: number;
  /** When TEC climbed fastest. */
  steepestGpsS: number;
  /** When nine tenths of the rise were done, which is about when the X-rays peak. */
  peakGpsS: number;
  /** When it stopped climbing. */
  endGpsS: number;
  riseTecu: number;
  stations: number;
}

interface StationMinute {
  station: string;
  minute: number;
  /** Median over the rays of the vertical-equivalent rate beyond each one's trend, in TECU/min. */
  excess: number;
  rays: number;
  rising: number;
}

export type MinuteRange = readonly [fromGpsS: number, toGpsS: number];

function stationMinutes(
  session: Session,
  states: StationDayState[],
  [fromS, toS]: MinuteRange,
): Promise<StationMinute[]> {
  const cosine = `${EARTH_RADIUS_KM / (EARTH_RADIUS_KM + LAYER_KM)} * cos(elevation * ${RAD_PER_DEG})`;
  const [first, last] = [Math.max(fromS / 60, 0), Math.min(toS / 60, 1e9)];
  // A rate is the change up to its epoch, so the minute that it belongs to ends there.
  return session.rows<StationMinute>(`
    WITH rays AS (
      SELECT station, satellite, (epoch_us(nominal_time) - 1) // 60000000 AS minute, avg(tec_rate * sqrt(1 - (${cosine}) ** 2)) AS rate
      FROM ${session.table('tracking', states)}
      WHERE tec_rate IS NOT NULL AND elevation >= ${MIN_ELEVATION_DEG} AND solar_zenith < ${MAX_ZENITH_DEG}
        AND nominal_time BETWEEN ${timestamp(60 * (first - TREND_MINUTES))} AND ${timestamp(60 * (last + TREND_MINUTES + 1))}
        AND minute BETWEEN ${first - TREND_MINUTES} AND ${last + TREND_MINUTES}
      GROUP BY ALL),
    detrended AS (
      SELECT *, rate - median(rate) OVER near AS excess FROM rays
      WINDOW near AS (PARTITION BY station, satellite ORDER BY minute RANGE BETWEEN ${TREND_MINUTES} PRECEDING AND ${TREND_MINUTES} FOLLOWING)
      QUALIFY count(*) OVER near >= ${TREND_MINUTES / 2})
    SELECT station, minute, median(excess) AS excess, count(*) AS rays, count(*) FILTER (excess > 0) AS rising
    FROM detrended WHERE minute BETWEEN ${first} AND ${last} GROUP BY ALL HAVING rays >= ${MIN_RAYS} ORDER BY minute, station`);
}

interface NetworkMinute {
  minute: number;
  excess: number;
  rays: number;
  agreement: number;
  stations: number;
}

function networkMinutes(stations: StationMinute[]): NetworkMinute[] {
  return [...groupBy(stations, ({ minute }) => minute)].map(([minute, rows]) => {
    const rays = sum(rows.map((row) => row.rays));
    const agreement = sum(rows.map((row) => row.rising)) / rays;
    return { minute, excess: median(rows.map((row) => row.excess)), rays, agreement, stations: rows.length };
  });
}

/** The run of minutes around `at` in which TEC climbs faster than `floor`. */
function riseAround(minutes: NetworkMinute[], at: number, floor: number): SuddenRise {
  const goesOn = (index: number): boolean =>
    minutes[index]?.excess > floor && minutes[index].minute - minutes[at].minute === index - at;
  let [first, last] = [at, at];
  while (goesOn(first - 1)) first--;
  while (goesOn(last + 1)) last++;
  const run = minutes.slice(first, last + 1);
  const steepest = run.reduce((best, each) => (each.excess > best.excess ? each : best));
  const riseTecu = sum(run.map(({ excess }) => excess));
  const peak = run.find((_, count) => sum(run.slice(0, count + 1).map(({ excess }) => excess)) >= 0.9 * riseTecu)!;
  return {
    peakGpsS: (peak.minute + 1) * 60,
    startGpsS: run[0].minute * 60,
    steepestGpsS: (steepest.minute + 0.5) * 60,
    endGpsS: (run[run.length - 1].minute + 1) * 60,
    riseTecu,
    stations: steepest.stations,
  };
}

const NOISE_MINUTES = 60;
/** Pulses of one flare. */
const SAME_RISE_S = 600;

export async function findSuddenRises(
  session: Session,
  states: StationDayState[],
  [fromS, toS]: MinuteRange,
): Promise<SuddenRise[]> {
  if (states.length === 0) return [];
  const around: MinuteRange = [fromS - NOISE_MINUTES * 60, toS + NOISE_MINUTES * 60];
  const minutes = networkMinutes(await stationMinutes(session, states, around));
  const rises: SuddenRise[] = [];
  minutes.forEach(({ minute, excess, rays, agreement }, at) => {
    const last = rises.at(-1);
    if (excess < MIN_RATE_TECU_MIN || agreement < MIN_AGREEMENT || minute * 60 < (last?.endGpsS ?? 0)) return;
    const near = minutes.slice(Math.max(0, at - NOISE_MINUTES), at + NOISE_MINUTES);
    const noise = SIGMAS_PER_MEDIAN_DEVIATION * median(near.map((each) => Math.abs(each.excess)));
    if (excess < (rays < MANY_RAYS ? 2 : 1) * SIGMAS * noise) return;
    const rise = riseAround(minutes, at, Math.max(2 * noise, excess / 20));
    if (!last || rise.startGpsS - last.endGpsS > SAME_RISE_S) rises.push(rise);
    else {
      const joined = { startGpsS: last.startGpsS, endGpsS: rise.endGpsS, riseTecu: last.riseTecu + rise.riseTecu };
      Object.assign(last, rise.riseTecu > last.riseTecu ? rise : last, joined);
    }
  });
  return rises.filter(
    ({ riseTecu, startGpsS, endGpsS }) => riseTecu >= MIN_RISE_TECU && endGpsS > fromS && startGpsS < toS,
  );
}
