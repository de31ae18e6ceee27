/** Newer satellites against older ones: SNR differences and slip ratios, with intervals. */
import { generationOf } from '../../gnss/satellites.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import {
  counted,
  describeCount,
  describeFilters,
  largest,
  notesOf,
  nothingPasses,
  rounded,
  sentences,
} from '../captions.js';
import { describeZeros, forestChart, type Estimate } from '../charts/forest.js';
import type { Figure } from '../figure.js';
import { distinct } from '../lake.js';
import { flagsOf } from '../questions.js';
import { commonest } from '../series.js';
import { inOrder } from '../theme.js';
import { ELEVATION_STEP_DEG, wholeDays } from './snr-elevation.js';

type Pair = RowFrom<'blocks'>;

/** Of all pairs: generations, each block against the best-observed old one, and civil L2 against the P code. */
function tellingPairs(rows: Pair[]): Pair[] {
  const of = (kind: string): Pair[] => rows.filter(({ compare }) => compare === kind);
  const weighed = of('block').map((row) => ({ ...row, weight: Number(row.reference_samples) + Number(row.stations) }));
  const references = commonest(weighed, 'reference', 'weight');
  const reference = references.find((block) => generationOf(block) === 'legacy') ?? references[0];
  const signals = commonest(weighed, 'signal', 'weight').slice(0, 2);
  const order = inOrder(distinct(rows, 'subject'));
  const sorted = (some: Pair[]): Pair[] =>
    some.sort(
      (a, b) =>
        String(a.signal).localeCompare(String(b.signal)) ||
        order.indexOf(String(a.subject)) - order.indexOf(String(b.subject)),
    );
  const isMain = ({ signal }: Pair): boolean => signals.includes(String(signal));
  return [
    ...sorted(of('generation').filter(isMain)),
    ...sorted(of('block').filter((row) => isMain(row) && row.reference === reference)),
    ...sorted(of('signal').filter(({ subject }) => subject === 'all')),
  ];
}

function estimateOf(row: Pair, figures: Estimate['figures'], blank: string, tip: Record<string, string>): Estimate {
  const [subject, reference] = [row.subject, row.reference].map((name) => String(name).replace(/^GPS-/, ''));
  const label =
    row.compare === 'signal'
      ? `${row.signal} vs ${row.reference_signal}, same satellite`
      : `${row.signal}: ${subject} vs ${reference}`;
  return { label, series: String(row.subject), figures, blank, tip: { ...tip, Stations: String(row.stations) } };
}

export const blockDifferences: Figure = {
  name: 'block-differences',
  title: 'Newer satellites against older ones',
  async load(given, ask, canvas) {
    const view = wholeDays(given);
    const data = await ask(
      'blocks',
      flagsOf(view, { count: view.count, 'elevation-step': String(ELEVATION_STEP_DEG) }),
    );
    const rows = tellingPairs(data.rows);
    if (rows.length === 0)
      return nothingPasses('pairs of blocks seen by one station', { ...view, system: given.system }, data);
    const snr = rows.map((row) =>
      estimateOf(row, [row.snr_difference_db, row.snr_ci_low_db, row.snr_ci_high_db], 'no SNR', {
        Samples: `${rounded(row.samples)} vs ${rounded(row.reference_samples)}`,
      }),
    );
    const slips = rows.map((row) =>
      estimateOf(
        row,
        [row.slip_ratio, row.slip_ci_low, row.slip_ci_high],
        row.slips ? `${counted(row.slips, 'slip')} vs none` : 'no slips in either',
        {
          Slips: `${rounded(row.slips)} vs ${rounded(row.reference_slips)}`,
        },
      ),
    );
    const forests = [
      { title: 'SNR difference', axis: 'First − second (dB)', isRatio: false, estimates: snr },
      { title: 'Slip ratio', axis: 'First ÷ second', isRatio: true, estimates: slips },
    ];
    const stations = largest(rows, 'stations');
    const caption = sentences(
      `Compared within each station, day and ${ELEVATION_STEP_DEG}° of elevation. Slips are ${describeCount(view)}.`,
      stations >= 3 && 'Bars are 95% intervals from resampling stations.',
      rows.some((row) => row.snr_ci_low_db === null) && 'Intervals need three stations or more.',
      rows.some((row) => Number(row.stations) >= 3 && row.slip_ratio !== null && row.slip_ci_low === null) &&
        'A slip ratio has an interval only if three stations have slips, some on the newer side.',
      describeZeros(slips),
      describeFilters(view),
      `n = ${counted(largest(rows, 'samples'), 'sample')} and ${counted(stations, 'station')} a row at most.`,
    );
    const hint = `The CSV has all ${counted(data.rows.length, 'pair')}.`;
    return { spec: forestChart(forests, canvas, data.simulated), caption, hint, notes: notesOf(data), data };
  },
};
