/** The figures of one block comparison, from its totals by station and by vehicle. */
import { NO_INTERVAL, tellsRatio, type Bootstrap } from '../../base/statistics/bootstrap.js';
import { median, sum } from '../../base/statistics/summaries.js';
import { column, minor, type RowOf } from '../engine/results/table.js';
import type { StationTotals, VehicleTotals } from './block-pairs.js';

export const FIGURES = {
  snr_difference_db: column.number('Subject minus reference, without flex power unless `includes_flex`', 'dB'),
  snr_ci_low_db: column.number('95% interval, resampling three or more stations', 'dB'),
  snr_ci_high_db: column.number('Upper end of that interval', 'dB'),
  snr_median_db: minor(column.number("Median of the stations' own differences", 'dB')),
  slip_ratio: column.number("The subject's slip density over the reference's (Mantel-Haenszel)"),
  slip_ci_low: column.number('95% interval of the ratio'),
  slip_ci_high: column.number('Upper end of that interval; null if it has none'),
  stations: column.integer('Stations that see both sides'),
  samples: minor(column.integer("The subject's matched SNR values")),
  reference_samples: minor(column.integer("The reference's")),
  slips: minor(column.integer("The subject's matched slips")),
  reference_slips: minor(column.integer("The reference's")),
  vehicles: column.integer('Vehicles that make up the subject'),
  reference_vehicles: column.integer('Those that make up the reference'),
  slips_due_to: column.text('The satellite that alone makes the slip ratio differ from 1, if there is one'),
  slip_ratio_without: minor(column.number('The slip ratio without that satellite')),
  flex_percent: column.number("Share of the row's IIR-M and IIF samples that are under flex power", '%'),
  flex_step_db: column.number('What flex power adds to `reference_signal`, on one satellite at one elevation', 'dB'),
  snr_with_flex_db: minor(column.number('The difference over all samples, flex power included', 'dB')),
  includes_flex: minor(
    column.boolean(
      "Flex power was on nearly all the time, so the row's figures include it; a note says where it cannot be judged",
    ),
  ),
};

export type Figures = RowOf<typeof FIGURES> & {
  /** The satellites of the two sides, for the notes. */
  subjects: string[];
  references: string[];
};

type Total = Exclude<keyof StationTotals, 'is_control' | 'with_flex'>;

const columnOf = (stations: StationTotals[], name: Total): number[] => stations.map((totals) => totals[name]);
const totalOf = (stations: StationTotals[], name: Total): number => sum(columnOf(stations, name));
const quotientOf = (stations: StationTotals[], over: Total, under: Total): number =>
  totalOf(stations, under) > 0 ? totalOf(stations, over) / totalOf(stations, under) : NaN;

/** Nearer to 1 than this factor, a ratio needs no explaining. */
const MIN_NOTABLE_RATIO = 1.25;
/** A vehicle makes the difference if no more than this share of the ratio's logarithm is left without it. */
const MAX_SHARE_LEFT = 1 / 3;
/** Totals are sums of fractions of slips. */
const EPSILON = 1e-9;

function findDecisiveVehicle(
  stations: StationTotals[],
  vehicles: VehicleTotals[],
): { satellite: string; ratio: number } | undefined {
  const [over, under] = [totalOf(stations, 'slips_over'), totalOf(stations, 'slips_under')];
  const logRatio = Math.log(over / under);
  if (!Number.isFinite(logRatio) || Math.abs(logRatio) < Math.log(MIN_NOTABLE_RATIO)) return undefined;
  const left = (total: number, part: number): number => (total - part < EPSILON ? 0 : total - part);
  return vehicles
    .map(({ satellite, slips_over, slips_under }) => {
      const ratio = left(over, slips_over) / left(under, slips_under);
      return { satellite, ratio, shareLeft: Math.log(ratio) / logRatio };
    })
    .filter(({ shareLeft }) => shareLeft <= MAX_SHARE_LEFT)
    .sort((a, b) => a.shareLeft - b.shareLeft)[0];
}

/** For the selected days or for the control day. */
export function figuresOf(allStations: StationTotals[], allVehicles: VehicleTotals[], bootstrap: Bootstrap): Figures {
  const [whole, usual] = [true, false].map((withFlex) => allStations.filter((each) => each.with_flex === withFlex));
  const lacks = (name: Total): boolean => totalOf(usual, name) === 0 && totalOf(whole, name) > 0;
  const includesFlex = lacks('snr_weight') || lacks('observations');
  const stations = includesFlex ? whole : usual;
  const vehicles = allVehicles.filter((each) => each.with_flex === includesFlex);
  const namesOf = (isSubject: boolean): string[] =>
    vehicles.filter((each) => each.is_subject === isSubject).map(({ satellite }) => satellite);
  const [subjects, references] = [namesOf(true), namesOf(false)];

  const withSnr = stations.filter((totals) => totals.snr_weight > 0);
  const withPhase = stations.filter((totals) => totals.observations > 0);
  const snr = bootstrap.interval([columnOf(withSnr, 'snr_sum'), columnOf(withSnr, 'snr_weight')], quotient);
  const [over, under] = [columnOf(withPhase, 'slips_over'), columnOf(withPhase, 'slips_under')];
  const slip = tellsRatio(over, under) ? bootstrap.interval([over, under], quotient, 'log') : NO_INTERVAL;
  const decisive = findDecisiveVehicle(stations, vehicles);
  return {
    snr_difference_db: quotientOf(stations, 'snr_sum', 'snr_weight'),
    snr_ci_low_db: snr.low,
    snr_ci_high_db: snr.high,
    snr_median_db: median(withSnr.map((totals) => totals.snr_sum / totals.snr_weight)),
    slip_ratio: quotientOf(stations, 'slips_over', 'slips_under'),
    slip_ci_low: slip.low,
    slip_ci_high: slip.high,
    stations: stations.length,
    samples: totalOf(stations, 'samples'),
    reference_samples: totalOf(stations, 'reference_samples'),
    slips: totalOf(stations, 'slips'),
    reference_slips: totalOf(stations, 'reference_slips'),
    vehicles: subjects.length,
    reference_vehicles: references.length,
    slips_due_to: decisive?.satellite ?? null,
    slip_ratio_without: decisive && Number.isFinite(decisive.ratio) ? decisive.ratio : null,
    flex_percent: 100 * quotientOf(whole, 'flex_samples', 'judged_samples'),
    flex_step_db: quotientOf(whole, 'step_sum', 'step_weight'),
    snr_with_flex_db: quotientOf(whole, 'snr_sum', 'snr_weight'),
    includes_flex: includesFlex,
    subjects,
    references,
  };
}

const quotient = ([over, under]: Float64Array): number => over / under;
