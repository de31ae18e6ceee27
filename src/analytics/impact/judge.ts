/** Tests every measure for every row, each with its share of the 5%, and looks for other causes of what it finds. */
import { groupBy } from '../../base/collections.js';
import { sum } from '../../base/statistics/summaries.js';
import { outageSpec } from '../slips/outages.js';
import { slipSpec, type SlipKind } from '../slips/slips.js';
import { rateFacts } from '../slips/tec-rates.js';
import { nameCauses, type Answered, type Faults, type Setting } from './causes.js';
import type { Design } from './design.js';
import { find, findUnder, type Finding, type Question } from './findings.js';
import { ALL, EVERY_SIGNAL, type ListedGroup } from './groups.js';
import { isCounted, SHARES, TRACKING_MEASURES, type MeasureName, type ScoredMeasure } from './measures.js';
import { Scores, type Source } from './scores.js';
import type { Judged } from './summary.js';
import { findDeparture, type Departures } from './tec-response.js';
import type { Tiles } from './tiles.js';
import { isClaim } from './verdict.js';

export interface Zone {
  name: string;
  stations: ReadonlySet<string>;
}

export interface Evidence extends Setting {
  tiles: Tiles;
  /** The first has every station that the event can reach; the others are parts of it. */
  zones: Zone[];
  groups: ListedGroup[];
  count: SlipKind[];
  /** SQL for SNR depths. */
  fades: string;
  departures: Departures;
}

export interface PlannedRow extends Judged, ListedGroup {
  stations: ReadonlySet<string>;
  measures: readonly MeasureName[];
  /** Beside `findings`, for all but TEC. */
  questions: Question[];
}

/** A row of one generation or one zone repeats part of another, so it gets less of the 5%. */
const PART_WEIGHT = 1 / 3;

function sourcesOf({ selection }: Design, { count, fades }: Evidence): Record<ScoredMeasure, Source> {
  const slips = slipSpec(selection, count);
  const rates = `(FROM ${rateFacts(selection, [], 0, false)} WHERE passes AND roti IS NOT NULL)`;
  return {
    slips,
    outages: outageSpec(selection, ['band']),
    jumps: { ...slips, numerator: 'jumps' },
    snr: { facts: fades, numerator: 'depth', denominator: '1' },
    roti: { facts: rates, numerator: 'roti', denominator: '1', isPooled: true },
  };
}

function planRows({ design, zones, groups, departures, count }: Evidence): PlannedRow[] {
  const { band, signal } = design.selection.parameters;
  // Jumps that are among the slips need no test of their own.
  const tracking = TRACKING_MEASURES.filter((name) => name !== 'jumps' || !count.includes('jumps'));
  const ionosphere: MeasureName[] = departures.length > 0 ? ['roti', 'tec'] : ['roti'];
  return zones.flatMap(({ name: zone, stations }, at) =>
    [
      ...groups.filter(({ isWhole }) => at === 0 || isWhole).map((listed) => ({ ...listed, measures: tracking })),
      ...(band.length + signal.length > 0 ? [] : ionosphere).map((name) => ({
        group: EVERY_SIGNAL,
        isWhole: true,
        measures: [name],
      })),
    ].map((row) => ({ ...row, zone, stations, isPart: at > 0, findings: [], questions: [] })),
  );
}

/** Gatekeeping: this test is made only where ROTI has passed its own, so it adds no false alarm on a quiet day. */
function lookUnderIrregularities(rows: PlannedRow[], answered: Answered[]): void {
  const counted = answered.filter(({ finding }) => isCounted(finding.measure));
  const shares = sum(counted.map(({ question }) => question.share));
  for (const { question, finding } of counted.filter((each) => each.finding.kind === 'none')) {
    const gate = rows.find(({ stations, measures }) => stations === question.stations && measures[0] === 'roti');
    if (!gate || !isClaim(gate.findings[0])) continue;
    const found = findUnder({ ...question, share: question.share / shares }, gate.findings[0]);
    if (found) Object.assign(finding, { hasNoQuietTime: false }, found);
  }
}

export async function judge(evidence: Evidence): Promise<{ rows: PlannedRow[]; faults: Faults }> {
  const { design, tiles, departures } = evidence;
  const [rows, sources] = [planRows(evidence), sourcesOf(design, evidence)];
  const tests = rows.flatMap((row) => row.measures.map((name) => ({ row, name })));
  const byMeasure = groupBy(tests, ({ name }) => name);
  const shares = SHARES[tiles.isScan ? 'scan' : 'whole'];
  const allShares = [...byMeasure.keys()].reduce((total, name) => total + shares[name], 0);
  const weightOf = ({ isWhole, isPart, group }: PlannedRow): number =>
    isWhole && (!isPart || group.system === ALL) ? 1 : PART_WEIGHT;

  const answered: Answered[] = [];
  for (const [done, [name, own]] of [...byMeasure].entries()) {
    const scores = name === 'tec' ? undefined : new Scores(name, design, tiles, sources[name]);
    await scores?.load(evidence.zones[0].stations);
    const weights = own.reduce((total, { row }) => total + weightOf(row), 0);
    for (const { row } of own) {
      const { group, stations, isPart } = row;
      const share = ((shares[name] / allShares) * weightOf(row)) / weights;
      const ofZone = departures.filter(({ station }) => stations.has(station));
      const question = scores && { scores, group, stations, share };
      const finding: Finding = question ? await find(question) : findDeparture(ofZone, tiles, share);
      row.findings.push(finding);
      if (!question) continue;
      row.questions.push(question);
      answered.push({ question, finding, isPart });
    }
    design.selection.session.options.onProgress?.({
      step: 'Ranking among quiet windows',
      done: done + 1,
      total: byMeasure.size,
    });
  }
  if (tiles.isScan) lookUnderIrregularities(rows, answered);
  return { rows, faults: await nameCauses(answered, evidence) };
}
