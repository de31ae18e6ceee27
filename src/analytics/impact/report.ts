/** An examined event as rows, and as a sentence. */
import { formatDay } from '../../gnss/time.js';
import type { Row } from '../engine/results/table.js';
import { outageSpec } from '../slips/outages.js';
import { slipSpec } from '../slips/slips.js';
import { findCaveats } from './caveats.js';
import type { Design, ImpactParameters } from './design.js';
import { detailRows } from './detail.js';
import { findDriver } from './driver.js';
import type { Examined } from './examine.js';
import { deepestFades } from './fades.js';
import { ALL, groupName } from './groups.js';
import { densityColumns, findingColumns } from './rows.js';
import { highlightsOf, summarize, topicOf } from './summary.js';
import { densitySeries, tally } from './tallies.js';
import { largestDepartureTecu, suddenRiseTecu } from './tec-response.js';
import { describeRow, EFFECTS, effectOf, isClaim, isWorthTelling, leadOf, MIN_P } from './verdict.js';
import type { Subject } from './window.js';

export interface Impact {
  rows: Row[];
  /** The row that speaks for the event; none if every row has another cause. */
  lead?: Row;
  /** Of two events, the one with the clearer effect has the lower of the first numbers that differ. */
  order: number[];
  /** The tiles and stations behind the finding that leads, or failing that the one with another cause. */
  details: object[];
  summary: string;
}

function describeControl({ stations, controlDays }: Design): string {
  const days = [...new Set([...controlDays.values()].flat())].sort((a, b) => a - b).map(formatDay);
  return [...days, ...(controlDays.size < stations.size ? ['same day'] : [])].join(', ');
}

export async function report(examined: Examined, subject: Subject, parameters: ImpactParameters): Promise<Impact> {
  const { design, wording, zone, isSolar, slips, fades, departures, judged } = examined;
  const [{ event }, { selection, ofEvent, window }, { tiles, shown }] = [subject, design, wording];
  const { session } = selection;
  const caveats = await findCaveats(examined, subject);
  for (const finding of judged.flatMap(({ findings }) => findings)) {
    const gapped = finding.tested.filter((station) => caveats.gapped.has(station));
    finding.isIncomplete = 2 * gapped.length > finding.tested.length;
  }
  const outages = await tally(design, outageSpec(selection, ['band']));
  const depths = await deepestFades(ofEvent, fades, window, zone);
  const driver = event && (await findDriver(session, event, window));
  const series = driver && (await densitySeries(selection, slipSpec(selection, parameters.count), zone, driver));
  const riseTecu = isSolar && event ? await suddenRiseTecu(design, event.id) : NaN;
  const shared = {
    ...{ event: event?.id ?? null, kind: event?.kind ?? null, class: event?.class ?? null },
    ...{ from: shown(window.fromS), to: shown(window.toS), control: describeControl(design) },
    driver: driver?.name ?? null,
  };
  const rows = new Map(
    judged.flatMap((row) => {
      const { group, findings, isPart } = row;
      const lead = leadOf(findings);
      const densities = group.system === ALL ? undefined : densityColumns(row, zone, { slips, outages }, tiles);
      if (densities ? densities.stations === 0 : lead.tested.length === 0) return [];
      const ofZone = departures.filter(({ station }) => row.stations.has(station));
      const columns = {
        stations: lead.tested.length,
        ...(!isPart && depths.get(groupName(group))),
        ...{ ...shared, ...group, zone: row.zone, ...densities, ...findingColumns(lead, findings, wording) },
        tec_response_tecu: isSolar ? riseTecu : largestDepartureTecu(ofZone, tiles),
        driver_correlation: (!isPart && driver?.correlate(series?.get(groupName(group)) ?? [])) || null,
        verdict: describeRow(lead, findings, wording),
      };
      return [[row, columns as Row] as const];
    }),
  );

  const kept = [...rows.keys()];
  const highlights = highlightsOf(kept).map(({ finding }) => {
    const row = kept.find(({ findings }) => findings.includes(finding))!;
    return { row, finding, question: row.questions[row.findings.indexOf(finding)] };
  });
  const drawable = highlights.filter(({ finding }) => finding.tile !== undefined);
  const behind =
    drawable.find(({ finding }) => finding.kind !== 'none') ??
    drawable.find(({ finding }) => isWorthTelling(finding)) ??
    drawable.at(0);
  const names = behind && {
    ...shared,
    ...behind.row.group,
    zone: behind.row.zone,
    measure: behind.finding.measure,
    confined_to: behind.finding.confinedTo?.name,
  };
  const details = behind ? detailRows(behind.question, behind.finding, design, wording) : [];
  const lead = highlights.find(({ row }) => !leadOf(row.findings).confinedTo);
  const claims = highlights.filter(({ finding }) => isClaim(finding));
  const scale = parameters.timeScale === 'utc' ? 'UTC' : 'GPS time';
  return {
    rows: [...rows.values()],
    lead: lead && rows.get(lead.row),
    order: lead
      ? [
          EFFECTS.indexOf(effectOf(leadOf(lead.row.findings))),
          claims.length > 0 ? caveats.ofClaims.length : 0,
          claims.length > 0 ? topicOf(claims[0].finding) : 0,
          Math.max(
            MIN_P,
            Math.min(Number(rows.get(lead.row)!.p_value) || 1, ...claims.map(({ finding }) => finding.p)),
          ),
          -(lead.finding.peak?.ratio || 0),
        ]
      : [],
    details: details.map((row) => ({ ...names, ...row })),
    summary: summarize(subject, kept, wording, { scale, riseTecu, ...caveats }),
  };
}
