/** SNR under its baseline: over time by block, and against solar zenith by station. */
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Result } from '../../analytics/engine/results/table.js';
import {
  charted,
  counted,
  describeBin,
  describeFilters,
  describeSample,
  nothing,
  nothingPasses,
  rounded,
  total,
} from '../captions.js';
import { axisOf, keyedBy, legendOf, panelWidth, specOf, TOOLTIP } from '../charts/frame.js';
import { timeChart } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { askEvent, askStations, distinct } from '../lake.js';
import { askSeries, controlDayOf, controlFlag, describeControl, flagsOf, nearPeak } from '../questions.js';
import { commonest, groupRows, type Point } from '../series.js';
import { dayOfMs, HOUR_MS, MINUTE_MS, minuteOf, overlaps, shownSpan, timeMs, wholeSpan } from '../span.js';
import { solarZenithAt } from '../sun.js';
import { inks, signalColour } from '../theme.js';
import type { View } from '../view.js';

type Drop = RowFrom<'drops'>;

const GPS_SIGNALS = ['S1C', 'S2W', 'S2X'];
const ZENITH_TICKS = [0, 30, 60, 90, 120, 150, 180];
const SHAPES = ['circle', 'square', 'triangle-up'];

const ofOneSystem = (view: View): View => ({ ...view, system: view.system || 'GPS' });

/** The published three, filled up from the commonest of each band where a receiver tracks others. */
function signalsOf(rows: Drop[], { system }: View): string[] {
  const held = commonest(rows, 'signal', 'samples');
  if (system !== 'GPS') return held.slice(0, 3).sort();
  const choices = [/^S1C/, /^S2[WP]/, /^S2[XLSC]/];
  return GPS_SIGNALS.flatMap((signal, at) =>
    held.includes(signal) ? signal : (held.find((each) => choices[at].test(each)) ?? []),
  );
}

function describeBaseline(view: View, data: Result<Drop>): string {
  const day = controlDayOf(controlFlag(view), data);
  const isUsed = day && total(data.rows, 'control_samples') > 0;
  return `The baseline is ${isUsed ? `the same satellite on ${describeControl(day, data)}, or failing that ` : ''}a fit against elevation; flex power is left out.`;
}

export const dropsByBlock: Figure = {
  name: 'drops',
  title: 'SNR drop by signal and block',
  async load(given, ask, canvas) {
    const view = ofOneSystem(given);
    const answer = await askSeries(view, ask, 'drops', { by: 'time,signal,block', ...controlFlag(view) });
    const signals = signalsOf(answer.rows, view);
    const data = {
      ...answer,
      rows: answer.rows.filter((row) => signals.includes(String(row.signal)) && row.depth_db !== null),
    };
    if (data.rows.length === 0) return nothingPasses('SNR values in dB-Hz', given, data);
    const pointOf = (row: Drop): Point => ({
      ...{ ms: timeMs(row.time), series: String(row.block), value: -Number(row.depth_db), widthMs: data.binMs },
      detail: `deepest ${rounded(-Number(row.max_depth_db), 'dB')}, n = ${row.samples}`,
    });
    const changes = data.rows.map((row) => -Number(row.depth_db));
    const scale = {
      domain: [changes.reduce((a, b) => Math.min(a, b), -3), changes.reduce((a, b) => Math.max(a, b), 1)],
      nice: true,
    };
    const bySignal = groupRows(data.rows, 'signal');
    const panels = signals.map((signal) => ({
      ...{ title: `${view.system} ${signal}`, quantity: 'SNR change', unit: 'dB', scale, heightPx: 120 },
      points: (bySignal.get(signal) ?? []).map(pointOf),
    }));
    const caption = [
      `Mean SNR minus its baseline, in ${describeBin(data.binMs)} bins.`,
      describeBaseline(view, data),
      view.system === 'GPS' &&
        signals.length < 3 &&
        !signals.some((signal) => /S2[XLSC]/.test(signal)) &&
        'There is no L2C (S2X) in these data.',
      describeFilters(view),
      describeSample(data.rows, 'samples', 'sample'),
    ];
    return charted(await timeChart(panels, view, ask, canvas), caption, data);
  },
};

