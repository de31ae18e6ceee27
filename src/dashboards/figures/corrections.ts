/** What a station's TEC means for radio systems overhead. */
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Result } from '../../analytics/engine/results/table.js';
import { charted, counted, describeBin, describeFilters, joined, notesOf, rounded, sentences } from '../captions.js';
import { axisOf, panelWidth, specOf, TOOLTIP } from '../charts/frame.js';
import { fromZero, timeChart, type Panel } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { instants, type Timed } from '../series.js';
import { dateAndClockOf, daysOf, MINUTE_MS, timeMs } from '../span.js';
import { inks } from '../theme.js';
import type { View } from '../view.js';
import { noTec, ofSolution, withinZoom } from './station-tec.js';

const STEP_MINUTES = 15;
const SWEEP = '100MHz:200MHz';

const stepsOf = (view: View): Record<'day' | 'station' | 'step', string> => ({
  day: daysOf(view).join(),
  station: view.station,
  step: `${STEP_MINUTES}m`,
});

function panelOf<Name extends string>(
  { rows }: Result<Timed<Name>>,
  name: Name,
  title: string,
  quantity: string,
  unit: string,
): Panel {
  const points = instants(rows, name, title);
  const scale = points.every(({ value }) => value! >= 0) ? fromZero(points, 0.1) : {};
  return {
    title,
    quantity,
    unit,
    points,
    scale,
    stepMs: STEP_MINUTES * MINUTE_MS,
    heightPx: 140,
    blank: 'needs the CCIR and modip files',
  };
}

export const corrections: Figure = {
  name: 'corrections',
  title: 'Corrections for radio systems',
  half: true,
  async load(view, ask, canvas) {
    const [delay, faraday, hf] = await Promise.all([
      withinZoom(view, ask('correct/delay', stepsOf(view))),
      withinZoom(view, ask('correct/faraday', stepsOf(view))),
      withinZoom(view, ask('correct/hf', stepsOf(view))),
    ]);
    if (delay.rows.length === 0) return noTec(delay);
    const panels = [
      panelOf(delay, 'range_error_m', 'L1 range error', 'Delay', 'm'),
      panelOf(faraday, 'rotation_measure_rad_m2', 'Rotation measure', 'RM', 'rad/m²'),
      panelOf(hf, 'fof2_mhz', 'foF2', 'Frequency', 'MHz'),
      panelOf(hf, 'muf_mhz', 'MUF(3000)', 'Frequency', 'MHz'),
    ];
    const caption = [
      `At the zenith, from this station’s vertical TEC, every ${describeBin(STEP_MINUTES * MINUTE_MS)}.`,
      `Field: ${String(faraday.rows[0].field_model)}.`,
      hf.rows.length > 0 && 'foF2 and the MUF are from NeQuick G adapted to that TEC, not from soundings.',
      describeFilters(ofSolution(view)),
      `n = ${counted(delay.rows.length, 'value')}.`,
    ];
    const spec = await timeChart(panels, view, ask, canvas, { columns: 2, legend: [] });
    return charted(spec, caption, joined({ delay, faraday, hf }));
  },
};

export const faradayFringes: Figure = {
  name: 'faraday-fringes',
  title: 'Faraday fringes on a spectrum',
  half: true,
  async load(view, ask, canvas) {
    const faraday = await ask('correct/faraday', stepsOf(view));
    if (faraday.rows.length === 0) return noTec(faraday);
    const size = (row: RowFrom<'correct/faraday'>): number => Math.abs(Number(row.rotation_measure_rad_m2));
    const most = faraday.rows.reduce((best, row) => (size(row) > size(best) ? row : best));
    const measure = Number(most.rotation_measure_rad_m2).toFixed(3);
    const data = await ask('correct/spectrum', { sweep: SWEEP, 'rotation-measure': measure });
    const values = data.rows.map(({ frequency_mhz: megahertz, gain, masked, rotation_deg: degrees }) => ({
      ...{ megahertz, gain, masked },
      tip: { Frequency: rounded(megahertz, 'MHz'), Gain: rounded(gain), Rotation: rounded(degrees, '°') },
    }));
    const { ink, muted } = inks(canvas.dark);
    const x = { field: 'megahertz', type: 'quantitative', title: 'Frequency (MHz)', scale: { zero: false } };
    const y = axisOf('gain', 'Share of the power received', { domain: [0, 1] });
    const layer = [
      {
        transform: [{ filter: 'datum.masked' }],
        mark: { type: 'rule', stroke: muted, strokeOpacity: 0.3, aria: false },
      },
      { mark: { type: 'line', stroke: ink, strokeWidth: 1.5, aria: false }, encoding: { y } },
      { mark: { type: 'rule', stroke: 'transparent', strokeWidth: 3, aria: false }, encoding: TOOLTIP },
    ];
    const body = { width: panelWidth(canvas), height: 300, data: { values }, encoding: { x }, layer };
    const caption = sentences(
      `What one linear polarisation receives of a fully polarised source at the zenith of ${view.station}, at the largest rotation`,
      `measure of these days: ${rounded(Number(measure), 'rad/m²')} at ${dateAndClockOf(timeMs(most.time))} GPS time.`,
      `Shaded channels are masked as nulls. Field: ${String(most.field_model)}.`,
      `n = ${counted(values.length, 'channel')}.`,
    );
    return { spec: specOf(body, canvas, data.simulated), caption, notes: notesOf(faraday), data };
  },
};
