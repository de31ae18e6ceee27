/** Slip density over time: by system and band, and for old against new GPS satellites. */
import type { TopLevelSpec } from 'vega-lite';
import type { Result } from '../../analytics/results/table.js';
import { parseDurationS, SECONDS_PER_DAY } from '../../gnss/time.js';
import type { Canvas, Figure } from '../figure.js';
import { timeMs, withGaps } from '../series.js';
import { BAND_COLOURS, chartConfig, colourScale, GENERATION_COLOURS } from '../theme.js';
import { describeView, flagsOf, type View } from '../view.js';

interface Split {
  row: string;
  colour: string;
  colours: Record<string, string>;
}

const ORDER = ['GPS', 'GLONASS', 'Galileo', 'BeiDou', 'QZSS', 'NavIC', 'SBAS', 'L1', 'L2', 'L5'];

function densitySpec({ row, colour, colours }: Split, result: Result, view: View, canvas: Canvas): TopLevelSpec {
  const startMs = timeMs(`${view.day}T00:00`);
  const present = Object.entries(colours).filter(([name]) => result.rows.some((each) => each[colour] === name));
  return {
    config: chartConfig(canvas.dark),
    ...(result.simulated && { title: 'Simulated data' }),
    data: { values: withGaps(result.rows, [row, colour], parseDurationS(view.bin) * 1000) },
    facet: { row: { field: row, title: null, sort: ORDER } },
    resolve: { scale: { y: 'independent' } },
    spec: {
      width: canvas.widthPx - 110,
      height: 150,
      mark: { type: 'line', strokeWidth: 1.5, point: { size: 8 }, invalid: 'break-paths-filter-domains' },
      encoding: {
        x: {
          field: 'ms',
          type: 'temporal',
          title: `GPS time, ${view.day}`,
          scale: { type: 'utc', domain: [startMs, startMs + SECONDS_PER_DAY * 1000] },
          axis: { format: '%H:%M', tickCount: canvas.widthPx < 600 ? 4 : 12 },
        },
        y: { field: 'density_percent', type: 'quantitative', title: 'Slip density (%)' },
        color: { field: colour, scale: colourScale(Object.fromEntries(present)) },
        tooltip: ['time', colour, 'slips', 'observations', 'stations'].map((field) => ({ field, type: 'nominal' })),
      },
    },
  };
}

function densityFigure(name: string, title: string, split: Split, flags: Record<string, string>): Figure {
  const by = `time,${split.row},${split.colour}`;
  return {
    name,
    title,
    request: (view) => ({
      analysis: 'slips',
      flags: { ...flagsOf(view), ...flags, by, band: 'L1,L2,L5', bootstrap: '0' },
    }),
    spec: (result, view, canvas) => densitySpec(split, result, view, canvas),
    caption({ rows }, view) {
      const observations = rows.reduce((sum, row) => sum + Number(row.observations), 0).toLocaleString('en');
      const stations = rows.reduce((most, row) => Math.max(most, Number(row.stations)), 0);
      const sample = `${observations} observations, up to ${stations} stations a bin`;
      return `Missing or flagged phases in ${view.bin} bins. ${describeView(view)}. ${sample}.`;
    },
  };
}

export const SLIP_FIGURES = [
  densityFigure(
    'slips',
    'Slip density by system and band',
    { row: 'system', colour: 'band', colours: BAND_COLOURS },
    {},
  ),
  densityFigure(
    'generations',
    'GPS: legacy against modernized blocks',
    { row: 'band', colour: 'generation', colours: GENERATION_COLOURS },
    { system: 'gps' },
  ),
];