export const dropAgainstZenith: Figure = {
  name: 'drop-zenith',
  title: 'SNR drop against solar zenith',
  half: true,
  async load(given, ask, canvas) {
    const view = { ...ofOneSystem(given), 'max-solar-zenith': 'any' };
    const [event, stations, shown] = [await askEvent(view, ask), await askStations(view, ask), shownSpan(view)];
    if (!event && shown.toMs - shown.fromMs > 2 * HOUR_MS) {
      return nothing(
        'This figure compares stations at one time. Choose a flare above, or drag across a chart to zoom in on two hours or less.',
      );
    }
    const range = event ? nearPeak(event, 10 * MINUTE_MS) : { from: minuteOf(shown.fromMs), to: minuteOf(shown.toMs) };
    const span = { fromMs: timeMs(range.from), toMs: timeMs(range.to) };
    if (event && !overlaps(span, wholeSpan(view))) {
      return nothing(`This flare peaks on ${dayOfMs(event.peakMs)}. Choose that day to see the drop at its peak.`);
    }
    const answer = await ask(
      'drops',
      flagsOf(view, { by: 'station,signal', bootstrap: '0', ...range, ...controlFlag(view) }),
    );
    const signals = signalsOf(answer.rows, view);
    const places = groupRows(stations, 'station');
    const rows = answer.rows
      .filter((row) => signals.includes(String(row.signal)) && row.depth_db !== null)
      .map((row) => ({
        ...row,
        solar_zenith: solarZenithAt(places.get(String(row.station))![0], (span.fromMs + span.toMs) / 2) ?? null,
      }));
    if (rows.length === 0)
      return nothingPasses('SNR values in dB-Hz', { ...given, ...range, 'max-solar-zenith': 'any' }, answer);
    const zenithColumn = {
      name: 'solar_zenith',
      type: 'number',
      unit: 'deg',
      description: 'At the middle of the window',
    } as const;
    const data = { ...answer, columns: [zenithColumn, ...answer.columns], rows };

    const values = rows.map(
      ({ station, signal, solar_zenith: zenith, depth_db: depth, max_depth_db: deepest, samples }) => ({
        ...{ signal, zenith, change: -Number(depth) },
        tip: {
          Station: station,
          Signal: signal,
          'Solar zenith': rounded(zenith, '°'),
          Mean: rounded(-Number(depth), 'dB'),
          Deepest: rounded(-Number(deepest), 'dB'),
          Samples: samples,
        },
      }),
    );
    const changes = values.map(({ change }) => change);
    const x = axisOf('zenith', 'Solar zenith at the station (°)', { domain: [0, 180] }, { values: ZENITH_TICKS });
    const domain = [Math.min(-3, ...changes) - 0.3, Math.max(1, ...changes)];
    const y = axisOf('change', 'SNR change (dB)', { domain, nice: true });
    const legend = legendOf(signals, canvas);
    const { muted } = inks(canvas.dark);
    const night = { values: [{ zenith: 90, end: 180 }] };
    const layer = [
      {
        data: night,
        mark: { type: 'rect', fill: '#000', fillOpacity: canvas.dark ? 0.25 : 0.05, aria: false },
        encoding: { x, x2: { field: 'end' } },
      },
      {
        data: night,
        mark: { type: 'text', text: 'night', align: 'left', dx: 6, y: { expr: 'height - 10' }, color: muted },
        encoding: { x },
      },
      {
        data: { values: [{ zenith: 60 }] },
        mark: { type: 'rule', color: muted, strokeDash: [4, 3], aria: false },
        encoding: { x },
      },
      { data: { values: [{ change: 0 }] }, mark: { type: 'rule', color: muted, aria: false }, encoding: { y } },
      {
        data: { values },
        mark: { type: 'point', size: values.length > 200 ? 20 : 60, strokeWidth: 1.6, opacity: 0.9 },
        encoding: {
          ...{ x, y, ...TOOLTIP },
          color: keyedBy('signal', signals, legend, (signal) => signalColour(view.system, signal, canvas.dark)),
          shape: { field: 'signal', legend, scale: { domain: signals, range: SHAPES } },
        },
      },
    ];
    const caption = [
      `Each station’s mean SNR minus its baseline${event ? ', within 10 min of the peak' : ''}.`,
      describeBaseline(view, data),
      describeFilters(view, span),
      `n = ${counted(total(rows, 'samples'), 'sample')} from ${counted(distinct(rows, 'station').length, 'station')}.`,
    ];
    return charted(specOf({ width: panelWidth(canvas), height: 290, layer }, canvas, data.simulated), caption, data);
  },
};
