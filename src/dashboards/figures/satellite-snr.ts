/** Each satellite's SNR at one station, against what it should have been. */
import type { RowFrom } from '../../analytics/catalogue.js';
import { charted, counted, describeBin, describeFilters, joined, nothingPasses, rounded, total } from '../captions.js';
import { axisOf, keyedBy, legendOf, specOf, TOOLTIP, Y_AXIS, type Part } from '../charts/frame.js';
import { askShades, shadingLayers } from '../charts/shading.js';
import { timeEncoding } from '../charts/time-axis.js';
import type { Figure } from '../figure.js';
import { askSeries, controlFlag, describeControl } from '../questions.js';
import { groupRows, runsOf, type Point, type Timed } from '../series.js';
import { dateAndClockOf, describeSpan, shownSpan, timeMs } from '../span.js';
import { colourOf, CONTROL, inks, signalColour } from '../theme.js';
import { askStationSignal } from './station-signal.js';

const FIT = 'fit against elevation';
/** Receivers lose lock about here. */
const THRESHOLD_DB_HZ = 20;
const SPACING_PX = 10;

export const satelliteSnr: Figure = {
  name: 'satellite-snr',
  title: 'SNR of each satellite',
  async load(given, ask, canvas) {
    const { view, controls, snr, slips } = await askStationSignal(given, ask);
    if (snr.rows.length === 0) return nothingPasses('SNR values in dB-Hz', given, snr);
    const baselines = await askSeries(view, ask, 'drops', {
      by: 'satellite,time',
      signal: view.signal,
      ...controlFlag(view),
    });
    const span = shownSpan(view);
    const [{ binMs }, { controlDay }] = [snr, baselines];
    const [baselinesOf, slipsOf] = [groupRows(baselines.rows, 'satellite'), groupRows(slips.rows, 'satellite')];
    const middle = (row: Timed): number => timeMs(row.time) + binMs / 2;
    const baselinePoint = (row: RowFrom<'drops'>): Point => {
      const value = row.control_mean_snr ?? (row.samples ? Number(row.mean_snr) + Number(row.depth_db) : null);
      return { ms: middle(row), widthMs: 0, series: row.control_samples ? CONTROL : FIT, value };
    };
    const values = [...groupRows(snr.rows, 'satellite')].flatMap(([satellite, rows]) => {
      const usual = (baselinesOf.get(satellite) ?? []).map(baselinePoint);
      const usualAt = new Map(usual.map((point) => [point.ms, point]));
      const own = rows.map((row) => ({
        ms: middle(row),
        widthMs: 0,
        series: view.signal,
        value: Number(row.mean_snr),
        low: Number(row.min_snr),
      }));
      const strips = own.map(({ ms, value, low }) => {
        const beside = usualAt.get(ms);
        const tip = {
          Satellite: satellite,
          'GPS time': dateAndClockOf(ms - binMs / 2),
          Mean: rounded(value, 'dB-Hz'),
          Lowest: rounded(low, 'dB-Hz'),
          ...(beside && { [beside.series]: rounded(beside.value, 'dB-Hz') }),
        };
        return { part: 'hover', ms: ms - binMs / 2, toMs: ms + binMs / 2, tip };
      });
      const lines = [...runsOf(usual, span, binMs), ...runsOf(own, span, binMs)].map((vertex) => ({
        part: 'line',
        ...vertex,
      }));
      const ticks = (slipsOf.get(satellite) ?? [])
        .filter((row) => row.slips)
        .map((row) => ({ part: 'slip', ms: middle(row) }));
      return [...lines, ...ticks, ...strips].map((each): Part => ({ satellite, ...each }));
    });

    const columns = Math.max(2, Math.min(6, Math.floor(canvas.widthPx / 190)));
    const [width, height] = [Math.floor((canvas.widthPx - 72) / columns) - SPACING_PX - 2, 78];
    const { ink, muted } = inks(canvas.dark);
    const own = signalColour(view.system, view.signal, canvas.dark);
    const domain = [view.signal, CONTROL, FIT].filter((name) => values.some(({ series }) => series === name));
    const legend = legendOf(domain, canvas, { symbolType: 'stroke', symbolStrokeWidth: 2, symbolSize: 300 });
    const stroke = keyedBy('series', domain, legend, (name) =>
      name === view.signal ? own : colourOf(CONTROL, canvas.dark),
    );
    const strokeDash = keyedBy('series', domain, legend, (name) => (name === FIT ? [3, 2] : [1, 0]));
    const levels = snr.rows.flatMap((row) => [Number(row.min_snr), Number(row.mean_snr)]);
    const range = [levels.reduce((a, b) => Math.min(a, b), 15), levels.reduce((a, b) => Math.max(a, b), 55)];
    const y = axisOf('value', 'SNR (dB-Hz)', { domain: range, nice: false }, { ...Y_AXIS, values: [0, 20, 40, 60] });
    const only = (part: string, more = 'true'): Part => ({
      transform: [{ filter: `datum.part === '${part}' && ${more}` }],
    });
    const quiet = { clip: true, aria: false };
    const layer = [
      ...shadingLayers(await askShades(view, ask), canvas),
      {
        data: { values: [{ ms: span.fromMs, toMs: span.toMs, value: THRESHOLD_DB_HZ }] },
        mark: { type: 'rule', stroke: muted, strokeDash: [4, 3], ...quiet },
        encoding: { x2: { field: 'toMs' }, y },
      },
      {
        ...only('line', 'isValid(datum.low)'),
        mark: { type: 'area', fill: own, fillOpacity: 0.3, ...quiet },
        encoding: { y, y2: { field: 'low' }, detail: { field: 'run' } },
      },
      {
        ...only('line'),
        mark: {
          type: 'line',
          strokeWidth: { expr: `datum.series === '${CONTROL}' ? 3 : 1.3` },
          strokeCap: 'round',
          ...quiet,
        },
        encoding: { y, stroke, strokeDash, detail: { field: 'run' } },
      },
      { ...only('slip'), mark: { type: 'rule', stroke: ink, y: height - 6, y2: height, ...quiet } },
      {
        ...only('hover'),
        mark: { type: 'rect', fill: 'transparent', ...quiet },
        encoding: { x2: { field: 'toMs' }, ...TOOLTIP },
      },
    ];
    const body = {
      name: 'time_0',
      data: { values },
      facet: {
        field: 'satellite',
        title: `GPS time, ${describeSpan(span)}`,
        header: {
          labelAnchor: 'start',
          labelPadding: 3,
          labelOrient: 'top',
          titleOrient: 'bottom',
          titleFontWeight: 'normal',
          titlePadding: 10,
        },
      },
      resolve: { axis: { x: 'independent' } },
      ...{ columns, spacing: SPACING_PX, usermeta: { span } },
      spec: { width, height, encoding: { x: timeEncoding(span, width, false) }, layer },
    };
    const caption = [
      `Mean ${view.signal} in ${describeBin(binMs)} bins, shaded down to each bin’s lowest value. The dashed level is ${THRESHOLD_DB_HZ} dB-Hz, and ticks mark slips.`,
      domain.includes(CONTROL)
        ? `Grey is ${describeControl(controlDay!, baselines)}, shifted by the ground-track repeat.`
        : 'With no control day whose ground tracks repeat, grey is a fit against elevation.',
      describeFilters(view),
      `n = ${counted(total(snr.rows, 'samples'), 'sample')}.`,
    ];
    const data = joined({ snr, baseline: baselines });
    return { ...charted(specOf(body, canvas, snr.simulated), caption, data), controls };
  },
};
