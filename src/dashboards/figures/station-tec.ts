/** One station's TEC solution: vertical TEC, its gradients, the rays behind it, and their biases. */
import { groupBy } from '../../base/collections.js';
import { parseSystem, SYSTEM_NAMES, systemOf } from '../../gnss/systems.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Result } from '../../analytics/engine/results/table.js';
import type { Ask } from '../ask.js';
import { charted, counted, describeBin, describeFilters, nothing, rounded } from '../captions.js';
import { axisOf, gridOf, panelWidth, rampOf, specOf, TOOLTIP, Y_AXIS } from '../charts/frame.js';
import { fromZero, timeChart, type Panel } from '../charts/time-chart.js';
import type { Drawn, Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { instants, type Point, type Timed } from '../series.js';
import { dateAndClockOf, daysOf, HOUR_MS, MINUTE_MS, shownSpan, spanOfDay, timeMs } from '../span.js';
import { inks, inOrder, RAMPS } from '../theme.js';
import type { View } from '../view.js';

const MAP = 'global map';

/** The default solution, which `run` has stored. Another mask or system would mean solving again. */
export const ofSolution = (view: View): View => ({
  ...view,
  system: '',
  'min-elevation': '10',
  'max-solar-zenith': 'any',
});

export function noTec(data: Result): Drawn {
  return nothing(
    'There is no TEC for this time. It needs orbits, and some hours of code and phase on two frequencies.',
    data,
  );
}

/** The answer's instants that the zoom shows, both ends included. */
export async function withinZoom<R extends Timed>(view: View, answer: Promise<Result<R>>): Promise<Result<R>> {
  const [{ fromMs, toMs }, result] = [shownSpan(view), await answer];
  return { ...result, rows: result.rows.filter(({ time }) => fromMs <= timeMs(time) && timeMs(time) <= toMs) };
}

type Tec = Result<RowFrom<'tec'>> & { stepMs: number };

export async function askTec(view: View, ask: Ask, what: 'map' | 'slant'): Promise<Tec> {
  const { fromMs, toMs } = shownSpan(view);
  const flags = {
    day: daysOf(view).join(),
    station: view.station,
    ...(what === 'map' ? { map: 'true' } : { slant: 'true' }),
  };
  const at = async (minutes: number): Promise<Tec> => ({
    ...(await withinZoom(view, ask('tec', { ...flags, step: `${minutes}m` }))),
    stepMs: minutes * MINUTE_MS,
  });
  const usual = daysOf(view).length > 2 ? 15 : 5;
  // A published site has no finer steps.
  return toMs - fromMs <= 3 * HOUR_MS && daysOf(view).length === 1 ? at(1).catch(() => at(usual)) : at(usual);
}

const ofSystem = <R extends { satellite: string | null }>(rows: R[], { system }: View): R[] =>
  rows.filter(({ satellite }) => !system || systemOf(String(satellite)) === parseSystem(system));

export function tecPanel(points: Point[], stepMs: number, heightPx: number): Panel {
  return { quantity: 'Vertical TEC', unit: 'TECU', points, stepMs, heightPx, scale: fromZero(points, 1) };
}

export const verticalTec: Figure = {
  name: 'vtec',
  title: 'Vertical TEC',
  half: true,
  async load(view, ask, canvas) {
    const data = await askTec(view, ask, 'map');
    const { rows, stepMs } = data;
    if (rows.length === 0) return noTec(data);
    const own = instants(rows, 'vtec', 'this station').map((point, at) => {
      const sigma = Number(rows[at].vtec_sigma);
      return {
        ...point,
        low: Math.max(0, point.value! - sigma),
        high: point.value! + sigma,
        detail: `± ${rounded(sigma)}`,
      };
    });
    const mapped = instants(rows, 'map_vtec', MAP).filter(({ value }) => value !== null);
    const panel = tecPanel([...mapped, ...own], stepMs, canvas.widthPx < 420 ? 220 : 400);
    const caption = [
      `From this station alone, every ${describeBin(stepMs)}, with a band of one standard uncertainty.`,
      describeFilters(ofSolution(view)),
      `n = ${counted(rows.length, 'value')}.`,
    ];
    const spec = await timeChart([panel], view, ask, canvas, { legend: ['this station', MAP] });
    const hint = mapped.length === 0 ? 'To compare it with a global map, ingest an IONEX file.' : '';
    return { ...charted(spec, caption, data), hint };
  },
};

export const gradients: Figure = {
  name: 'gradients',
  title: 'TEC gradients',
  async load(view, ask, canvas) {
    const data = await askTec(view, ask, 'map');
    if (data.rows.length === 0) return noTec(data);
    const panel = (
      title: string,
      quantity: string,
      unit: string,
      name: `d${'lat' | 'lon'}_tecu_per_deg` | 'dt_tecu_per_h',
    ): Panel => ({
      ...{ title, quantity, unit, stepMs: data.stepMs, heightPx: 100, level: 0 },
      points: instants(data.rows, name, title),
    });
    const panels = [
      panel('Northward', 'Gradient', 'TECU/°', 'dlat_tecu_per_deg'),
      panel('Eastward', 'Gradient', 'TECU/°', 'dlon_tecu_per_deg'),
      panel('In time', 'Rate', 'TECU/h', 'dt_tecu_per_h'),
    ];
    const caption = [
      'Derivatives of vertical TEC in latitude, longitude and time. They are of the smooth solution, so a flare’s step is spread out.',
      describeFilters(ofSolution(view)),
      `n = ${counted(data.rows.length, 'value')}.`,
    ];
    return charted(await timeChart(panels, view, ask, canvas), caption, data);
  },
};

export const slantTec: Figure = {
  name: 'slant-tec',
  title: 'Slant TEC',
  async load(view, ask, canvas) {
    const answer = await askTec(view, ask, 'slant');
    const mask = Math.max(10, Number(view['min-elevation']) || 0);
    const rows = ofSystem(answer.rows, view).filter(({ elevation }) => Number(elevation) >= mask);
    if (rows.length === 0) return noTec(answer);
    const values = rows.map(({ time, satellite, stec, stec_sigma: sigma, elevation }) => ({
      ...{ ms: timeMs(time), stec, elevation },
      tip: {
        Satellite: satellite,
        'GPS time': dateAndClockOf(timeMs(time)),
        'Slant TEC': `${rounded(stec)} ± ${rounded(sigma, 'TECU')}`,
        Elevation: rounded(elevation, '°'),
      },
    }));
    const dots = {
      data: { values },
      mark: { type: 'circle', size: 12, opacity: 1, aria: false },
      encoding: {
        y: { field: 'stec', type: 'quantitative', title: 'Slant TEC (TECU)', axis: Y_AXIS },
        color: rampOf('elevation', 'Elevation (°)', { ...RAMPS.elevation, domain: [0, 90] }, canvas),
        ...TOOLTIP,
      },
    };
    const panel = { quantity: 'Slant TEC', unit: 'TECU', points: [], heightPx: 240, layers: [dots] };
    const caption = [
      `Calibrated TEC along each ray, sampled every ${describeBin(answer.stepMs)}.`,
      describeFilters({ ...ofSolution(view), system: view.system, 'min-elevation': String(mask) }),
      `n = ${counted(rows.length, 'sample')} of ${counted(distinct(rows, 'satellite').length, 'satellite')}.`,
    ];
    return charted(await timeChart([panel], view, ask, canvas), caption, { ...answer, rows });
  },
};

export const codeBiases: Figure = {
  name: 'biases',
  title: 'Code biases',
  async load(view, ask, canvas) {
    const answer = await ask('biases', { day: view.day, station: view.station });
    const rows = ofSystem(answer.rows, view);
    if (rows.length === 0) return noTec(answer);
    const { ink, muted } = inks(canvas.dark);
    const width = panelWidth(canvas);
    const bySystem = groupBy(rows, ({ satellite }): string => SYSTEM_NAMES[systemOf(String(satellite))]);
    const panels = inOrder(bySystem.keys()).map((system) => {
      const own = bySystem.get(system)!;
      const values = own.map(
        ({ satellite, signals, bias_ns: bias, sigma_ns: sigma, receiver_ns: receiver, bias_tecu: tecu }) => ({
          ...{ satellite, bias, receiver, low: Number(bias) - Number(sigma), high: Number(bias) + Number(sigma) },
          tip: {
            Satellite: satellite,
            Codes: signals,
            Bias: `${rounded(bias)} ± ${rounded(sigma, 'ns')}`,
            'As TEC': rounded(tecu, 'TECU'),
            Receiver: rounded(receiver, 'ns'),
          },
        }),
      );
      const x = {
        field: 'satellite',
        type: 'nominal',
        title: null,
        axis: { labelAngle: width / own.length < 28 ? -90 : 0, labelOverlap: true },
      };
      const y = axisOf('bias', 'Bias (ns)', { zero: false, padding: 6 });
      const layer = [
        {
          mark: { type: 'tick', orient: 'horizontal', color: muted, size: (0.7 * width) / own.length, aria: false },
          encoding: { y: { ...y, field: 'receiver' } },
        },
        {
          mark: { type: 'rule', color: ink, aria: false },
          encoding: { y: { ...y, field: 'low' }, y2: { field: 'high' } },
        },
        { mark: { type: 'circle', color: ink, size: 36, opacity: 1 }, encoding: { y, ...TOOLTIP } },
      ];
      return {
        title: `${system}, ${distinct(own, 'signals').join(' or ')}`,
        data: { values },
        width,
        height: 110,
        encoding: { x },
        layer,
      };
    });
    const caption = [
      'Differential code bias of receiver and satellite together, with one standard uncertainty. The dashes are the receiver’s part.',
      describeFilters({ ...ofSolution(view), system: view.system }, spanOfDay(view.day)),
      `n = ${counted(rows.length, 'satellite')}.`,
    ];
    return charted(specOf(gridOf(panels, 1), canvas, answer.simulated), caption, { ...answer, rows });
  },
};
