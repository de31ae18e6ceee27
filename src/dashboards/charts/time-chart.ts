/** Panels over one time axis, with the events shaded. The app finds them by name, `time_N`, to zoom on a drag. */
import type { TopLevelSpec } from 'vega-lite';
import type { Ask } from '../ask.js';
import { rounded } from '../captions.js';
import type { Canvas } from '../figure.js';
import { askCalendar, distinct } from '../lake.js';
import { runsOf, type Point } from '../series.js';
import { dateAndClockOf, overlaps, shownSpan, type Span } from '../span.js';
import { colourOf, colourScale, CONTROL, inks, inOrder } from '../theme.js';
import type { View } from '../view.js';
import { axisOf, gridOf, layerOf, legendOf, panelWidth, specOf, TOOLTIP, Y_AXIS, type Part } from './frame.js';
import { askShades, shadingLayers, type Shade } from './shading.js';
import { timeEncoding } from './time-axis.js';

export interface Panel {
  title?: string;
  /** The y axis's title, without the unit. */
  quantity: string;
  unit: string;
  points: Point[];
  heightPx?: number;
  /** Instants, not bins: joined by straight lines when no more than this apart. */
  stepMs?: number;
  mark?: 'line' | 'bar';
  scale?: Part;
  axis?: Part;
  /** A level to mark with a dashed line. */
  level?: number;
  /** Said in place of data, if there is none. */
  blank?: string;
  /** Further layers, which take `x` from the panel. */
  layers?: Part[];
}

export interface Layout {
  columns?: number;
  /** Series that the legend names. By default those with a colour of their own. */
  legend?: string[];
  span?: Span;
}

interface Setting {
  span: Span;
  shades: Shade[];
  canvas: Canvas;
  widthPx: number;
  columns: number;
  stroke: Part;
}

/** One strip for each moment, so that the pointer need not hit a line and the tooltip holds every series. */
function hoverLayer({ points, unit, stepMs = 0, title }: Panel, { span, shades }: Setting): Part {
  const strips = new Map<number, { ms: number; toMs: number; tip: Record<string, string> }>();
  for (const { ms, widthMs, series, value, detail } of points) {
    if (value === null) continue;
    const [fromMs, toMs] = [ms - stepMs / 2, ms + widthMs + stepMs / 2];
    if (!strips.has(ms)) {
      const during = shades.filter((shade) => overlaps(shade, { fromMs, toMs })).map(({ name }) => name);
      const tip = { 'GPS time': dateAndClockOf(ms), ...(during.length > 0 && { During: during.join('; ') }) };
      strips.set(ms, { ms: Math.max(fromMs, span.fromMs), toMs: Math.min(toMs, span.toMs), tip });
    }
    const shown = Math.abs(value) < 1e-3 && value !== 0 ? `${value.toExponential(2)} ${unit}` : rounded(value, unit);
    strips.get(ms)!.tip[series] = shown + (detail ? ` (${detail})` : '');
  }
  return {
    data: { values: [...strips.values()] },
    mark: { type: 'rect', fill: 'transparent', aria: false, description: title },
    encoding: { x2: { field: 'toMs' }, ...TOOLTIP },
  };
}

function dataLayers(panel: Panel, { span, stroke, canvas, widthPx }: Setting): Part[] {
  const { quantity, unit, points, stepMs, scale, axis, level } = panel;
  const title = unit ? `${quantity} (${unit})` : quantity;
  // Rounded by the axis's own count, so that the scale ends on a labelled tick.
  const tickCount = (panel.heightPx ?? Infinity) < 90 ? 3 : Y_AXIS.tickCount;
  const nice = scale?.nice === true && { nice: tickCount };
  const y = axisOf('value', title, { ...scale, ...nice }, { ...Y_AXIS, tickCount, ...axis });
  const { muted } = inks(canvas.dark);
  if (panel.mark === 'bar') {
    const values = points.map(({ ms, widthMs, value }) => ({ ms, toMs: ms + widthMs, value }));
    const mark = { type: 'rect', fill: muted, fillOpacity: 0.6, clip: true, x2Offset: -1, aria: false };
    return [{ data: { values }, mark, encoding: { x2: { field: 'toMs' }, y, y2: { datum: 0 } } }];
  }
  // Lines are drawn in the order of their first rows, and the control day belongs underneath.
  const lines = runsOf(points, span, stepMs);
  const values = lines.sort((a, b) => Number(b.series === CONTROL) - Number(a.series === CONTROL));
  const shape = { interpolate: stepMs ? 'linear' : 'step-after', clip: true, aria: false };
  const detail = { field: 'run' };

  const strokeWidth = widthPx < 350 ? 1.1 : 1.5;
  const banded = values.filter(({ low }) => typeof low === 'number');
  const bands = inOrder(banded.map(({ series }) => series)).map((name) => ({
    data: { values: banded.filter(({ series }) => series === name) },
    mark: { type: 'area', ...shape, fill: colourOf(name, canvas.dark), fillOpacity: 0.16 },
    encoding: { y: { ...y, field: 'low' }, y2: { field: 'high' }, detail },
  }));

  const line = { type: 'line', ...shape, strokeWidth, strokeJoin: 'round', strokeCap: 'round' };
  const levels = level === undefined ? [] : [{ ms: span.fromMs, toMs: span.toMs, value: level }];
  return [
    ...bands,
    ...layerOf(values, line, { y, stroke, detail }),
    ...layerOf(levels, { type: 'rule', stroke: muted, strokeDash: [4, 3], aria: false }, { x2: { field: 'toMs' }, y }),
  ];
}

