/** What drives the ionosphere: geomagnetic indices, and the Sun's X-ray and radio flux. */
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Result } from '../../analytics/engine/results/table.js';
import type { Ask } from '../ask.js';
import { charted, counted, nothing } from '../captions.js';
import { fromZero, timeChart, type Panel } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { askCalendar, distinct, gpsMs } from '../lake.js';
import type { Point } from '../series.js';
import {
  DAY_MS,
  dayOfMs,
  describeSpan,
  overlaps,
  shownSpan,
  spanOfDay,
  timeMs,
  wholeSpan,
  type Span,
} from '../span.js';
import type { View } from '../view.js';

type Indices = Result<RowFrom<'indices'>>;

const CONTEXT_MS = 3 * DAY_MS;
const MAX_REACH_MS = 20 * DAY_MS;

async function askIndices(ask: Ask, index: string, days: Span, shown: Span, bin: string): Promise<Indices> {
  const result = await ask('indices', { index, from: dayOfMs(days.fromMs), to: dayOfMs(days.toMs), bin });
  const rows = result.rows.filter(({ time_utc, step_s }) => {
    const fromMs = gpsMs(time_utc);
    return overlaps(shown, { fromMs, toMs: fromMs + Number(step_s) * 1000 });
  });
  return { ...result, rows };
}

/** `column` is the one that keeps a bin's extreme. */
function pointsOf({ rows }: Indices, index: string, series: string, column: 'min' | 'max'): Point[] {
  return rows
    .filter((row) => row.index === index)
    .map((row) => ({
      ms: gpsMs(row.time_utc),
      series,
      value: Number(row[column]),
      widthMs: Number(row.step_s) * 1000,
    }));
}

export function describeSources({ rows }: Indices, what: string): string {
  return rows.length > 0 ? `${what}: ${distinct(rows, 'source').join('; ')}.` : '';
}

export async function askGeomagnetic(
  ask: Ask,
  days: Span,
  shown: Span,
): Promise<{ data: Indices; dst: Panel; kp: Panel }> {
  const data = await askIndices(ask, 'dst,symh,kp', days, shown, '15m');
  const hourly = pointsOf(data, 'dst', 'Dst', 'min');
  const [quantity, points] = hourly.length > 0 ? ['Dst', hourly] : ['SYM-H', pointsOf(data, 'symh', 'SYM-H', 'min')];
  const values = points.map(({ value }) => value!);
  const scale = { domain: [Math.min(-50, ...values), Math.max(0, ...values)], nice: true };
  const kp = { scale: { domain: [0, 9] }, axis: { values: [0, 5, 9] }, mark: 'bar' as const };
  return {
    data: { ...data, rows: data.rows.filter(({ index }) => hourly.length === 0 || index !== 'symh') },
    dst: { quantity, unit: 'nT', points, scale, blank: 'no Dst in the lake' },
    kp: { quantity: 'Kp', unit: '', points: pointsOf(data, 'kp', 'Kp', 'max'), ...kp, blank: 'no Kp in the lake' },
  };
}

/** The lake's days near the view's, with some days to either side. */
function contextOf(view: View, days: string[]): Span {
  const { fromMs, toMs } = wholeSpan(view);
  const near = days.map(timeMs).filter((ms) => ms >= fromMs - MAX_REACH_MS && ms < toMs + MAX_REACH_MS);
  return {
    fromMs: Math.min(fromMs, ...near) - CONTEXT_MS,
    toMs: Math.max(toMs, ...near.map((ms) => ms + DAY_MS)) + CONTEXT_MS,
  };
}

export const indexTimeline: Figure = {
  name: 'indices',
  title: 'Geomagnetic activity around these days',
  async load(view, ask, canvas) {
    const { days, stationsOn } = await askCalendar(ask);
    const context = contextOf(view, days);
    const span = view.from || view.to ? shownSpan(view) : context;
    const { data, dst, kp } = await askGeomagnetic(ask, context, span);
    if (data.rows.length === 0) {
      return nothing(
        `The lake has no Dst or Kp for ${describeSpan(span)}, so a quiet day cannot be told from a stormy one. Add index files from Kyoto, GFZ or OMNI with \`slipscope ingest\`.`,
      );
    }
    const points = days
      .filter((day) => overlaps(spanOfDay(day), span))
      .map((day) => ({
        ms: timeMs(day),
        series: 'Stations',
        value: stationsOn(day).length,
        widthMs: DAY_MS,
      }));
    const held = {
      quantity: 'Stations',
      unit: '',
      points,
      mark: 'bar' as const,
      heightPx: 48,
      scale: fromZero(points, 2),
      axis: { tickCount: 2, tickMinStep: 1 },
    };
    const spec = await timeChart([dst, { ...kp, heightPx: 64 }, held], view, ask, canvas, { span });
    const caption = [
      `${dst.quantity}, Kp, and the stations that the lake holds for each day. ${describeSpan(span)}.`,
      `n = ${counted(data.rows.length, 'index value')}.`,
      describeSources(data, 'Sources'),
    ];
    return charted(spec, caption, data);
  },
};

function fluxPanel(title: string, unit: string, all: Point[], blank: string): Panel {
  const points = all.filter(({ value }) => value! > 0);
  const panel = { title, quantity: 'Flux', unit, points, blank, heightPx: points.length > 0 ? 120 : 36 };
  if (points.length === 0) return panel;
  const decades = points.map(({ value }) => Math.floor(Math.log10(value!)));
  const [first, last] = [Math.min(...decades), Math.max(...decades) + 1];
  const values = Array.from({ length: last - first + 1 }, (_, at) => Number(`1e${first + at}`));
  return {
    ...panel,
    scale: { type: 'log', domain: [values[0], values.at(-1)] },
    axis: { values, format: first < 0 ? '.0e' : '~s' },
  };
}

export const flux: Figure = {
  name: 'flux',
  title: 'Solar X-ray and radio flux',
  async load(view, ask, canvas) {
    const [span, bin] = [shownSpan(view), view.days === '1' ? 1 : 5];
    const data = await askIndices(ask, 'xray_long,radio_1415', wholeSpan(view), span, `${bin}m`);
    if (data.rows.length === 0) {
      return nothing(
        `The lake has no GOES X-ray or RSTN radio flux for ${describeSpan(span)}. Add either with \`slipscope ingest\`.`,
      );
    }
    const panels = [
      fluxPanel('X-rays, 0.1–0.8 nm', 'W/m²', pointsOf(data, 'xray_long', 'X-rays', 'max'), 'no GOES flux in the lake'),
      fluxPanel('Radio, 1415 MHz', 'sfu', pointsOf(data, 'radio_1415', '1415 MHz', 'max'), 'no RSTN flux in the lake'),
    ];
    const caption = [
      `The highest flux in each ${bin} min bin. X-rays raise TEC; it is the radio burst that lowers SNR. ${describeSpan(span)}.`,
      `n = ${counted(data.rows.length, 'bin')}.`,
      describeSources(data, 'Sources'),
    ];
    return charted(await timeChart(panels, view, ask, canvas), caption, data);
  },
};
