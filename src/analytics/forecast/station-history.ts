/** A station's hourly TEC from the lake, with the lake's indices. */
import { z } from 'zod';
import { gpsToUtcS } from '../../gnss/time.js';
import { parseParameters } from '../engine/analysis.js';
import type { Session } from '../engine/session.js';
import { readIndex } from '../events/indices.js';
import { verticalRows } from '../tec/rows.js';
import { tecFlags } from '../tec/solutions.js';
import { DRIVERS, type Reading } from './history.js';

/** In GPS time; empty, with a note, if the station has no TEC in the range. */
export async function stationReadings(
  session: Session,
  station: string,
  range: { from?: number; to?: number },
): Promise<Reading[]> {
  const rows = await verticalRows(session, { ...parseParameters(z.object(tecFlags), { station }), ...range });
  const readings: Reading[] = rows.flatMap(({ gpsS, vtec }) => (vtec === null ? [] : { hour: gpsS / 3600, vtec }));
  if (readings.length === 0) return readings;

  const [fromS, toS] = [readings[0].hour * 3600, (readings[readings.length - 1].hour + 1) * 3600];
  const absent: string[] = [];
  for (const name of DRIVERS) {
    const { utcS, stepS, value } = await readIndex(session, name, gpsToUtcS(fromS), gpsToUtcS(toS));
    const byHour = new Map<number, number>();
    utcS.forEach((startS, at) => {
      for (let hour = Math.ceil(startS / 3600); hour * 3600 < startS + stepS[at]; hour++) byHour.set(hour, value[at]);
    });
    for (const reading of readings) reading[name] = byHour.get(reading.hour);
    if (byHour.size === 0) absent.push(name);
  }
  if (absent.length > 0)
    session.note('missing-input', `The lake has no ${absent.join(', ')} for these days, so the forecast does without.`);
  return readings;
}
