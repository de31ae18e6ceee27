/** What an event did to TEC, as one number. */
import { groupBy } from '../../base/collections.js';
import type { Window } from '../engine/selection/scope.js';
import type { Selection } from '../engine/selection/selection.js';
import type { SpaceEvent } from '../events/catalogue.js';
import { findSuddenRises } from '../events/sudden-rise.js';
import { hourlyDepartures, typicalTecu } from '../events/sustained.js';
import type { Design } from './tallies.js';

/** Each station's largest departure in the window, and of those the one in the middle. */
async function largestDepartureTecu({ session, scope, control }: Selection, { fromS, toS }: Window): Promise<number> {
  if (!control) return NaN;
  const station = [...new Set(scope.states.map((state) => state.station))];
  const rows = await session.quietly(() => hourlyDepartures(session, { from: fromS, to: toS, station }, control.day));
  const largest = [...groupBy(rows, (row) => row.station).values()].map((ofStation) =>
    ofStation.reduce(
      (most, { departure_tecu }) => (Math.abs(departure_tecu) > Math.abs(most) ? departure_tecu : most),
      0,
    ),
  );
  return typicalTecu(largest);
}

/** NaN if none can be told. */
export async function tecResponseTecu(event: SpaceEvent, { selection, window }: Design): Promise<number> {
  if (event.kind === 'storm') return largestDepartureTecu(selection, window);
  const rises = await findSuddenRises(selection.session, selection.scope.states, [window.fromS, window.toS]);
  if (rises.length === 0)
    selection.session.note('empty', `${event.id}: no sudden rise of TEC stands out at the stations in daylight.`);
  return rises.length > 0 ? Math.max(...rises.map(({ riseTecu }) => riseTecu)) : NaN;
}
