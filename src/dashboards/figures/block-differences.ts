/** Newer satellites against older ones: SNR differences and slip ratios, with intervals. */
import { findNote } from '../../base/notes.js';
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

function namesOf(row: Pair): [subject: string, reference: string] {
  const named = (name: unknown, vehicles: unknown): string =>
    String(name).replace(/^GPS-/, '') + (vehicles === 1 ? ' (one vehicle)' : '');
  return [named(row.subject, row.vehicles), named(row.reference, row.reference_vehicles)];
}

function labelOf(row: Pair): string {
  const sides =
    row.compare === 'signal'
      ? `${row.signal} vs ${row.reference_signal}, same satellite`
      : `${row.signal}: ${namesOf(row).join(' vs ')}`;
  return sides + (row.includes_flex ? ' *' : '');
}

function estimateOf(row: Pair, figures: Estimate['figures'], blank: string, tip: Record<string, string>): Estimate {
  const sizes = { Stations: String(row.stations), Vehicles: `${row.vehicles} vs ${row.reference_vehicles}` };
  return { label: labelOf(row), series: String(row.subject), figures, blank, tip: { ...tip, ...sizes } };
}

/** From the row in which flex power matters most. */
function describeFlexPower(rows: Pair[]): string {
  if (rows.some((row) => row.includes_flex)) {
    return '* Flex power was on nearly all the time and cannot be separated, so the difference includes it.';
  }
  const stepped = rows.filter((row) => row.flex_step_db !== null && row.compare !== 'signal');
  const generations = stepped.filter(({ compare }) => compare === 'generation');
  const [row] = (generations.length > 0 ? generations : stepped).sort(
    (a, b) => Number(b.flex_step_db) - Number(a.flex_step_db),
  );
  if (!row) return '';
  const dB = (value: unknown): string => `${Number(value).toFixed(1)} dB`;
  return (
    `Flex power is left out. It was on for ${Number(row.flex_percent).toFixed(0)}% of IIR-M and IIF samples and added ` +
    `${dB(row.flex_step_db)} to ${row.signal}; with it, ${namesOf(row).join(' vs ')} would be ${dB(row.snr_with_flex_db)}.`
  );
}

function describeDecisiveVehicles(rows: Pair[]): string[] {
  return rows
    .filter((row) => row.compare === 'generation' && row.slips_due_to)
    .map((row) => {
      const without = row.slip_ratio_without === null ? 'there is none' : `it is ${row.slip_ratio_without?.toFixed(2)}`;
      return `${row.slips_due_to} alone decides the ${row.signal} slip ratio of ${namesOf(row).join(' vs ')}: without it ${without}.`;
    });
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
      describeFlexPower(rows),
      findNote(data, 'unhealthy-satellites') && 'Unhealthy satellites are left out.',
      findNote(data, 'health-unknown') && 'The health of some satellites is unknown.',
      findNote(data, 'stray-signals-left-out') && 'Barely tracked signals are left out.',
      ...describeDecisiveVehicles(rows),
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
