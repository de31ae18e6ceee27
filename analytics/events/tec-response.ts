/** What an event did to TEC, as one number. */
import type { SpaceEvent } from './catalogue.js';
import type { Design } from './impact-tallies.js';
import { findSuddenRises } from './sudden-rise.js';

/** NaN if none can be told. */
export async function tecResponseTecu(event: SpaceEvent, { selection, window }: Design): Promise<number> {
  if (event.kind === 'storm') return NaN;
  const rises = await findSuddenRises(selection.session, selection.scope.states, [window.fromS, window.toS]);
  if (rises.length === 0)
    selection.session.note(`${event.id}: no sudden rise of TEC stands out at the stations in daylight.`);
  return rises.length > 0 ? Math.max(...rises.map(({ riseTecu }) => riseTecu)) : NaN;
}
