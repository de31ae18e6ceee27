/** A satellite's health over a station-day. */
import type { SatelliteDay } from './satellite-day.js';
import type { SatellitePath } from './sky.js';

export type Health = 'healthy' | 'unhealthy' | 'unknown';

/**
 * One unhealthy epoch marks the whole station-day, because messages date an outage only to an hour or two. To be
 * `healthy`, the satellite needs a message for every epoch at which the station tracked it.
 */
export function healthOf(
  { satellite, signals }: SatelliteDay,
  path: SatellitePath,
  epochsGpsS: readonly number[],
): Health {
  const reports = epochsGpsS.map((gpsS) => path.reportedHealth(gpsS));
  if (reports.includes(false)) return 'unhealthy';
  // Receivers nearly always write an SBAS health word that means "not received".
  if (satellite.startsWith('S')) return 'unknown';
  if (!reports.includes(undefined)) return 'healthy';
  return signals.every(({ track }) => track.epoch.every((epoch) => reports[epoch])) ? 'healthy' : 'unknown';
}
