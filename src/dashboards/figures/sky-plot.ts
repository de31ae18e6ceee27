/** A station's sky: north up, the zenith in the middle. */
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import {
  counted,
  describeBin,
  describeCount,
  describeFilters,
  notesOf,
  nothingPasses,
  rounded,
  sentences,
  total,
} from '../captions.js';
import { layerOf, rampOf, specOf, TOOLTIP, type Part } from '../charts/frame.js';
import type { Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { askSeries } from '../questions.js';
import { dateAndClockOf, timeMs } from '../span.js';
import { inks, RAMPS } from '../theme.js';
import { askStationSignal } from './station-signal.js';

export const EDGE_DEG = 101;

export function skyPlace(azimuthDeg: number, elevationDeg: number): { east: number; north: number } {
  const along = (part: (angle: number) => number): number =>
    Number(((90 - elevationDeg) * part(azimuthDeg * RAD_PER_DEG)).toFixed(2));
  return { east: along(Math.sin), north: along(Math.cos) };
}

/** A square for layers whose rows have a `skyPlace`. */
export function skyPanel(layer: Part[], sidePx: number): Part {
  const scale = { domain: [-EDGE_DEG, EDGE_DEG], nice: false };
  const [x, y] = ['east', 'north'].map((field) => ({ field, type: 'quantitative', scale, axis: null }));
  return { width: sidePx, height: sidePx, view: { stroke: null }, encoding: { x, y }, layer };
}

function dial(dark: boolean): Part[] {
  const { ink, muted, paper } = inks(dark);
  const rings = [0, 30, 60].flatMap((line) =>
    Array.from({ length: 91 }, (_, step) => ({ ...skyPlace(4 * step, line), line, step })),
  );
  const spokes = [0, 90].flatMap((azimuth) =>
    [0, 1].map((step) => ({ ...skyPlace(azimuth + 180 * step, 0), line: -1 - azimuth, step })),
  );
  const labels = [
    ...[...'NESW'].map((text, at) => ({ ...skyPlace(90 * at, -6), text })),
    ...[30, 60].map((elevation) => ({ ...skyPlace(8, elevation + 4), text: `${elevation}°` })),
  ];
  return [
    {
      data: { values: [...rings, ...spokes] },
      mark: { type: 'line', color: muted, strokeWidth: 0.5, aria: false },
      encoding: { detail: { field: 'line' }, order: { field: 'step' } },
    },
    // The first is a halo, which keeps the labels legible over tracks.
    ...[{ stroke: paper, strokeWidth: 3 }, { color: ink }].map((style) => ({
      data: { values: labels },
      mark: { type: 'text', ...style, aria: false },
      encoding: { text: { field: 'text' } },
    })),
  ];
}

export const skyPlot: Figure = {
  name: 'sky',
  title: 'Sky plot',
  half: true,
  async load(given, ask, canvas) {
    const { view, controls, snr, slips } = await askStationSignal(given, ask);
    const tracks = await askSeries(view, ask, 'tracks', {});
    if (tracks.rows.length === 0) return nothingPasses('satellite positions', given, tracks);
    const keyOf = ({ satellite, time }: RowFrom<'tracks' | 'snr' | 'slips'>): string => `${satellite} ${time}`;
    const snrAt = new Map(snr.rows.map((row) => [keyOf(row), row.mean_snr]));
    const slipsAt = new Map(slips.rows.map((row) => [keyOf(row), row.slips]));
    const rows = tracks.rows.map((row) => ({
      ...row,
      mean_snr: snrAt.get(keyOf(row)) ?? null,
      slips: slipsAt.get(keyOf(row)) ?? null,
    }));
    const added = [...snr.columns, ...slips.columns].filter(({ name }) => name === 'mean_snr' || name === 'slips');
    const values = rows.map(({ satellite, time, azimuth, elevation, mean_snr: mean, slips: count }) => ({
      ...skyPlace(Number(azimuth), Number(elevation)),
      ...{ snr: mean, slips: count },
      tip: {
        Satellite: satellite,
        'GPS time': dateAndClockOf(timeMs(time)),
        Azimuth: rounded(azimuth, '°'),
        Elevation: rounded(elevation, '°'),
        SNR: rounded(mean, 'dB-Hz'),
        Slips: rounded(count),
      },
    }));
    const { ink, muted } = inks(canvas.dark);
    const dot = { type: 'circle', size: 16, opacity: 1, aria: false };
    const color = rampOf('snr', `${view.system} ${view.signal} (dB-Hz)`, { ...RAMPS.snr, nice: true }, canvas);
    const cross = { ...dot, type: 'point', shape: 'M-1,-1L1,1M-1,1L1,-1', size: 36, stroke: ink, strokeWidth: 1.2 };
    const withoutSnr = values.filter(({ snr }) => snr === null);
    const withSnr = values.filter(({ snr }) => snr !== null);
    const slipped = values.filter(({ slips }) => slips);
    const layer = [
      ...layerOf(withoutSnr, { ...dot, color: muted, size: 8 }, TOOLTIP),
      ...layerOf(withSnr, dot, { color, ...TOOLTIP }),
      ...layerOf(slipped, cross, TOOLTIP),
    ];
    const [rings, ...labels] = dial(canvas.dark);
    const body = skyPanel([rings, ...layer, ...labels], Math.min(canvas.widthPx - 12, 440));
    const caption = sentences(
      `Each satellite every ${describeBin(tracks.binMs)}${view.signal ? ', coloured by its mean SNR' : '; the station has no SNR in dB-Hz'}.`,
      `Crosses mark slips (${describeCount(view)})${view.signal ? ' on that signal' : ''}.`,
      describeFilters(view),
      `n = ${counted(total(rows, 'epochs'), 'observation')} of ${counted(distinct(rows, 'satellite').length, 'satellite')}.`,
    );
    const data = { ...tracks, columns: [...tracks.columns, ...added], rows };
    return { spec: specOf(body, canvas, data.simulated), caption, notes: notesOf(tracks, snr), data, controls };
  },
};
