/** What every chart is set in: the theme, the label of simulated data, and a grid of panels. */
import type { TopLevelSpec } from 'vega-lite';
import type { Canvas } from '../figure.js';
import { chartConfig } from '../theme.js';

/** A part of a Vega-Lite spec. Its own types cannot follow specs that are put together, so tests compile them all. */
export type Part = Record<string, unknown>;

/** Every y axis gets the same room, so that the time axes of all figures line up. */
export const Y_AXIS = { minExtent: 38, maxExtent: 38, titlePadding: 2, tickCount: 4 };
const GUTTER_PX = 60;
const SPACING_PX = 12;
/** The last label of an x axis hangs over the edge. */
const OVERHANG_PX = 22;

export const isNarrow = ({ widthPx }: Canvas): boolean => widthPx < 620;

export function panelWidth({ widthPx }: Canvas, columns = 1): number {
  return Math.max(60, Math.floor((widthPx - OVERHANG_PX - (columns - 1) * SPACING_PX) / columns - GUTTER_PX));
}

export function gridOf(panels: Part[], columns: number): Part {
  return { concat: panels, columns, spacing: SPACING_PX, align: 'each' };
}

/** A legend of names, wrapped to fit the canvas. */
export function legendOf(names: string[], { widthPx }: Canvas, more: Part = {}): Part {
  const entryPx = 34 + 6.5 * Math.max(...names.map(({ length }) => length));
  const columns = Math.max(1, Math.min(names.length, Math.floor((widthPx - GUTTER_PX) / entryPx)));
  return { title: null, columns, symbolOpacity: 1, ...more };
}

/** A field of numbers along an axis. */
export function axisOf(field: string, title: string, scale: Part, axis: Part = Y_AXIS): Part {
  return { field, type: 'quantitative', title, scale, axis };
}

/** A field of numbers as colour, with its ramp under the chart. */
export function rampOf(field: string, title: string, scale: Part, canvas: Canvas, more: Part = {}): Part {
  const size = { gradientLength: Math.min(240, canvas.widthPx - 100), gradientThickness: 9, titleLimit: 320 };
  const legend = { title, orient: 'bottom', type: 'gradient', tickCount: 4, ...size, ...more };
  return { field, type: 'quantitative', scale, legend };
}

/** A field of names, each shown by its own colour, dash or shape. */
export function keyedBy(
  field: string,
  names: string[],
  legend: Part,
  styleOf: (name: string, at: number) => unknown,
): Part {
  return { field, legend, scale: { domain: names, range: names.map(styleOf) } };
}

/** One layer, or none for no rows, of which Vega would warn. */
export function layerOf(values: object[], mark: Part, encoding: Part = {}): Part[] {
  return values.length > 0 ? [{ data: { values }, mark, encoding }] : [];
}

/** Rows with a `tip`, an object of labels and values, show it as a table. */
export const TOOLTIP = { tooltip: { field: 'tip' } };

export const SIMULATED_TITLE = {
  text: 'Simulated data',
  orient: 'bottom',
  anchor: 'end',
  frame: 'bounds',
  fontWeight: 'normal',
  fontStyle: 'italic',
};

export function specOf(body: Part, canvas: Canvas, simulated: boolean): TopLevelSpec {
  const config = chartConfig(canvas.dark);
  const stacked = { layout: { top: { direction: 'vertical', margin: 4 } } };
  return {
    $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
    ...body,
    ...(simulated && { title: SIMULATED_TITLE }),
    config: { ...config, legend: { ...config.legend, ...(canvas.widthPx < 900 && stacked) } },
  } as TopLevelSpec;
}
