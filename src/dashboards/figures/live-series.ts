/** The Live page's figures over time. They draw a monitor's board, and ask the lake nothing. */
import type { Board } from '../../monitor/board.js';
import { counted, nothing, rounded, sentences, total } from '../captions.js';
import { layerOf, type Part } from '../charts/frame.js';
import { fromZero, panelsOverTime, type Panel } from '../charts/time-chart.js';
import type { Canvas, Drawn } from '../figure.js';
import { instants, type Point } from '../series.js';
import { dateAndClockOf, describeSpan, HOUR_MS, MINUTE_MS, timeMs, type Span } from '../span.js';
import { BANDS, SHADES } from '../theme.js';

export type LiveLoad = (board: Board, canvas: Canvas) => Drawn;

export const WAITING = 'Waiting for the first whole minute of data.';

const SUFFIXES = ['l1', 'l2', 'l5'] as const;

/** At least an hour, so that the first minutes do not fill the page. */
function spanOf({ minutes: { rows } }: Board): Span {
  const fromMs = timeMs(rows[0].time) - MINUTE_MS;
  return { fromMs, toMs: Math.max(fromMs + HOUR_MS, timeMs(rows[rows.length - 1].time) + MINUTE_MS) };
}

function alertLayers({ alerts }: Board, kind: string, fill: string, span: Span): Part[] {
  const values = alerts
    .filter((alert) => alert.kind === kind && alert.endGpsS * 1000 > span.fromMs)
    .map((alert) => ({ ms: Math.max(span.fromMs, alert.startGpsS * 1000 - MINUTE_MS), toMs: alert.endGpsS * 1000 }));
  return layerOf(values, { type: 'rect', fill, aria: false }, { x2: { field: 'toMs' } });
}

function draw(board: Board, canvas: Canvas, panels: Panel[], ...caption: (string | false)[]): Drawn {
  const { minutes, station } = board;
  const span = spanOf(board);
  const timed = panels.map((panel) => ({ stepMs: MINUTE_MS, heightPx: 120, ...panel }));
  const legend = [...new Set(panels.flatMap(({ points }) => points.map(({ series }) => series)))].filter((name) =>
    BANDS.includes(name),
  );
  // Catalogues of events lag by hours or days, so there is nothing to shade.
  const spec = panelsOverTime(timed, canvas, { span, legend }, [], minutes.simulated);
  const filters = `${station}, ${describeSpan(span)} GPS time.`;
  const [first, sample] = [caption.slice(0, -1), caption.at(-1)];
  return { spec, caption: sentences(...first, filters, sample), notes: [], data: minutes };
}

const whenStarted =
  (load: LiveLoad): LiveLoad =>
  (board, canvas) =>
    board.minutes.rows.length > 0 ? load(board, canvas) : nothing(WAITING);

const minutesOf = (points: Point[]): string =>
  `n = ${counted(new Set(points.filter(({ value }) => value !== null).map(({ ms }) => ms)).size, 'minute')}.`;

export const liveTec = whenStarted((board, canvas) => {
  const points = instants(board.minutes.rows, 'vtec', 'Vertical TEC').map((point, at): Point => {
    const [{ value }, { vtec_sigma: sigma, quality }] = [point, board.minutes.rows[at]];
    if (value === null) return point;
    return { ...point, low: Math.max(0, value - Number(sigma)), high: value + Number(sigma), detail: String(quality) };
  });
  if (points.every(({ value }) => value === null)) return nothing(`No TEC: ${board.problem ?? 'no solution yet'}.`);
  const layers = alertLayers(board, 'tec-rise', SHADES.flare, spanOf(board));
  const panels = [
    { quantity: 'Vertical TEC', unit: 'TECU', points, heightPx: 250, scale: { zero: false }, layers },
    {
      quantity: 'Trend',
      unit: 'TECU/h',
      points: instants(board.minutes.rows, 'dt_tecu_per_h', 'Trend'),
      heightPx: 90,
      level: 0,
    },
  ];
  const what = 'Each minute from the data up to then, with one standard error.';
  return draw(board, canvas, panels, what, layers.length > 0 && 'Yellow marks a sudden rise.', minutesOf(points));
});

export const liveSnr = whenStarted((board, canvas) => {
  const points = SUFFIXES.flatMap((band) => instants(board.minutes.rows, `snr_${band}`, band.toUpperCase()));
  if (points.every(({ value }) => value === null)) return nothing('The receiver gives no SNR in a known unit.');
  const layers = alertLayers(board, 'fade', SHADES['radio burst'], spanOf(board));
  return draw(
    board,
    canvas,
    [{ quantity: 'SNR', unit: 'dB-Hz', points, heightPx: 150, scale: { zero: false }, layers }],
    "The median over the satellites above 10° of each band's primary signal.",
    board.snrUnit !== 'dB-Hz' && `Converted from the receiver's ${board.snrUnit}.`,
    layers.length > 0 && 'Pink marks a fade.',
    minutesOf(points),
  );
});

export const liveSlips = whenStarted((board, canvas) => {
  const { rows } = board.minutes;
  const points = SUFFIXES.flatMap((band) =>
    instants(rows, `slips_${band}`, band.toUpperCase()).map((point, at): Point => {
      const observations = Number(rows[at][`observations_${band}`]);
      const value = observations > 0 ? (100 * Number(point.value)) / observations : null;
      return { ...point, value, detail: `${point.value} of ${observations}` };
    }),
  );
  const observations = SUFFIXES.reduce((sum, band) => sum + total(rows, `observations_${band}`), 0);
  const panel = { quantity: 'Slip density', unit: '%', points, heightPx: 150, scale: fromZero(points, 5) };
  const what = 'Missing and flagged phases in each minute, above 10° where there are orbits.';
  return draw(board, canvas, [panel], what, `n = ${counted(observations, 'observation')}.`);
});

export const liveRoti = whenStarted((board, canvas) => {
  const [middle, highest] = [
    instants(board.minutes.rows, 'roti', 'Median'),
    instants(board.minutes.rows, 'roti_max', 'Highest'),
  ];
  if (middle.every(({ value }) => value === null))
    return nothing('ROTI needs orbits and 3 minutes of phase on two frequencies.');
  const panels = [
    { quantity: 'Highest', unit: 'TECU/min', points: highest, heightPx: 90, scale: fromZero(highest, 0.5) },
    { quantity: 'Median', unit: 'TECU/min', points: middle, heightPx: 90, scale: fromZero(middle, 0.1) },
  ];
  const what = 'The scatter over 5 minutes of the rate of slant TEC at 30 s, over the satellites above 10°.';
  return draw(board, canvas, panels, what, minutesOf(middle));
});

export const liveAlerts: LiveLoad = ({ alerts, station }) => {
  if (alerts.length === 0) return nothing('None: no sudden rise of TEC, and no fade on many satellites.');
  const rows = alerts.toReversed().map(({ startGpsS, endGpsS, text }) => ({
    cells: [dateAndClockOf(startGpsS * 1000), rounded((endGpsS - startGpsS) / 60 + 1, 'min'), text],
    link: { page: 'station', station, day: dateAndClockOf(startGpsS * 1000).slice(0, 10) },
  }));
  const table = { headings: ['GPS time', 'Lasted', 'Alert'], rows };
  return {
    spec: undefined,
    table,
    caption: 'Newest first. A time leads to the Station page of that day.',
    notes: [],
    data: undefined,
  };
};
