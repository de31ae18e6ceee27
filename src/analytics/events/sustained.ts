/** A storm from TEC alone: hours on end in which the typical station is far from its control level. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { median } from '../../base/statistics/summaries.js';
import { distanceM, type EcefM } from '../../gnss/geodesy.js';
import { dipoleZone } from '../../gnss/geomagnetic/dipole.js';
import { decimalYear } from '../../gnss/geomagnetic/field.js';
import { parseParameters } from '../engine/analysis.js';
import type { ScopeParameters } from '../engine/selection/flags.js';
import type { Session } from '../engine/session.js';
import { verticalRows } from '../tec/rows.js';
import { tecFlags } from '../tec/solutions.js';
import { addDepartures, type Departure } from './departure.js';

const HOUR_S = 3600;
/** At night a TECU or two is already a large share. */
const MIN_DEPARTURE_TECU = 3;
const MIN_HOURS = 3;
/**
 * The least ratio of two days' TEC, either way. From one quiet day to the next, a region under the equatorial anomaly
 * or the auroral oval changes more than one between them, and the median over several regions less than any.
 */
const MIN_RATIOS = { severalRegions: 1.35, midLatitude: 1.5, elsewhere: 2 };
/** Stations this near each other share their day-to-day changes. */
const REGION_M = 3_000_000;

export type PlacedDeparture = Required<Departure> & { ecefM: EcefM };

export interface SustainedDeparture {
  startGpsS: number;
  peakGpsS: number;
  endGpsS: number;
  /** At the peak, of the station in the middle by size; negative for a depletion. */
  departureTecu: number;
  stations: number;
}

/** Hourly, by the default method, for the station-hours that have a control level. */
export async function hourlyDepartures(
  session: Session,
  scope: Partial<Omit<ScopeParameters, 'control'>>,
  control: number | 'auto',
): Promise<Required<Departure>[]> {
  const parameters = { ...parseParameters(z.object(tecFlags), {}), ...scope };
  const rows: Departure[] = await verticalRows(session, parameters);
  await addDepartures(session, rows, parameters, control);
  return rows.filter((row): row is Required<Departure> => row.departure_tecu !== undefined);
}

/** Storms raise TEC in some places and lower it in others, so stations are compared by the size of the change. */
export function typicalTecu(departuresTecu: number[]): number {
  return departuresTecu.toSorted((a, b) => Math.abs(a) - Math.abs(b)).at(departuresTecu.length >> 1) ?? NaN;
}

/** The same whichever of two levels is the control. */
export function logRatioSize(aTecu: number, bTecu: number): number {
  return Math.abs(Math.log(aTecu / bTecu)) || 0;
}

function minRatioAt({ ecefM, gpsS }: PlacedDeparture): number {
  const isMid = dipoleZone(ecefM, decimalYear(gpsS)) === 'mid';
  return isMid ? MIN_RATIOS.midLatitude : MIN_RATIOS.elsewhere;
}

/** From 1 up, the median station of this hour has departed. */
function strengthOf(ofHour: PlacedDeparture[]): number {
  const holdsHalf = (centre: PlacedDeparture): boolean =>
    2 * ofHour.filter(({ ecefM }) => distanceM(ecefM, centre.ecefM) < REGION_M).length >= ofHour.length;
  const isOneRegion = ofHour.some(holdsHalf);
  // A station counts by the lesser of its two measures, each against its own threshold.
  const strengths = ofHour.map((row) => {
    const minRatio = isOneRegion ? minRatioAt(row) : MIN_RATIOS.severalRegions;
    const byRatio = logRatioSize(row.vtec!, row.control_vtec) / Math.log(minRatio);
    return Math.min(Math.abs(row.departure_tecu) / MIN_DEPARTURE_TECU, byRatio);
  });
  return median(strengths);
}

export function findSustained(rows: PlacedDeparture[]): SustainedDeparture[] {
  const hours = [...groupBy(rows, ({ gpsS }) => gpsS)]
    .map(([gpsS, ofHour]) => ({
      gpsS,
      tecu: typicalTecu(ofHour.map((row) => row.departure_tecu)),
      strength: strengthOf(ofHour),
      stations: ofHour.length,
    }))
    .filter(({ strength }) => strength >= 1)
    .sort((a, b) => a.gpsS - b.gpsS);
  const runs: (typeof hours)[] = [];
  for (const hour of hours) {
    // One hour back inside the thresholds, as when the sign turns, does not end it.
    if (hour.gpsS - (runs.at(-1)?.at(-1)?.gpsS ?? -Infinity) <= 2 * HOUR_S) runs[runs.length - 1].push(hour);
    else runs.push([hour]);
  }
  return runs
    .filter((run) => run.length >= MIN_HOURS)
    .map((run) => {
      const peak = run.reduce((best, hour) => (Math.abs(hour.tecu) > Math.abs(best.tecu) ? hour : best));
      const [startGpsS, endGpsS] = [run[0].gpsS - HOUR_S / 2, run[run.length - 1].gpsS + HOUR_S / 2];
      return { startGpsS, peakGpsS: peak.gpsS, endGpsS, departureTecu: peak.tecu, stations: peak.stations };
    });
}
