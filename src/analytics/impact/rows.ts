/** A row's figures. */
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { RowOf } from '../engine/results/table.js';
import type { IMPACT_COLUMNS } from './columns.js';
import type { Finding } from './findings.js';
import { groupName, type SolarZone } from './groups.js';
import { reconciled, type Estimate } from './intervals.js';
import type { PlannedRow } from './judge.js';
import { MEASURES } from './measures.js';
import { compareRates, type StationPair } from './rates.js';
import type { Tallies } from './tallies.js';
import type { Tiles } from './tiles.js';
import { effectOf, MIN_P, type Wording } from './verdict.js';

type Columns = Partial<RowOf<typeof IMPACT_COLUMNS>>;

function sideBySide(subject: StationPair[], reference: StationPair[]): StationPair[] {
  return subject.map(({ station, event }) => ({
    station,
    event,
    control: reference.find((each) => each.station === station)?.event,
  }));
}

export function densityColumns(
  { group, oldest, stations, findings }: PlannedRow,
  zone: SolarZone,
  { slips, outages }: Record<'slips' | 'outages', Tallies>,
  tiles: Tiles,
): Columns {
  const pairs = (tallies: Tallies, where = zone, generation = group.generation): StationPair[] =>
    tallies.of(where, groupName({ ...group, generation })).filter(({ station }) => stations.has(station));
  const interval = (estimate: Estimate, measure: string): Estimate => {
    const finding = findings.find((each) => each.measure === measure);
    const isEverywhere = finding?.kind !== 'local rise' || finding.tested.length < MIN_STATIONS;
    return reconciled(estimate, finding, isEverywhere && (!tiles.isScan || finding?.kind === 'fall'));
  };
  const [slip, outage] = [compareRates(pairs(slips)), compareRates(pairs(outages))];
  const [ofSlips, ofOutages] = [interval(slip, 'slips'), interval(outage, 'outages')];
  const [sunlit, night] = (['sunlit', 'night'] as const).map((where) =>
    compareRates(zone === 'all' ? pairs(slips, where) : slips.of(where, groupName(group))),
  );
  const legacy = oldest ? compareRates(sideBySide(pairs(slips, zone, oldest), pairs(slips))) : undefined;
  return {
    stations: slip.stations,
    observations: slip.total,
    slips: slip.count,
    density_percent: slip.percent,
    control_density_percent: slip.controlPercent,
    ratio: slip.ratio,
    ratio_ci_low: ofSlips.low,
    ratio_ci_high: ofSlips.high,
    top_station: slip.topStation,
    outage_percent: outage.percent,
    control_outage_percent: outage.controlPercent,
    outage_ratio: outage.ratio,
    outage_ci_low: ofOutages.low,
    outage_ci_high: ofOutages.high,
    legacy_ratio: legacy?.ratio,
    legacy_ci_low: legacy?.low,
    legacy_ci_high: legacy?.high,
    sunlit_percent: sunlit.percent,
    sunlit_ratio: sunlit.ratio,
    night_percent: night.percent,
    night_ratio: night.ratio,
  };
}

export function findingColumns(lead: Finding, findings: Finding[], { tiles, shown }: Wording): Columns {
  const { measure, peak, kind } = lead;
  const span = peak && tiles.spanOf(...peak.tiles);
  const interval = peak && reconciled(peak, lead, true);
  const chances = findings.map(({ p }) => p).filter(Number.isFinite);
  return {
    effect: effectOf(lead),
    measure,
    p_value: Math.max(MIN_P, kind === 'none' && chances.length > 0 ? Math.min(...chances) : lead.p),
    stations_affected: lead.affected.length,
    confined_to: lead.confinedTo?.name,
    quiet_windows: lead.quietTiles,
    quiet_rank: lead.rank,
    peak_from: span && shown(span.fromS),
    peak_to: span && shown(span.toS),
    peak_level: peak?.level,
    quiet_level: peak?.quietLevel,
    level_unit: measure === 'tec' ? 'TECU' : MEASURES[measure].unit,
    peak_ratio: peak?.ratio,
    peak_ci_low: interval?.low,
    peak_ci_high: interval?.high,
  };
}
