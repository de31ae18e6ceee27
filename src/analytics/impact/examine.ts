/** Sets up the comparison for one event or window, and tests it. docs/impact.md gives the method. */
import { groupBy } from '../../base/collections.js';
import { formatTime, gpsToUtcS } from '../../gnss/time.js';
import type { Session } from '../engine/session.js';
import { slipSpec } from '../slips/slips.js';
import { depthFacts, noteShortFits } from '../snr/depth-facts.js';
import { noteSnrUnits } from '../snr/samples.js';
import type { Faults } from './causes.js';
import { designOf, type Design, type ImpactParameters } from './design.js';
import { fadeFacts, followFades } from './fades.js';
import { listGroups, MAGNETIC_ZONES, magneticZone, type SolarZone } from './groups.js';
import { judge, type PlannedRow, type Zone } from './judge.js';
import { tally, type Tallies } from './tallies.js';
import { departuresOf, type Departures } from './tec-response.js';
import { Tiles } from './tiles.js';
import { describeSpan, type Wording } from './verdict.js';
import { disturbancesOn, type Subject } from './window.js';

export interface Examined {
  /** Its window may be longer than the subject's. */
  design: Design;
  wording: Wording;
  zone: SolarZone;
  isSolar: boolean;
  slips: Tallies;
  /** SQL for SNR depths. */
  fades: string;
  departures: Departures;
  judged: PlannedRow[];
  faults: Faults;
}

function chooseZone({ selection }: Design, { event }: Subject, slips: Tallies): SolarZone {
  const { session, parameters } = selection;
  const isChosen = (parameters.maxSolarZenith ?? parameters.minSolarZenith) !== undefined;
  if (!event || event.kind === 'storm' || isChosen) return 'all';
  if (slips.stationsIn('sunlit').size > 0) return 'sunlit';
  const hasDaylight = slips.stationsIn('daylight').size > 0;
  const instead = hasDaylight ? 'all stations in daylight are used' : 'all were in the night';
  session.note('zone', `${event.id}: of the stations that observed then, none had solar zenith under 60°; ${instead}.`);
  return hasDaylight ? 'daylight' : 'all';
}

/** None where every station is in one. */
function magneticZones(design: Design, stations: ReadonlySet<string>): Zone[] {
  const byZone = groupBy(stations, (station) => magneticZone(design.stations.get(station)!));
  const zones = MAGNETIC_ZONES.filter((name) => byZone.has(name));
  return zones.length > 1 ? zones.map((name) => ({ name, stations: new Set(byZone.get(name)) })) : [];
}

/** Undefined, with a note, if no station observed during the window. `known` are faults that other data has shown. */
export async function examine(
  session: Session,
  subject: Subject,
  parameters: ImpactParameters,
  known: Faults = new Map(),
): Promise<Examined | undefined> {
  const { event } = subject;
  const name = event?.id ?? 'The window';
  const planned = await designOf(session, subject.window, parameters);
  if (!planned) return undefined;
  const { selection, ofEvent } = planned;
  const shown = (gpsS: number): string =>
    formatTime(Math.round(parameters.timeScale === 'utc' ? gpsToUtcS(gpsS) : gpsS));
  const fades = fadeFacts(ofEvent, await depthFacts(ofEvent));
  const isFlare = !!event && event.kind !== 'storm';
  const window = isFlare && !subject.hasFixedEnd ? await followFades(ofEvent, fades, subject.window) : subject.window;
  const design = { ...planned, window };
  const days = [...new Set(selection.states.map(({ day }) => day))];
  const tiles = new Tiles(window, await disturbancesOn(session, days), isFlare);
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
  noteSnrUnits(ofEvent);
  noteShortFits(ofEvent);
  const zone = chooseZone(design, subject, slips);
  const isSolar = event ? isFlare : !tiles.isScan;
  const [stations, daylight] = [slips.stationsIn(zone), slips.stationsIn('daylight')];
  const regionOf = (station: string): string | undefined =>
    !isSolar
      ? magneticZone(design.stations.get(station)!)
      : !daylight.has(station)
        ? 'night'
        : String(stations.has(station));
  const departures = isSolar ? [] : await departuresOf(design);
  const { rows: judged, faults } = await judge({
    design,
    tiles,
    isSolar,
    known,
    regions: new Map([...design.stations.keys()].map((station) => [station, regionOf(station)])),
    zones: [{ name: zone, stations }, ...(isSolar ? [] : magneticZones(design, stations))],
    groups: listGroups(slips.groupsIn(zone)),
    count: parameters.count,
    fades,
    departures: tiles.isScan ? departures : [],
  });
  return { design, wording, zone, isSolar, slips, fades, departures, judged, faults };
}
