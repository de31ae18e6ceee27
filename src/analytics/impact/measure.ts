/** Measures one event, or one window. docs/impact.md gives the method. */
import { groupBy, listSome } from '../../base/collections.js';
import { formatDay, formatTime, gpsToUtcS } from '../../gnss/time.js';
import type { Row } from '../engine/results/table.js';
import type { Window } from '../engine/selection/scope.js';
import type { Session } from '../engine/session.js';
import { listEvents, type SpaceEvent } from '../events/catalogue.js';
import { severity } from '../events/severity.js';
import { outageSpec } from '../slips/outages.js';
import { slipSpec } from '../slips/slips.js';
import { depthFacts, noteShortFits } from '../snr/depth-facts.js';
import { noteSnrUnits } from '../snr/samples.js';
import { designOf, noteCoverage, type Design, type ImpactParameters } from './design.js';
import { detailRows } from './detail.js';
import { findDriver } from './driver.js';
import { deepestFades, fadeFacts, followFades } from './fades.js';
import { ALL, groupName, listGroups, MAGNETIC_ZONES, magneticZone, type SolarZone } from './groups.js';
import { judge, type Zone } from './judge.js';
import { densityColumns, findingColumns } from './rows.js';
import { highlightsOf, summarize } from './summary.js';
import { densitySeries, tally, type Tallies } from './tallies.js';
import { departuresOf, largestDepartureTecu, suddenRiseTecu } from './tec-response.js';
import { Tiles } from './tiles.js';
import { describeRow, describeSpan, leadOf, type Wording } from './verdict.js';
import { stormWindowsOn } from './window.js';

export interface Subject {
  event?: SpaceEvent;
  window: Window;
  /** The user gave its end, so it does not follow the fades. */
  hasFixedEnd?: boolean;
}

export interface Impact {
  rows: Row[];
  /** The row that speaks for the event; none if every row has another cause. */
  lead?: Row;
  /** The tiles and stations behind the finding that leads, or failing that the one with another cause. */
  details: object[];
  summary: string;
  window: Window;
}

/** A storm, and a flare from M5. */
const DISTURBING_SEVERITY = { storm: 1, flare: 2.2, burst: 2 };

async function noteOtherEvents(session: Session, { event, window }: Subject): Promise<void> {
  const others = (await listEvents(session, gpsToUtcS(window.fromS), gpsToUtcS(window.toS) - 1)).filter(
    (other) =>
      severity(other) >= DISTURBING_SEVERITY[other.kind] &&
      ![event?.id, event?.flareId].includes(other.id) &&
      !(event && other.flareId === event.id),
  );
  if (others.length === 0) return;
  const names = others.map(({ id, class: name }) => `${id} (${name})`);
  session.note('event-choice', `The window also holds ${listSome(names, 4)}; what is found may be their doing.`);
}

function chooseZone({ selection }: Design, { event }: Subject, slips: Tallies): SolarZone {
  const { session, parameters } = selection;
  const isChosen = (parameters.maxSolarZenith ?? parameters.minSolarZenith) !== undefined;
  if (!event || event.kind === 'storm' || isChosen) return 'all';
  if (slips.stationsIn('sunlit').size > 0) return 'sunlit';
  const hasDaylight = slips.stationsIn('daylight').size > 0;
  const instead = hasDaylight ? 'all stations in daylight are used' : 'every station was in the night';
  session.note('zone', `${event.id}: no station had solar zenith under 60°; ${instead}.`);
  return hasDaylight ? 'daylight' : 'all';
}

/** None where every station is in one. */
function magneticZones(design: Design, stations: ReadonlySet<string>): Zone[] {
  const byZone = groupBy(stations, (station) => magneticZone(design.stations.get(station)!));
  const zones = MAGNETIC_ZONES.filter((name) => byZone.has(name));
  return zones.length > 1 ? zones.map((name) => ({ name, stations: new Set(byZone.get(name)) })) : [];
}

