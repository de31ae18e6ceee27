/** Mean SNR against elevation, a panel for each signal and a line for each block. */
import { findNote } from '../../base/notes.js';
import { describeFilters, describeSample, notesOf, nothingPasses, rounded, sentences } from '../captions.js';
import { axisOf, gridOf, isNarrow, legendOf, panelWidth, specOf, TOOLTIP, type Part } from '../charts/frame.js';
import type { Canvas, Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { flagsOf } from '../questions.js';
import { commonest } from '../series.js';
import { colourScale } from '../theme.js';
import type { View } from '../view.js';

export const ELEVATION_STEP_DEG = 10;
const MAX_SIGNALS = 6;
const SHAPES = [
  'circle',
  'square',
  'triangle-up',
  'diamond',
  'triangle-down',
  'cross',
  'triangle-right',
  'triangle-left',
];

/** This page has no time axis, so a zoom made elsewhere does not apply. */
export const wholeDays = (view: View): View => ({ ...view, system: view.system || 'GPS', from: '', to: '' });

export function blockColour(
  rows: { block: string | null }[],
  canvas: Canvas,
  legend: Part = {},
): Part & { scale: { domain: string[] } } {
  const scale = colourScale(distinct(rows, 'block'), canvas.dark);
  return { field: 'block', scale, legend: legendOf(scale.domain, canvas, legend) };
}

export const snrAgainstElevation: Figure = {
  name: 'snr-elevation',
  title: 'SNR against elevation, by block and signal',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const more = {
      by: 'signal,block,elevation',
      'elevation-step': String(ELEVATION_STEP_DEG),
      health: 'healthy',
      percentiles: 'off',
      bootstrap: '0',
    };
    const data = await ask('snr', flagsOf(view, more));
    const placed = data.rows.filter(
      ({ elevation }) => elevation !== null && Number(elevation) >= 0 && Number(elevation) < 90,
    );
    const held = commonest(placed, 'signal', 'samples');
    const signals = held.slice(0, MAX_SIGNALS).sort();
    const rows = placed.filter(({ signal }) => signals.includes(String(signal)));
    if (rows.length === 0)
      return nothingPasses('SNR values in dB-Hz with an elevation', { ...view, system: given.system }, data);
    const columns = Math.min(signals.length, isNarrow(canvas) ? 1 : signals.length === 4 ? 2 : 3);
    const color = blockColour(rows, canvas);
    const shape = { ...color, scale: { domain: color.scale.domain, range: SHAPES } };
    const means = rows.map(({ mean_snr: mean }) => Number(mean));
    const x = axisOf('elevation', 'Elevation (°)', { domain: [0, 90] }, { values: [0, 30, 60, 90] });
    const domain = [Math.min(...means) - 1, Math.max(...means) + 1];
    const y = axisOf('snr', 'Mean SNR (dB-Hz)', { domain, nice: true });
    const panels = signals.map((signal) => {
      const own = rows.filter((row) => row.signal === signal);
      const values = own.map(({ block, elevation, mean_snr: snr, samples, stations }, at) => ({
        ...{ block, snr, elevation: Number(elevation) + ELEVATION_STEP_DEG / 2 },
        // The same for neighbouring bins only, so that no line bridges a missing one.
        run: Number(elevation) / ELEVATION_STEP_DEG - at,
        tip: {
          Block: block,
          Elevation: `${elevation}–${Number(elevation) + ELEVATION_STEP_DEG}°`,
          [signal]: rounded(snr, 'dB-Hz'),
          Samples: rounded(samples),
          Stations: stations,
        },
      }));
      const layer = [
        { mark: { type: 'line', strokeWidth: 1.4, aria: false }, encoding: { color, detail: { field: 'run' } } },
        { mark: { type: 'point', filled: true, size: 42, opacity: 1 }, encoding: { color, shape, ...TOOLTIP } },
      ];
      const title = signal + (own.some(({ inferred }) => inferred) ? ' *' : '');
      return {
        title,
        data: { values },
        width: panelWidth(canvas, columns),
        height: isNarrow(canvas) ? 160 : 220,
        encoding: { x, y },
        layer,
      };
    });
    const caption = sentences(
      `Mean SNR in ${ELEVATION_STEP_DEG}° bins, pooled over stations, so differences between receivers are not removed.`,
      rows.some(({ block }) => block === 'GPS-IIR-M' || block === 'GPS-IIF') &&
        'IIR-M and IIF include any flex power here; the matched comparison gives it apart.',
      findNote(data, 'unhealthy-satellites') && 'Unhealthy satellites are left out.',
      rows.some(({ inferred }) => inferred) && '* Includes RINEX 2 data, whose tracking mode is inferred.',
      held.length > signals.length && `Not drawn: ${held.slice(MAX_SIGNALS).join(', ')}.`,
      describeFilters(view),
      describeSample(rows, 'samples', 'sample'),
    );
    return {
      spec: specOf({ ...gridOf(panels, columns), resolve: { scale: { shape: 'shared' } } }, canvas, data.simulated),
      caption,
      notes: notesOf(data),
      data,
    };
  },
};
