/** Measures one event. docs/impact.md gives the method. */
import { groupBy, listSome } from '../../base/collections.js';
import { sum } from '../../base/statistics/summaries.js';
import { GENERATION_NAMES } from '../../gnss/satellites.js';
import { SYSTEM_NAMES } from '../../gnss/systems.js';
import { formatDay, formatTime, gpsToUtcS, SECONDS_PER_DAY } from '../../gnss/time.js';
import { listStationDays } from '../../lake/state.js';
import type { Row } from '../engine/results/table.js';
import type { SelectionParameters } from '../engine/selection/flags.js';
import type { Window } from '../engine/selection/scope.js';
import { select } from '../engine/selection/selection.js';
import type { Session } from '../engine/session.js';
import type { SpaceEvent } from '../events/catalogue.js';
import { chooseControlDay, noteChoice } from '../events/control-day.js';
import { outageSpec } from '../slips/outages.js';
import { slipSpec, type SlipKind } from '../slips/slips.js';
import { depthFacts, noteShortFits } from '../snr/depth-facts.js';
import { noteSnrUnits } from '../snr/samples.js';
import { findDriver } from './driver.js';
import { compareRates, type StationPair } from './rates.js';
import { ALL, deepestFades, densitySeries, groupName, tally, type Design, type Zone } from './tallies.js';
import { tecResponseTecu } from './tec-response.js';
import { judge } from './verdict.js';
import { daysOf } from './window.js';

export type ImpactParameters = Omit<SelectionParameters, 'control'> & {
  control: number | 'auto' | 'none';
  count: SlipKind[];
};

/** With this much of the event's days left over, they make a better control than a disturbed day. */
const ENOUGH_HOURS_S = 8 * 3600;
/** A window with observations over this share of it counts as covered. */
const WHOLE_SHARE = 0.9;

async function controlDayOf(
  session: Session,
  window: Window,
  { control, station }: ImpactParameters,
): Promise<number | undefined> {
  const days = daysOf(window);
  if (typeof control === 'number' && days.includes(control)) {
    session.note(
      'control-selected',
      `--control ${formatDay(control)} holds part of the event, which cannot be compared with itself.`,
    );
    return undefined;
  }
  if (control !== 'auto') return control === 'none' ? undefined : control;
  const stations = listStationDays(session.lake, days).map((id) => id.station);
  const choice = await chooseControlDay(session, days, new Set(station.length > 0 ? station : stations));
  const isShort =
    days.length * SECONDS_PER_DAY - (window.toS - window.fromS) >= ENOUGH_HOURS_S &&
    window.toS - window.fromS < 6 * 3600;
  if (choice?.state === 'disturbed' && isShort) {
    session.note(
      'control-missing',
      `--control auto: no quiet day has these stations; the calmest, ${formatDay(choice.day)}, is disturbed (${choice.why}).`,
    );
    return undefined;
  }
  noteChoice(session, choice);
  return choice?.day;
}

async function designOf(session: Session, window: Window, parameters: ImpactParameters): Promise<Design> {
  const control = await controlDayOf(session, window, parameters);
  const whole = { from: undefined, to: undefined, day: daysOf(window), timeScale: 'gps' } as const;
  const selection = await select(session, { ...parameters, ...whole, control }, { explainsControl: false });
  const stations = new Set(selection.scope.states.map(({ station }) => station));
  const withoutControlDay = [...stations].filter((station) => !selection.control?.states.has(station));
  if (withoutControlDay.length > 0) {
    session.note(
      'control-missing',
      `No control day for ${listSome(withoutControlDay)}: the same day's hours outside the event serve instead.`,
    );
  }
  return { selection, window, withoutControlDay };
}

/** The hours that are missing may be the ones that mattered. */
function noteCoverage({ selection: { session, scope }, window }: Design, event: SpaceEvent): void {
  const coveredS = sum(
    [...groupBy(scope.states, ({ day }) => day).values()].map((states) => {
      const fromS = Math.min(...states.map(({ firstGpsS }) => firstGpsS));
      const toS = Math.max(...states.map(({ lastGpsS, intervalS }) => lastGpsS + (intervalS ?? 0)));
      return Math.max(0, Math.min(toS, window.toS) - Math.max(fromS, window.fromS));
    }),
  );
  const lengthS = window.toS - window.fromS;
  if (coveredS >= WHOLE_SHARE * lengthS) return;
  const [covered, length] = [coveredS, lengthS].map((seconds) => (seconds / 3600).toFixed(1));
  session.note(
    'coverage',
    `${event.id}: the observations cover ${covered} of the window's ${length} hours; the rest is not measured.`,
  );
}

function chooseZone(session: Session, event: SpaceEvent, seen: Set<Zone>, parameters: ImpactParameters): Zone {
  if (event.kind === 'storm' || (parameters.maxSolarZenith ?? parameters.minSolarZenith) !== undefined) return 'all';
  if (seen.has('sunlit')) return 'sunlit';
  const instead = seen.has('daylight') ? 'all stations in daylight are used' : 'every station was in the night';
  session.note('zone', `${event.id}: no station had solar zenith under 60°; ${instead}.`);
  return seen.has('daylight') ? 'daylight' : 'all';
}

