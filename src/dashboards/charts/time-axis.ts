/** A time axis with round ticks that never crowd. */
import { DAY_MS, dayOfMs, MINUTE_MS, type Span } from '../span.js';
import type { Part } from './frame.js';

const STEPS_MIN = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, ...[1, 2, 5, 10, 30].map((days) => days * 1440)];
const LABEL_PX = 52;

export function timeEncoding(span: Span, widthPx: number, hasTitle: boolean): Part {
  const { fromMs, toMs } = span;
  const leastMs = ((toMs - fromMs) * (widthPx > 500 ? 1.4 : 1) * LABEL_PX) / widthPx;
  const stepMs = STEPS_MIN.map((step) => step * MINUTE_MS).find((step) => step >= leastMs) ?? toMs - fromMs;
  const first = Math.ceil(fromMs / stepMs);
  const values = Array.from({ length: Math.floor(toMs / stepMs) - first + 1 }, (_, at) => (first + at) * stepMs);
  const isOneDay = dayOfMs(fromMs) === dayOfMs(toMs - 1);
  const clock = `utcFormat(datum.value, '%H:%M')`;
  const midnight = isOneDay ? `+datum.value > ${fromMs} ? '24:00' : '00:00'` : `utcFormat(datum.value, '%-d %b')`;
  const date = isOneDay
    ? dayOfMs(fromMs)
    : [...new Set([fromMs, toMs - 1].map((ms) => dayOfMs(ms).slice(0, 4)))].join('–');
  return {
    field: 'ms',
    type: 'temporal',
    // As an expression, because Vega-Lite reads plain numbers differently for x and x2, and warns.
    scale: { type: 'utc', domain: { expr: `[${fromMs}, ${toMs}]` } },
    axis: {
      title: hasTitle ? (widthPx < 130 ? 'GPS time' : `GPS time, ${date}`) : null,
      values,
      grid: false,
      labelFlush: widthPx < 500,
      labelOverlap: false,
      labelExpr: `datum.value % ${DAY_MS} ? ${clock} : ${midnight}`,
    },
  };
}
