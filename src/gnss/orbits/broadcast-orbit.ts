/** One satellite's broadcast ephemerides, and the choice among them. */
import { systemOf, type SystemLetter } from '../systems.js';
import { broadcastClockS, broadcastTrajectory, isHealthy } from './broadcast.js';
import type { Ephemeris, StateEphemeris } from './ephemeris.js';
import { isPossible, withoutContradicted } from './screening.js';
import type { Trajectory } from './trajectory.js';

const HOUR_S = 3600;

/**
 * How far from its reference time an ephemeris is used. Far beyond the fit interval, because look angles need only
 * kilometres and a station's own file holds a satellite only while it was tracked.
 */
export const MAX_AGE_S: Record<SystemLetter, number> = {
  G: 12 * HOUR_S,
  E: 12 * HOUR_S,
  C: 6 * HOUR_S,
  J: 6 * HOUR_S,
  I: 6 * HOUR_S,
  R: 6 * HOUR_S,
  S: HOUR_S,
};

/** The messages that every receiver decodes. */
const MAIN_MESSAGES = new Set(['LNAV', 'INAV', 'FNAV', 'D1', 'D2', 'FDMA', 'SBAS']);

const isMain = (ephemeris: Ephemeris): boolean => MAIN_MESSAGES.has(ephemeris.message);

/** A total order on content, so that nothing depends on the order in which files were read. */
function compare(a: Ephemeris, b: Ephemeris): number {
  if (a.toeGpsS !== b.toeGpsS) return a.toeGpsS - b.toeGpsS;
  if (a.message !== b.message) return a.message < b.message ? -1 : 1;
  let first: keyof Ephemeris | undefined;
  for (const key of Object.keys(a) as (keyof Ephemeris)[]) {
    if (!Object.is(a[key], b[key]) && a[key] !== b[key] && (first === undefined || key < first)) first = key;
  }
  if (first === undefined) return 0;
  return Number.isNaN(b[first]) || a[first] < b[first] ? -1 : 1;
}

/** The index of the nearest reference time (the earlier of two equally near), or −1 if none is within the age. */
function nearest(sorted: Ephemeris[], gpsS: number, maxAgeS: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (gpsS * 2 <= sorted[middle].toeGpsS + sorted[middle + 1].toeGpsS) high = middle;
    else low = middle + 1;
  }
  return high >= 0 && Math.abs(gpsS - sorted[low].toeGpsS) <= maxAgeS ? low : -1;
}

function firstOfEachTime<T extends Ephemeris>(sorted: T[]): T[] {
  return sorted.filter((ephemeris, index) => index === 0 || ephemeris.toeGpsS !== sorted[index - 1].toeGpsS);
}

/**
 * The newer messages only fill in for the main ones: they may be flagged just for being pre-operational, and some
 * decoders (cssrlib's GLONASS CDMA) give them the wrong epoch.
 */
function preferMain(sorted: Ephemeris[], maxAgeS: number): Ephemeris[] {
  const main = sorted.filter(isMain);
  return sorted.filter((ephemeris) => isMain(ephemeris) || nearest(main, ephemeris.toeGpsS, maxAgeS) < 0);
}

/** Where messages with one reference time differ, the unhealthy one counts. */
function healthReports(sorted: Ephemeris[]): Ephemeris[] {
  const reports = sorted.filter(({ health }) => !Number.isNaN(health));
  return firstOfEachTime(reports.sort((a, b) => a.toeGpsS - b.toeGpsS || Number(isHealthy(a)) - Number(isHealthy(b))));
}

export class BroadcastOrbit {
  private readonly maxAgeS: number;
  private readonly believed: Ephemeris[];
  private readonly chosen: Ephemeris[];
  private readonly trajectories: (Trajectory | undefined)[];
  private reports?: Ephemeris[];
  private channels?: StateEphemeris[];

  constructor(satellite: string, ephemerides: Ephemeris[]) {
    this.maxAgeS = MAX_AGE_S[systemOf(satellite)];
    const sorted = ephemerides.filter(isPossible).sort(compare);
    this.believed = withoutContradicted(preferMain(sorted, this.maxAgeS), this.maxAgeS);
    this.chosen = firstOfEachTime(this.believed);
    this.trajectories = this.chosen.map(() => undefined);
  }

  get isEmpty(): boolean {
    return this.chosen.length === 0;
  }

  /** Writes the position to `out[at..at + 3)`, or returns false. */
  locate(gpsS: number, out: Float64Array, at: number): boolean {
    const index = nearest(this.chosen, gpsS, this.maxAgeS);
    if (index < 0) return false;
    (this.trajectories[index] ??= broadcastTrajectory(this.chosen[index]))(gpsS, out, at);
    return true;
  }

  clockS(gpsS: number): number {
    const index = nearest(this.chosen, gpsS, this.maxAgeS);
    return index < 0 ? NaN : broadcastClockS(this.chosen[index], gpsS);
  }

  health(gpsS: number): boolean | undefined {
    this.reports ??= healthReports(this.believed);
    const index = nearest(this.reports, gpsS, this.maxAgeS);
    return index < 0 ? undefined : isHealthy(this.reports[index]);
  }

  /** A channel stays for months or years, so the nearest ephemeris of any age tells it. */
  channel(gpsS: number): number | undefined {
    this.channels ??= firstOfEachTime(
      this.believed.filter((one): one is StateEphemeris => one.kind === 'state' && Number.isInteger(one.channel)),
    );
    const index = nearest(this.channels, gpsS, Infinity);
    return index < 0 ? undefined : this.channels[index].channel;
  }
}
