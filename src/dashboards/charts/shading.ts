/** Storm phases, flares and bursts as bands behind a time axis. */
import type { Ask } from '../ask.js';
import type { Canvas } from '../figure.js';
import { askCalendar, askEvents, dashboardEventOf, gpsMs, nameOf, type DashboardEvent } from '../lake.js';
import { DAY_MS, dayOfMs, overlaps, shownSpan, type Span } from '../span.js';
import { SHADES } from '../theme.js';
import type { View } from '../view.js';
import { keyedBy, layerOf, legendOf, type Part } from './frame.js';

export interface Shade extends Span {
  shade: keyof typeof SHADES;
  name: string;
  /** Only for the view's own event. */
  peakMs?: number;
}

function shadesOfEvent(event: DashboardEvent): Shade[] {
  const { kind, fromMs, toMs, row } = event;
  const name = nameOf(event);
  if (kind !== 'storm') return [{ shade: kind === 'flare' ? 'flare' : 'radio burst', name, fromMs, toMs }];
  const phases = [...String(row.phases).matchAll(/(main|recovery) ([^/]+)\/([^;]+)/g)];
  if (phases.length === 0) return [{ shade: 'storm', name, fromMs, toMs }];
  return phases.map(([, phase, start, end]) => ({
    shade: phase === 'main' ? 'storm main phase' : 'storm recovery',
    name: `${name}, ${phase} phase`,
    fromMs: gpsMs(start),
    toMs: gpsMs(end),
  }));
}

/** An axis may reach over days that have no observations. */
async function askEventsOf({ fromMs, toMs }: Span, ask: Ask): Promise<DashboardEvent[]> {
  const [{ days }, first, end] = [await askCalendar(ask), Math.floor(fromMs / DAY_MS), Math.ceil(toMs / DAY_MS)];
  const [from, to] = [first, end].map((day) => dayOfMs(day * DAY_MS));
  if (days.filter((day) => from <= day && day < to).length === end - first) return (await askEvents(ask)).events;
  return (await ask('events', { from, to })).rows.map(dashboardEventOf);
}

/** Flares under M1 would stripe every active day, so they are shaded only when chosen. */
export async function askShades(view: View, ask: Ask, span = shownSpan(view)): Promise<Shade[]> {
  const events = await askEventsOf(span, ask);
  return events
    .filter(({ id, kind, strength }) => strength >= 1 || kind !== 'flare' || id === view.event)
    .flatMap((event) =>
      shadesOfEvent(event).map((shade) =>
        event.id === view.event && shade.shade === 'flare' ? { ...shade, peakMs: event.peakMs } : shade,
      ),
    )
    .filter((shade) => overlaps(shade, span))
    .map((shade) => ({ ...shade, fromMs: Math.max(shade.fromMs, span.fromMs), toMs: Math.min(shade.toMs, span.toMs) }));
}

/** To go first in a panel whose `x` is `ms`; none if there is nothing to shade. */
export function shadingLayers(shades: Shade[], canvas: Canvas): Part[] {
  const kinds = Object.keys(SHADES).filter((name) => shades.some(({ shade }) => shade === name));
  const legend = legendOf(kinds, canvas, { symbolType: 'square', symbolSize: 170, symbolStrokeWidth: 0 });
  const fill = keyedBy('shade', kinds, legend, (name) => SHADES[name as Shade['shade']]);
  const values = shades.map(({ fromMs, toMs, shade }) => ({ ms: fromMs, toMs, shade }));
  return layerOf(values, { type: 'rect', aria: false }, { x2: { field: 'toMs' }, fill });
}