function panelSpec(panel: Panel, index: number, isLowest: boolean, setting: Setting): Part {
  const { span, shades, canvas, widthPx, columns } = setting;
  const blank = {
    data: { values: [{ ms: (span.fromMs + span.toMs) / 2 }] },
    mark: { type: 'text', text: panel.blank ?? 'no data', color: inks(canvas.dark).muted, limit: widthPx - 8 },
  };
  const hasData = panel.points.some(({ value }) => value !== null);
  const own = hasData ? [...dataLayers(panel, setting), hoverLayer(panel, setting)] : [];
  const layers = [...own, ...(panel.layers ?? [])];
  const peaks = shades.flatMap(({ peakMs: ms, name }) =>
    ms && span.fromMs < ms && ms < span.toMs ? { ms, text: `${name.split(' ')[0]} peak` } : [],
  );
  const { muted } = inks(canvas.dark);
  return {
    name: `time_${index}`,
    ...(panel.title && { title: panel.title }),
    width: widthPx,
    height: panel.heightPx ?? 130,
    encoding: { x: timeEncoding(span, widthPx, isLowest) },
    layer: [
      ...shadingLayers(shades, canvas),
      ...layerOf(peaks, { type: 'rule', stroke: muted, strokeDash: [2, 3], aria: false }),
      ...layerOf(index < columns ? peaks : [], { type: 'text', y: -7, color: muted }, { text: { field: 'text' } }),
      ...(layers.length > 0 ? layers : [blank]),
    ],
  };
}

export async function timeChart(
  panels: Panel[],
  view: View,
  ask: Ask,
  canvas: Canvas,
  layout: Layout = {},
): Promise<TopLevelSpec> {
  const { span = shownSpan(view) } = layout;
  const [shades, { calendar }] = await Promise.all([askShades(view, ask, span), askCalendar(ask)]);
  return { ...panelsOverTime(panels, canvas, { ...layout, span }, shades, calendar.simulated), usermeta: { span } };
}

/** The same with no lake to ask, and no zoom. */
export function panelsOverTime(
  panels: Panel[],
  canvas: Canvas,
  layout: Layout & { span: Span },
  shades: Shade[],
  simulated: boolean,
): TopLevelSpec {
  const { columns = 1, span } = layout;
  const drawn = panels.flatMap(({ points }) => points.filter(({ value }) => value !== null));
  const scale = colourScale(distinct(drawn, 'series'), canvas.dark);
  const named = scale.domain.filter(
    (name, at) => layout.legend?.includes(name) ?? scale.range[at] !== inks(canvas.dark).ink,
  );
  const legend =
    named.length > 0 ? legendOf(named, canvas, { values: named, symbolType: 'stroke', symbolStrokeWidth: 3 }) : null;
  const setting = {
    span,
    shades,
    canvas,
    columns,
    widthPx: panelWidth(canvas, columns),
    stroke: { field: 'series', scale, legend },
  };
  const specs = panels.map((panel, index) => panelSpec(panel, index, index >= panels.length - columns, setting));
  return specOf(gridOf(specs, columns), canvas, simulated);
}

export const topOf = (points: Point[], least: number): number =>
  points.reduce((top, { value, high }) => Math.max(top, high ?? value ?? 0), least);

/** A y scale from zero that the panels share, and that does not collapse when all is zero. */
export function fromZero(points: Point[], leastTop: number): Part {
  return { domain: [0, topOf(points, leastTop)], nice: true };
}
