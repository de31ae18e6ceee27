/** A storm from TEC alone: hours on end in which the typical station is far from its control level. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { median } from '../../base/statistics/summaries.js';
import { parseParameters } from '../engine/analysis.js';
import type { ScopeParameters } from '../engine/selection/flags.js';
import type { Session } from '../engine/session.js';
import { verticalRows } from '../tec/rows.js';
import { tecFlags } from '../tec/solutions.js';
import { addDepartures, type Departure } from './departure.js';

const HOUR_S = 3600;
/** Quiet days differ by some 20%, and at night a TECU or two is already a large share. */
const LEAST = { percent: 35, tecu: 3, hours: 3 };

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

export function findSustained(rows: Required<Departure>[]): SustainedDeparture[] {
  const hours = [...groupBy(rows, ({ gpsS }) => gpsS)]
    .map(([gpsS, ofHour]) => ({
      gpsS,
      tecu: typicalTecu(ofHour.map((row) => row.departure_tecu)),
      // A station counts by the lesser of its two measures, each against its own threshold.
      strength: median(
        ofHour.map(
          (row) =>
            Math.min(Math.abs(row.departure_tecu) / LEAST.tecu, Math.abs(row.departure_percent) / LEAST.percent) || 0,
        ),
      ),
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
    .filter((run) => run.length >= LEAST.hours)
    .map((run) => {
      const peak = run.reduce((best, hour) => (Math.abs(hour.tecu) > Math.abs(best.tecu) ? hour : best));
      const [startGpsS, endGpsS] = [run[0].gpsS - HOUR_S / 2, run[run.length - 1].gpsS + HOUR_S / 2];
      return { startGpsS, peakGpsS: peak.gpsS, endGpsS, departureTecu: peak.tecu, stations: peak.stations };
    });
}
