/** The events that the lake knows of. */
import { parseTime } from '../../gnss/time.js';
import type { Session } from '../session.js';
import type { SpaceEvent } from './space-event.js';

export type { SpaceEvent };

const BUILT_IN: SpaceEvent[] = [
  {
    ...{ id: 'flare-2003-10-28T1110', kind: 'flare', class: 'X17.2', peakValue: 17.2e-4, unit: 'W/m²' },
    startUtcS: parseTime('2003-10-28T09:51'),
    peakUtcS: parseTime('2003-10-28T11:10'),
    endUtcS: parseTime('2003-10-28T11:24'),
    source: 'built-in: NOAA yearly flare report',
  },
];

export function listEvents(session: Session, fromUtcS: number, toUtcS: number): Promise<SpaceEvent[]> {
  const known = session.lake.simulated ? [] : BUILT_IN;
  return Promise.resolve(known.filter(({ startUtcS, endUtcS }) => startUtcS < toUtcS && endUtcS > fromUtcS));
}
