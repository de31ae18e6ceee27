/** Satellite blocks compared: their SNR, their differences, and how many of each have flown. */
import type { Row } from '../../analytics/results/table.js';
import {
  counted,
  describeCount,
  describeFilters,
  describeSample,
  largest,
  notesOf,
  nothing,
  nothingPasses,
  rounded,
  sentences,
  total,
} from '../captions.js';
import { forestChart, type Estimate } from '../charts/forest.js';
import { gridOf, isNarrow, legendOf, panelWidth, specOf, TOOLTIP, Y_AXIS, type Part } from '../charts/frame.js';
import type { Canvas, Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { flagsOf } from '../questions.js';
import { commonest } from '../series.js';
import { wholeSpan } from '../span.js';
import { colourScale, inks, inOrder } from '../theme.js';
import type { View } from '../view.js';

const ELEVATION_STEP_DEG = 10;
const MOST_SIGNALS = 6;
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
const wholeDays = (view: View): View => ({ ...view, system: view.system || 'GPS', from: '', to: '' });

function blockColour(rows: Row[], canvas: Canvas): Part & { scale: { domain: string[] } } {
  const scale = colourScale(distinct(rows, 'block'), canvas.dark);
  return { field: 'block', scale, legend: legendOf(scale.domain, canvas) };
}

export const snrAgainstElevation: Figure = {
  name: 'snr-elevation',
  title: 'SNR against elevation, by block and signal',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const more = {
      by: 'signal,block,elevation',
      'elevation-step': String(ELEVATION_STEP_DEG),
      percentiles: 'off',
      bootstrap: '0',
    };
    const data = await ask({ analysis: 'snr', flags: flagsOf(view, more) });
    const placed = data.rows.filter(
      ({ elevation }) => elevation !== null && Number(elevation) >= 0 && Number(elevation) < 90,
    );
    const held = commonest(placed, 'signal', 'samples');
    const signals = held.slice(0, MOST_SIGNALS).sort();
    const rows = placed.filter(({ signal }) => signals.includes(String(signal)));
    if (rows.length === 0)
      return nothingPasses('SNR values in dB-Hz with an elevation', { ...view, system: given.system }, data);
    const columns = Math.min(signals.length, isNarrow(canvas) ? 2 : 3);
    const color = blockColour(rows, canvas);
    const shape = { ...color, scale: { domain: color.scale.domain, range: SHAPES } };
    const means = rows.map(({ mean_snr: mean }) => Number(mean));
    const x = {
      field: 'elevation',
      type: 'quantitative',
      title: 'Elevation (°)',
      scale: { domain: [0, 90] },
      axis: { values: [0, 30, 60, 90] },
    };
    const y = {
      field: 'snr',
      type: 'quantitative',
      title: 'Mean SNR (dB-Hz)',
      scale: { domain: [Math.min(...means) - 1, Math.max(...means) + 1], nice: true },
      axis: Y_AXIS,
    };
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
      `Mean SNR in ${ELEVATION_STEP_DEG}° bins, pooled over stations; the matched differences allow for their receivers.`,
      rows.some(({ inferred }) => inferred) && '* Includes RINEX 2 data, whose tracking mode is inferred.',
      held.length > signals.length && `The download also has ${held.slice(MOST_SIGNALS).join(', ')}.`,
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

/** Of all pairs: generations, each block against the best-observed old one, and civil L2 against the P code. */
function tellingPairs(rows: Row[]): Row[] {
  const of = (kind: string): Row[] => rows.filter(({ compare }) => compare === kind);
  const weighed = of('block').map((row) => ({ ...row, weight: Number(row.reference_samples) + Number(row.stations) }));
  const [reference] = commonest(weighed, 'reference', 'weight');
  const signals = commonest(weighed, 'signal', 'weight').slice(0, 2);
  const order = inOrder(distinct(rows, 'subject'));
  const sorted = (some: Row[]): Row[] =>
    some.sort(
      (a, b) =>
        String(a.signal).localeCompare(String(b.signal)) ||
        order.indexOf(String(a.subject)) - order.indexOf(String(b.subject)),
    );
  const isMain = ({ signal }: Row): boolean => signals.includes(String(signal));
  return [
    ...sorted(of('generation').filter(isMain)),
    ...sorted(of('block').filter((row) => isMain(row) && row.reference === reference)),
    ...sorted(of('signal').filter(({ subject }) => subject === 'all')),
  ];
}

function estimateOf(row: Row, names: string[], blank: string, tip: Record<string, string>): Estimate {
  const [subject, reference] = [row.subject, row.reference].map((name) => String(name).replace(/^GPS-/, ''));
  const label =
    row.compare === 'signal'
      ? `${row.signal} vs ${row.reference_signal}, same satellite`
      : `${row.signal}: ${subject} vs ${reference}`;
  const [value, low, high] = names.map((name) => row[name]);
  return {
    label,
    series: String(row.subject),
    figures: [value, low, high],
    blank,
    tip: { ...tip, Stations: String(row.stations) },
  };
}

export const blockDifferences: Figure = {
  name: 'block-differences',
  title: 'Newer satellites against older ones',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const data = await ask({
      analysis: 'blocks',
      flags: flagsOf(view, { count: view.count, 'elevation-step': String(ELEVATION_STEP_DEG) }),
    });
    const rows = tellingPairs(data.rows);
    if (rows.length === 0)
      return nothingPasses('pairs of blocks seen by one station', { ...view, system: given.system }, data);
    const snr = rows.map((row) =>
      estimateOf(row, ['snr_difference_db', 'snr_ci_low_db', 'snr_ci_high_db'], 'no SNR', {
        Samples: `${rounded(row.samples)} vs ${rounded(row.reference_samples)}`,
      }),
    );
    const slips = rows.map((row) =>
      estimateOf(row, ['slip_ratio', 'slip_ci_low', 'slip_ci_high'], `${rounded(row.slips)} slips vs none`, {
        Slips: `${rounded(row.slips)} vs ${rounded(row.reference_slips)}`,
      }),
    );
    const forests = [
      { title: 'SNR difference', axis: 'First − second (dB)', isRatio: false, estimates: snr },
      { title: 'Slip ratio', axis: 'First ÷ second', isRatio: true, estimates: slips },
    ];
    const stations = largest(rows, 'stations');
    const caption = sentences(
      `Compared within each station, day and ${ELEVATION_STEP_DEG}° of elevation. Slips are ${describeCount(view)}.`,
      stations < 3 ? 'Intervals need three stations or more.' : 'Bars are 95% intervals from resampling stations.',
      `The download has all ${counted(data.rows.length, 'pair')}.`,
      describeFilters(view),
      `n = up to ${counted(stations, 'station')} and ${counted(largest(rows, 'samples'), 'sample')} a row.`,
    );
    return { spec: forestChart(forests, canvas, data.simulated), caption, notes: notesOf(data), data };
  },
};

export const makeUp: Figure = {
  name: 'constellation',
  title: 'The constellation over the years',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const data = await ask({ analysis: 'constellation', flags: { system: view.system } });
    if (data.rows.length === 0)
      return nothing(`${view.system} satellites have no blocks. Choose another system.`, data);
    const color = blockColour(data.rows, canvas);
    const years = data.rows.map(({ day }) => Number(String(day).slice(0, 4)));
    const values = data.rows.map(({ day, block, generation, satellites }, at) => ({
      ...{ year: years[at], block, satellites, order: color.scale.domain.indexOf(String(block)) },
      tip: { Day: day, Block: block, Generation: generation, Satellites: satellites },
    }));
    const [first, last] = [Math.min(...years) - 1, Math.max(...years) + 1];
    const width = panelWidth(canvas);
    const x = {
      field: 'year',
      type: 'quantitative',
      title: 'Year',
      scale: { domain: [first, last], nice: false },
      axis: { format: 'd', grid: false, tickMinStep: 1, tickCount: width / 80 },
    };
    const y = { field: 'satellites', type: 'quantitative', title: 'Satellites', stack: 'zero', axis: Y_AXIS };
    const nowYear = 1970 + wholeSpan(view).fromMs / (365.2425 * 86_400_000);
    const now = { values: [{ year: Math.max(first, Math.min(last, nowYear)) }] };
    const { ink } = inks(canvas.dark);
    const layer = [
      {
        data: { values },
        mark: { type: 'bar', width: (0.84 * width) / (last - first) },
        encoding: { x, y, color, order: { field: 'order' }, ...TOOLTIP },
      },
      { data: now, mark: { type: 'rule', color: ink, strokeDash: [4, 3], aria: false }, encoding: { x } },
      {
        data: now,
        mark: { type: 'text', text: view.day, y: -7, align: nowYear > (first + last) / 2 ? 'right' : 'left' },
        encoding: { x },
      },
    ];
    const latest = data.rows.filter((_, at) => years[at] === last - 1);
    const caption = `${view.system} satellites that held a PRN on 1 January, healthy or not, from the IGS satellite metadata. n = ${counted(total(latest, 'satellites'), 'satellite')} in ${last - 1}.`;
    return { spec: specOf({ width, height: 220, layer }, canvas, false), caption, notes: notesOf(data), data };
  },
};