const SYSTEM_ORDER: string[] = Object.values(SYSTEM_NAMES);
const age = (generation: string): number => GENERATION_NAMES.indexOf(generation);
const bandOrder = (band: string): string => (/^L[125]$/.test(band) ? ` ${band}` : band);

/** A row for each system and band, then one for each of its generations if it has several. */
function listGroups(
  found: { system: string; band: string; generation: string }[],
): ((typeof found)[number] & { oldest?: string })[] {
  return [...groupBy(found, ({ system, band }) => `${SYSTEM_ORDER.indexOf(system)}${bandOrder(band)}`)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([, rows]) => {
      const [{ system, band }] = rows;
      const generations = [...new Set(rows.map((row) => row.generation))]
        .filter((name) => name !== ALL)
        .sort((a, b) => age(a) - age(b));
      const older = (generation: string): string | undefined =>
        generation === generations[0] || generation === ALL ? undefined : generations[0];
      return [...(generations.length > 1 ? [ALL] : []), ...generations].map((generation) => ({
        system,
        band,
        generation,
        oldest: older(generation),
      }));
    });
}

function sideBySide(subject: StationPair[], reference: StationPair[]): StationPair[] {
  return subject.map(({ station, event }) => ({
    station,
    event,
    control: reference.find((each) => each.station === station)?.event,
  }));
}

/** No rows if no station observed during the window. */
export async function measureImpact(
  session: Session,
  event: SpaceEvent,
  window: Window,
  parameters: ImpactParameters,
): Promise<Row[]> {
  const design = await designOf(session, window, parameters);
  const { selection } = design;
  if (selection.scope.states.length === 0) return [];
  const spec = slipSpec(selection, parameters.count);
  const near = selection.around(window, design.withoutControlDay);
  const slips = await tally(design, slipSpec(near, parameters.count));
  if (slips.groups.length === 0) {
    if (!(await selection.explainEmpty(spec.facts, spec.subject)))
      session.note('empty', `${event.id}: no station observed during the event.`);
    return [];
  }
  noteCoverage(design, event);
  const zone = chooseZone(session, event, new Set(slips.groups.map((group) => group.zone)), parameters);
  const outages = await tally(design, outageSpec(near, ['band']));
  noteSnrUnits(selection);
  noteShortFits(selection);
  const fades = await deepestFades(design, await depthFacts(selection), zone);
  const driver = await findDriver(session, event, window);
  const series =
    driver &&
    (await densitySeries(
      design,
      slipSpec(selection.around(driver.span), parameters.count),
      zone,
      driver.span,
      driver.binS,
    ));
  const shown = (gpsS: number): string => formatTime(parameters.timeScale === 'utc' ? gpsToUtcS(gpsS) : gpsS);
  const controls = [
    selection.control?.states.size && formatDay(selection.control.day),
    design.withoutControlDay.length && 'same day',
  ];
  const shared = {
    ...{
      event: event.id,
      kind: event.kind,
      class: event.class,
      zone,
      from: shown(window.fromS),
      to: shown(window.toS),
    },
    control: controls.filter(Boolean).join(', '),
    tec_response_tecu: await tecResponseTecu(event, design),
    driver: driver?.name ?? null,
  };

  const groups = listGroups(slips.groups.filter((group) => group.zone === zone));
  return groups.map(({ oldest, ...group }) => {
    const name = groupName(group);
    const [slip, sunlit, night] = ([zone, 'sunlit', 'night'] as const).map((each) =>
      compareRates(slips.of(each, name)),
    );
    const outage = compareRates(outages.of(zone, name));
    const legacy = oldest
      ? compareRates(sideBySide(slips.of(zone, groupName({ ...group, generation: oldest })), slips.of(zone, name)))
      : undefined;
    const fade = fades.get(name);
    return {
      ...{ ...shared, ...group, stations: slip.stations, observations: slip.total, slips: slip.count },
      ...{ density_percent: slip.percent, control_density_percent: slip.controlPercent, top_station: slip.topStation },
      ...{ ratio: slip.ratio, ratio_ci_low: slip.low, ratio_ci_high: slip.high },
      ...{ outage_percent: outage.percent, control_outage_percent: outage.controlPercent },
      ...{ outage_ratio: outage.ratio, outage_ci_low: outage.low, outage_ci_high: outage.high },
      ...{
        legacy_ratio: legacy?.ratio ?? null,
        legacy_ci_low: legacy?.low ?? null,
        legacy_ci_high: legacy?.high ?? null,
      },
      ...{
        sunlit_percent: sunlit.percent,
        sunlit_ratio: sunlit.ratio,
        night_percent: night.percent,
        night_ratio: night.ratio,
      },
      deepest_drop_db: fade?.deepestDb ?? null,
      deepest_drop_station: fade?.deepestStation ?? null,
      network_drop_db: fade?.networkDb ?? null,
      driver_correlation: driver?.correlate(series?.get(name) ?? []) ?? null,
      ...judge(slip, outage, fade, 2 * groups.length),
    };
  });
}
