/** Estimates with their intervals, one a row, beside the line of no difference. */
import type { TopLevelSpec } from 'vega-lite';
import { rounded } from '../captions.js';
import type { Canvas } from '../figure.js';
import { colourOf, inks } from '../theme.js';
import { layerOf, specOf, TOOLTIP, type Part } from './frame.js';

export interface Estimate {
  label: string;
  /** Gives the colour. */
  series: string;
  figures: [value: number | null, low: number | null, high: number | null];
  /** Said where there is no value. */
  blank: string;
  tip: Record<string, string>;
}

export interface Forest {
  title: string;
  axis: string;
  isRatio: boolean;
  estimates: Estimate[];
}

const ROW_PX = 21;
const FIGURES_PX = 148;

function inWords({ figures: [value, low, high], blank }: Estimate): string {
  if (value === null) return blank;
  const short = (each: number): string => {
    const size = Math.abs(each);
    if (size === 0 || size >= 10) return rounded(each);
    return (size < 0.005 ? each.toPrecision(1) : each.toFixed(2)).replace('-', '−');
  };
  return short(value) + (low === null ? '' : ` [${short(low)}, ${high === null ? '∞' : short(high)}]`);
}

function scaleOf({ isRatio, estimates }: Forest): { scale: Part; least: number; most: number; ticks?: number[] } {
  const all = estimates.flatMap(({ figures }) => figures).filter((each) => typeof each === 'number');
  if (!isRatio) {
    const [least, most] = [Math.min(-1, ...all), Math.max(1, ...all)];
    return { scale: { domain: [least, most], nice: true }, least, most };
  }
  const powers = all.filter((each) => each > 0).map(Math.log10);
  const [first, last] = [Math.floor(Math.min(-1, ...powers)), Math.ceil(Math.max(1, ...powers))];
  const ticks = Array.from({ length: last - first + 1 }, (_, at) => first + at)
    .filter((power) => power % Math.ceil((last - first) / 5) === 0)
    .map((power) => 10 ** power);
  return { scale: { type: 'log', domain: [10 ** first, 10 ** last] }, least: 10 ** first, most: 10 ** last, ticks };
}

function forestPanel(forest: Forest, width: number, labelPx: number, hasFigures: boolean, { dark }: Canvas): Part {
  const { scale, least, most, ticks } = scaleOf(forest);
  const values = forest.estimates.map((estimate) => {
    const [value, low, high] =
      estimate.figures[0] === null && !estimate.figures[1] ? [null, null, null] : estimate.figures;
    // A ratio of zero, or an interval with no upper end, runs to the edge.
    const inside = (each: number | null): number | null => (each === null ? null : Math.max(least, each));
    const words = inWords(estimate);
    const { label, series, tip } = estimate;
    const ends = { low: inside(low), high: low === null ? null : (inside(high) ?? most) };
    return {
      label,
      colour: colourOf(series, dark),
      value: inside(value),
      shape: forest.isRatio && value === 0 ? 'triangle-left' : 'circle',
      ...ends,
      words,
      tip: { [label]: words, ...tip },
    };
  });
  const axis = {
    title: forest.axis,
    ...(ticks ? { values: ticks, format: ',~g' } : { tickCount: Math.min(6, width / 45) }),
  };
  const x = { field: 'value', type: 'quantitative', scale, axis };
  const labels = {
    labelLimit: labelPx,
    minExtent: labelPx,
    labelColor: inks(dark).ink,
    ticks: false,
    domain: false,
    labelPadding: 9,
  };
  const y = {
    field: 'label',
    type: 'nominal',
    scale: { domain: values.map(({ label }) => label) },
    axis: { title: null, grid: true, ...(labelPx > 0 ? labels : { labels: false, ticks: false, domain: false }) },
  };
  const color = { field: 'colour', scale: null };
  const having = (name: 'low' | 'value'): Part => ({ values: values.filter((each) => each[name] !== null) });
  const figures = { type: 'text', x: width + 8, align: 'left', color: inks(dark).muted, limit: FIGURES_PX - 8 };
  return {
    title: forest.title,
    width,
    height: ROW_PX * values.length + 8,
    layer: [
      {
        data: { values: [{ value: Number(forest.isRatio) }] },
        mark: { type: 'rule', color: inks(dark).muted, aria: false },
        encoding: { x },
      },
      {
        data: having('low'),
        mark: { type: 'rule', strokeWidth: 2, aria: false },
        encoding: { y, color, x: { ...x, field: 'low' }, x2: { field: 'high' } },
      },
      {
        data: having('value'),
        mark: { type: 'point', filled: true, size: 70, opacity: 1 },
        encoding: { y, color, x, shape: { field: 'shape', scale: null }, description: { field: 'words' }, ...TOOLTIP },
      },
      ...layerOf(hasFigures ? values : [], figures, { y, text: { field: 'words' }, ...TOOLTIP }),
    ],
  };
}

export function describeZeros(estimates: Estimate[]): string {
  return estimates.some(({ figures: [value] }) => value === 0) ? 'A triangle is a ratio of 0, off the scale.' : '';
}

/** The forests have the same rows. Side by side, they share the labels. */
export function forestChart(forests: Forest[], canvas: Canvas, simulated: boolean): TopLevelSpec {
  const longest = Math.max(...forests[0].estimates.map(({ label }) => label.length));
  const labelPx = Math.min(canvas.widthPx * 0.56, 10 + 7 * longest);
  const columns = canvas.widthPx < 860 ? 1 : forests.length;
  const hasFigures = canvas.widthPx >= 520;
  const width = Math.floor((canvas.widthPx - labelPx - 16) / columns - (hasFigures ? FIGURES_PX : 0) - 14);
  const concat = forests.map((forest, at) =>
    forestPanel(forest, width, at % columns === 0 ? labelPx : 0, hasFigures, canvas),
  );
  return specOf({ concat, columns, spacing: 14, align: 'each' }, canvas, simulated);
}
