/** Storm phases, flares and bursts as bands behind a time axis. */
import type { Ask } from '../figure.js';
import { askEvents, gpsMs, nameOf, type Happening } from '../lake.js';
import { overlaps, shownSpan, type Span } from '../span.js';
import type { SHADES } from '../theme.js';
import type { View } from '../view.js';

export interface Shade extends Span {
  shade: keyof typeof SHADES;
  name: string;
}

function shadesOfEvent(event: Happening): Shade[] {
  const { kind, fromMs, toMs, row } = event;
  const name = nameOf(event);
  if (kind !== 'storm') return [{ shade: kind === 'flare' ? 'flare' : 'radio burst', name, fromMs, toMs }];
  if (!row.main_end_utc) return [{ shade: 'storm', name, fromMs, toMs }];
  const turnMs = gpsMs(row.main_end_utc);
  return [
    { shade: 'storm main phase', name: `${name}, main phase`, fromMs, toMs: turnMs },
    { shade: 'storm recovery', name: `${name}, recovery`, fromMs: turnMs, toMs },
  ];
}

/** Flares under M1 would stripe every active day, so they are shaded only when chosen. */
export async function askShades(view: View, ask: Ask, span = shownSpan(view)): Promise<Shade[]> {
  const { events } = await askEvents(ask);
  return events
    .filter(({ id, kind, strength }) => strength >= 1 || kind !== 'flare' || id === view.event)
    .flatMap(shadesOfEvent)
    .filter((shade) => overlaps(shade, span))
    .map((shade) => ({ ...shade, fromMs: Math.max(shade.fromMs, span.fromMs), toMs: Math.min(shade.toMs, span.toMs) }));
}
