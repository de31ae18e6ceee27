/** Vertical TEC as it was forecast four hours before, beside what came, and the hours still ahead. */
import type { Ask } from '../ask.js';
import { charted, counted, nothing, rounded } from '../captions.js';
import { timeChart } from '../charts/time-chart.js';
import type { Canvas, Drawn, Figure } from '../figure.js';
import { instants } from '../series.js';
import { daysOf, HOUR_MS, minuteOf, spanOfDay, timeMs } from '../span.js';
import type { View } from '../view.js';
import { askTec, tecPanel } from './station-tec.js';

const HISTORY_MS = 60 * 24 * HOUR_MS;
const SERIES = { observed: 'this station', forecast: 'forecast' };

/** From the history up to `untilMs`, by default the end of the view's days. */
export async function drawForecast(view: View, ask: Ask, canvas: Canvas, untilMs?: number): Promise<Drawn> {
  const days = daysOf(view);
  const [fromMs, toMs] = [spanOfDay(days[0]).fromMs, spanOfDay(days[days.length - 1]).toMs];
  const flags = {
    station: view.station,
    from: minuteOf(fromMs - HISTORY_MS),
    to: minuteOf(untilMs ?? toMs),
    predict: 'true',
  };
  const answer = await ask('forecast', flags);
  const data = { ...answer, rows: answer.rows.filter(({ time }) => timeMs(time) >= fromMs) };
  const { rows } = data;
  if (rows.length === 0)
    return nothing('A forecast needs about a day of this station’s TEC, and learns from a month.', data);

  const ahead = instants(rows, 'vtec', SERIES.forecast).map((point, at) => {
    const { vtec_low: low, vtec_high: high } = rows[at];
    return { ...point, low: Number(low), high: Number(high), detail: `${rounded(low)} to ${rounded(high)}` };
  });
  // With a short history the first forecast comes late in the day, and needs the hours before it for context.
  const solved = untilMs === undefined && ahead[0].ms > fromMs ? (await askTec(view, ask, 'map')).rows : [];
  const before = solved.filter(({ time }) => timeMs(time) < ahead[0].ms && timeMs(time) % HOUR_MS === 0);
  const points = [
    ...instants(before, 'vtec', SERIES.observed),
    ...instants(rows, 'observed_vtec', SERIES.observed),
    ...ahead,
  ];
  const panel = tecPanel(points, HOUR_MS, 200);
  // The axis runs on past the last day, to the last hour forecast.
  const span = view.from ? {} : { from: minuteOf(fromMs), to: minuteOf(Math.max(toMs, ahead[ahead.length - 1].ms)) };
  const shown = { ...view, ...span, days: String(days.length + 1) };
  const caption = [
    `Model: ${String(rows[0].model)}, with its 90% interval. It is drawn only for hours that it was neither trained nor chosen on.`,
    `Station ${view.station}. n = ${counted(rows.length, 'forecast')}.`,
  ];
  const spec = await timeChart([panel], shown, ask, canvas, { legend: Object.values(SERIES) });
  return charted(spec, caption, data);
}

export const forecast: Figure = { name: 'forecast', title: 'Four-hour forecast', load: drawForecast };
