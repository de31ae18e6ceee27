/** One zoom for every time axis: by a drag across any panel, or by buttons. A line follows the pointer on all of them. */
import { DAY_MS, dayOfMs, describeSpan, MINUTE_MS, minuteOf, shownSpan, wholeSpan, type Span } from '../span.js';
import type { View } from '../view.js';
import { givenView, go } from './address.js';
import { button, element, find } from './dom.js';

const MIN_MS = 10 * MINUTE_MS;
const MIN_DRAG_PX = 6;
const PANELS = 'g.role-scope[class*=" time_"] > g > path.background';

const spans = new WeakMap<Element, Span>();
let view: View;

function zoomTo(wanted: Span): void {
  const widthMs = Math.max(MIN_MS, wanted.toMs - wanted.fromMs);
  const stepMs = widthMs > 60 * MINUTE_MS ? 5 * MINUTE_MS : MINUTE_MS;
  const [fromMs, toMs] = [wanted.fromMs, wanted.fromMs + widthMs].map((ms) => Math.round(ms / stepMs) * stepMs);
  const whole = wholeSpan(view);
  // The Overview's index timeline reaches past the chosen days.
  const isOutside = toMs > whole.toMs + MIN_MS || fromMs < whole.fromMs;
  const count = Math.min(31, Math.ceil(toMs / DAY_MS) - Math.floor(fromMs / DAY_MS));
  const days = isOutside ? { day: dayOfMs(fromMs), days: String(count) } : {};
  go({ ...givenView(), page: view.page, ...days, from: minuteOf(fromMs), to: minuteOf(toMs) });
}

function move(factor: number, shift: number): void {
  const [{ fromMs, toMs }, whole] = [shownSpan(view), wholeSpan(view)];
  const widthMs = Math.min(whole.toMs - whole.fromMs, (toMs - fromMs) * factor);
  const wantedMs = (fromMs + toMs - widthMs) / 2 + shift * widthMs;
  const startMs = Math.max(whole.fromMs, Math.min(whole.toMs - widthMs, wantedMs));
  zoomTo({ fromMs: startMs, toMs: startMs + widthMs });
}

const label = element('span');
find('#zoom').append(
  label,
  element(
    'div',
    {},
    button('‹', () => move(1, -0.5), 'Earlier'),
    button('−', () => move(2, 0), 'Zoom out'),
    button('+', () => move(0.5, 0), 'Zoom in'),
    button('›', () => move(1, 0.5), 'Later'),
    button('All', () => zoomTo(wholeSpan(view)), 'All of the chosen days'),
  ),
);

export function showZoom(shown: View, isOffered: boolean): void {
  view = shown;
  find('#zoom').hidden = !isOffered;
  label.textContent = `${describeSpan(shownSpan(view))} · drag on a chart to zoom`;
}

/** Marks a stretch of time, or a moment, on every panel. */
function markAll(marked?: Span): void {
  const bands = [...document.querySelectorAll('.chart')].flatMap((chart) => {
    const span = spans.get(chart);
    if (!span || !marked) return [];
    const share = (ms: number): number => Math.max(0, Math.min(1, (ms - span.fromMs) / (span.toMs - span.fromMs)));
    return [...chart.querySelectorAll(PANELS)].map((panel) => {
      const { left, top, width, height } = panel.getBoundingClientRect();
      const [start, end] = [share(marked.fromMs) * width, share(marked.toMs) * width];
      const place = `left:${left + scrollX + start}px;top:${top + scrollY}px;width:${end - start}px;height:${height}px`;
      return element('div', { style: place as unknown as CSSStyleDeclaration });
    });
  });
  overlay.replaceChildren(...bands);
}

const overlay = document.body.appendChild(element('div', { id: 'marks' }));

export function makeZoomable(chart: HTMLElement, span: Span | undefined): void {
  if (!span) return void spans.delete(chart);
  spans.set(chart, span);
  let drag: { box: DOMRect; startX: number } | undefined;
  const timeAt = (x: number, { left, width }: DOMRect): number =>
    span.fromMs + Math.max(0, Math.min(1, (x - left) / width)) * (span.toMs - span.fromMs);
  const between = (a: number, b: number, box: DOMRect): Span => ({
    fromMs: timeAt(Math.min(a, b), box),
    toMs: timeAt(Math.max(a, b), box),
  });
  const panelAt = ({ clientX: x, clientY: y }: PointerEvent): DOMRect | undefined =>
    [...chart.querySelectorAll(PANELS)]
      .map((panel) => panel.getBoundingClientRect())
      .find(({ left, right, top, bottom }) => left <= x && x <= right && top <= y && y <= bottom);

  chart.onpointerdown = (event) => {
    const box = event.button === 0 ? panelAt(event) : undefined;
    drag = box && { box, startX: event.clientX };
  };
  chart.onpointermove = (event) => {
    if (drag && Math.abs(event.clientX - drag.startX) > MIN_DRAG_PX) chart.setPointerCapture(event.pointerId);
    const box = drag?.box ?? panelAt(event);
    markAll(box && between(drag?.startX ?? event.clientX, event.clientX, box));
  };
  chart.onpointerup = ({ clientX }) => {
    if (drag && Math.abs(clientX - drag.startX) > MIN_DRAG_PX) zoomTo(between(drag.startX, clientX, drag.box));
    drag = undefined;
    markAll();
  };
  chart.onpointerleave = chart.onpointercancel = () => {
    drag = undefined;
    markAll();
  };
}