function describeControl({ stations, controlDays }: Design): string {
  const days = [...new Set([...controlDays.values()].flat())].sort((a, b) => a - b).map(formatDay);
  return [...days, ...(controlDays.size < stations.size ? ['same day'] : [])].join(', ');
}

/** Undefined, with a note, if no station observed during the window. */
export async function measureImpact(
  session: Session,
  subject: Subject,
  parameters: ImpactParameters,
): Promise<Impact | undefined> {
  const { event } = subject;
  const name = event?.id ?? 'The window';
  const planned = await designOf(session, subject.window, parameters);
  if (!planned) return undefined;
  const { selection, ofEvent } = planned;
  const shown = (gpsS: number): string =>
    formatTime(Math.round(parameters.timeScale === 'utc' ? gpsToUtcS(gpsS) : gpsS));
  const fades = fadeFacts(ofEvent, await depthFacts(ofEvent));
  const follows = event && event.kind !== 'storm' && !subject.hasFixedEnd;
  const window = follows ? await followFades(ofEvent, fades, subject.window) : subject.window;
  const design = { ...planned, window };
  const tiles = new Tiles(window, await stormWindowsOn(session, [...new Set(selection.states.map(({ day }) => day))]));
  const wording: Wording = { tiles, shown };
  if (window.toS > subject.window.toS) {
    const listed = describeSpan(wording, subject.window);
    session.note('coverage', `${name}: SNR stayed faded, so the window of ${listed} is extended; --to sets its end.`);
  }

  const spec = slipSpec(selection, parameters.count);
  const slips = await tally(design, spec);
  if (slips.stationsIn('all').size === 0) {
    if (!(await selection.explainEmpty(spec.facts, spec.subject)))
      session.note('empty', `${name}: no station observed during the event.`);
    return undefined;
  }
  noteCoverage(design, name);
  await noteOtherEvents(session, { event, window });
  noteSnrUnits(ofEvent);
  noteShortFits(ofEvent);
  const zone = chooseZone(design, subject, slips);
  const isSolar = event ? event.kind !== 'storm' : !tiles.isScan;
  const [stations, daylight] = [slips.stationsIn(zone), slips.stationsIn('daylight')];
  const regionOf = (station: string): string | undefined =>
    !isSolar
      ? magneticZone(design.stations.get(station)!)
      : !daylight.has(station)
        ? 'night'
        : String(stations.has(station));
  const departures = isSolar ? [] : await departuresOf(design);
  const judged = await judge({
    design,
    tiles,
    isSolar,
    regions: new Map([...design.stations.keys()].map((station) => [station, regionOf(station)])),
    zones: [{ name: zone, stations }, ...(isSolar ? [] : magneticZones(design, stations))],
    groups: listGroups(slips.groupsIn(zone)),
    count: parameters.count,
    fades,
    departures: tiles.isScan ? departures : [],
  });

  const outages = await tally(design, outageSpec(selection, ['band']));
  const depths = await deepestFades(ofEvent, fades, window, zone);
  const driver = event && (await findDriver(session, event, window));
  const series = driver && (await densitySeries(selection, slipSpec(selection, parameters.count), zone, driver));
  const riseTecu = isSolar && event ? await suddenRiseTecu(design, name) : NaN;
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
  const behind = drawable.find(({ finding }) => finding.kind !== 'none') ?? drawable.at(0);
  const names = behind && {
    ...shared,
    ...behind.row.group,
    zone: behind.row.zone,
    measure: behind.finding.measure,
    confined_to: behind.finding.confinedTo?.name,
  };
  const details = behind ? detailRows(behind.question, behind.finding, design, wording) : [];
  const lead = highlights.find(({ row }) => !leadOf(row.findings).confinedTo);
  return {
    rows: [...rows.values()],
    lead: lead && rows.get(lead.row),
    details: details.map((row) => ({ ...names, ...row })),
    summary: summarize(event, kept, wording, parameters.timeScale === 'utc' ? 'UTC' : 'GPS time'),
    window,
  };
}
