/**
 * Turns the shared flags into SQL. An analysis joins `records` (a satellite at an epoch) to `channels` (that
 * satellite's signals, with everything known about it and the station) to make its facts, then filters and groups them.
 */
import { groupBy, listSome } from '../../../base/collections.js';
import { SYSTEM_NAMES, systemOf, type SystemLetter } from '../../../gnss/systems.js';
import { leapSeconds, SECONDS_PER_DAY } from '../../../gnss/time.js';
import { siteOf, type StationDayState } from '../../../lake/state.js';
import type { Filter } from '../dimension.js';
import { DIMENSIONS, type GroupKey } from '../dimensions.js';
import type { Session } from '../session.js';
import { resolveControl, withoutControlDay, type Control } from './control.js';
import { allOf, filtersOf, timestamp, type KeyedFilter } from './filters.js';
import type { SelectionParameters } from './flags.js';
import { noteHealth, noteStrayLeftOut } from './left-out.js';
import { commonIntervalS, findMixedSampling } from './sampling.js';
import { resolveScope, type Scope } from './scope.js';
import { defineSelected, defineVehicles } from './small-tables.js';

/** Marks that a thinned epoch inherits from the ones it replaces. */
const CARRIED = ['flag_bits', 'jump_bits'];
/** The rate over the whole common interval, unless any part of it is broken. */
const THINNED_RATE = 'if(count(tec_rate) OVER slot = count(*) OVER slot, avg(tec_rate) OVER slot, NULL) AS tec_rate';

const NEEDS_ORBITS =
  'These records have no orbit. Ingest a navigation or SP3 file for the day, or pass --min-elevation none.';

export class Selection {
  constructor(
    readonly session: Session,
    readonly parameters: SelectionParameters,
    readonly scope: Scope,
    readonly control: Control | undefined,
    readonly filters: KeyedFilter[],
    readonly thinToS: number | undefined,
    private readonly leavesOutStraySignals = false,
    /** The table of station-days, as `defineSelected` makes it. */
    readonly selected = 'selected',
    /** The table of each satellite's vehicle, as `defineVehicles` makes it. */
    readonly vehicles = 'vehicles',
  ) {}

  /** The control day's states of these stations, whether or not they are selected. */
  async controlStatesOf(states: StationDayState[]): Promise<StationDayState[]> {
    const { control, session } = this;
    return control ? session.use(states.map(({ station }) => ({ station, day: control.day }))) : [];
  }

  /** All of these station-days, with no filter and no thinning: what a rollup is made from. */
  async ofStationDays(states: StationDayState[], keepsControl = false): Promise<Selection> {
    const { session } = this;
    const twins = keepsControl ? await this.controlStatesOf(states) : [];
    const control =
      keepsControl && this.control ? { ...this.control, states: new Map(twins.map((s) => [s.station, s])) } : undefined;
    await defineSelected(session, 'batch_selected', states, undefined);
    await defineVehicles(session, states, 'batch_vehicles');
    const parameters = { ...this.parameters, band: [], signal: [], satellite: [] };
    return new Selection(
      session,
      parameters,
      { states, windows: [] },
      control,
      [],
      undefined,
      this.leavesOutStraySignals,
      'batch_selected',
      'batch_vehicles',
    );
  }

  /** Some of the selected station-days, with another of them as the baseline of results that are stored. */
  narrowed(scope: Scope, control: Control | undefined): Selection {
    const { session, parameters, filters, thinToS, leavesOutStraySignals } = this;
    return new Selection(session, parameters, scope, control, filters, thinToS, leavesOutStraySignals);
  }

  /** The selected station-days and their control days. */
  get states(): StationDayState[] {
    return [...new Set([...this.scope.states, ...(this.control?.states.values() ?? [])])];
  }

  /** `tracking`, thinned if need be. */
  get records(): string {
    const table = this.session.table('tracking', this.states);
    if (this.thinToS === undefined) return table;
    const stepUs = Math.round(this.thinToS * 1e6);
    const slot = `(epoch_us(nominal_time) + ${stepUs - 1}) // ${stepUs}`;
    return `(
      SELECT tracking.* REPLACE (${CARRIED.map((name) => `bit_or(${name}) OVER slot AS ${name}`).join(', ')}, ${THINNED_RATE})
      FROM ${table} AS tracking JOIN (SELECT DISTINCT station, day, interval_s FROM ${this.selected}) USING (station, day)
      WINDOW slot AS (PARTITION BY station, day, satellite, ${slot})
      QUALIFY ${this.isKept})`;
  }

  /** SQL on `nominal_time` and `interval_s`: whether thinning keeps the epoch, which is the last of its slot. */
  get isKept(): string {
    if (this.thinToS === undefined) return 'true';
    const stepUs = Math.round(this.thinToS * 1e6);
    return `(${stepUs} - epoch_us(nominal_time) % ${stepUs}) % ${stepUs} < coalesce(interval_s, 86400) * 1e6`;
  }

  /** One row for each selected station-day, satellite and signal. */
  get channels(): string {
    return this.leavesOutStraySignals ? `(FROM ${this.allChannels} WHERE NOT is_stray)` : this.allChannels;
  }

  /** The same with barely tracked signals, whether or not the selection leaves them out. */
  get allChannels(): string {
    return `(FROM ${this.session.table('signals', this.states)}
      JOIN ${this.selected} USING (station, day) JOIN ${this.vehicles} USING (day, satellite))`;
  }

  /** A record's time as the user sees it: on the chosen scale, and for a control day beside the day it serves. */
  shownTime(gpsTime = 'nominal_time'): string {
    const shifted = this.control ? `(${gpsTime} + to_days(shift_days))` : gpsTime;
    if (this.parameters.timeScale === 'gps') return shifted;
    // A leap second is inserted at midnight UTC, some seconds into the GPS day.
    const days = [...new Set(this.scope.states.map(({ day }) => day))].sort((a, b) => b - a);
    const changes = days.flatMap((day) => [day, day - 1]).map((day) => day * SECONDS_PER_DAY);
    const starts = new Map(changes.map((utcS) => [leapSeconds(utcS), utcS + leapSeconds(utcS)]));
    const cases = [...starts].map(([leapS, fromS]) => `WHEN ${shifted} >= ${timestamp(fromS)} THEN ${leapS}`);
    return `(${shifted} - to_seconds(CASE ${cases.join(' ')} END))`;
  }

  /** Facts of the usual shape: `measures` for each record joined with each of `channels`. */
  facts(measures: string, where: string, channels = this.channels): string {
    return `(
      SELECT ${this.shownTime()} AS time, channels.*, elevation, solar_zenith, ${measures}
      FROM ${this.records} AS records JOIN ${channels} AS channels USING (station, day, satellite)
      WHERE ${where})`;
  }

  get where(): string {
    return allOf(this.filters);
  }

  /** `key AS key_name, ` for each key. The prefix keeps a key from shadowing the column it is made from. */
  keys(by: readonly GroupKey[], observable = 'L'): string {
    const context = { observable, originS: (this.scope.states[0]?.day ?? 0) * SECONDS_PER_DAY };
    return by.map((key) => `${DIMENSIONS[key].sql?.(this.parameters, context) ?? key} AS key_${key}, `).join('');
  }

  /** Notes the first filter that leaves none of `facts`; false if some pass them all. */
  async explainEmpty(facts: string, subject: string, rolled = facts): Promise<boolean> {
    const { filters, session } = this;
    const steps = [[], ...filters.map((_, index) => filters.slice(0, index + 1))];
    const counts = steps.map((some, index) => `count(*) FILTER (${allOf(some)}) AS n${index}`);
    const [row] = await session.rows(`SELECT ${counts.join(', ')} FROM ${rolled} WHERE NOT is_control`);
    const emptied = Object.values(row).indexOf(0);
    // A rollup has its mask applied already, so only the raw facts can tell why it holds nothing.
    if (emptied === 0 && rolled !== facts) return this.explainEmpty(facts, subject);
    if (emptied < 0) return false;
    const filter = filters[emptied - 1] as Filter | undefined;
    const what = filter ? `No ${subject} pass ${filter.flag}` : `These station-days have no ${subject}`;
    if (filter?.mask === 'orbit') session.note('no-orbit', `${what}. ${NEEDS_ORBITS}`);
    else session.note('empty', `${what}. \`slipscope status\` lists what each station-day holds.`);
    return true;
  }
}

function noteMissingOrbits(
  session: Session,
  states: StationDayState[],
  parameters: SelectionParameters,
  when: string,
): void {
  const systems = parameters.system.length > 0 ? parameters.system : parameters.satellite.map(systemOf);
  const counts = states
    .flatMap(({ recordsWithoutOrbit }) => Object.entries(recordsWithoutOrbit) as [SystemLetter, number][])
    .filter(([system]) => systems.length === 0 || systems.includes(system));
  const parts = [...groupBy(counts, ([system]) => system)].map(([system, all]) => {
    return `${all.reduce((sum, [, count]) => sum + count, 0).toLocaleString('en')} ${SYSTEM_NAMES[system]}`;
  });
  if (parts.length === 0) return;
  const advice = 'Ingest orbits for them, or count them with --min-elevation none.';
  session.note(
    'records-without-orbit',
    `Records without an orbit on ${when} are left out: ${parts.join(', ')}. ${advice}`,
    { systems: [...new Set(counts.map(([system]) => SYSTEM_NAMES[system]))].join() },
  );
}

export interface SelectOptions {
  /** Keeps barely tracked signals out of `channels`, and so out of all facts. */
  leavesOutStraySignals?: boolean;
}

export async function select(
  session: Session,
  parameters: SelectionParameters,
  options: SelectOptions = {},
): Promise<Selection> {
  const scope = withoutControlDay(session, await resolveScope(session, parameters), parameters);
  const control = await resolveControl(session, scope, parameters.control);
  const pairs = scope.states.map((state) => ({ state, beside: control?.states.get(state.station) }));
  const refitted = pairs.filter(({ state, beside }) => beside && siteOf(beside).receiver !== siteOf(state).receiver);
  if (refitted.length > 0) {
    session.note(
      'control-mismatch',
      `Another receiver ran on the control day at ${listSome(refitted.map(({ state }) => state.station))}.`,
    );
  }

  const states = [...scope.states, ...(control?.states.values() ?? [])];
  const { blocks } = await defineVehicles(session, states);
  if (parameters.minElevation !== 'none') {
    noteMissingOrbits(session, scope.states, parameters, 'these days');
    noteMissingOrbits(session, [...(control?.states.values() ?? [])], parameters, 'the control day');
  }
  const filters = filtersOf(scope.windows, parameters, blocks);
  const mixed = await findMixedSampling(session, states);
  const thinToS = states.length > 0 ? commonIntervalS(session, states, mixed, parameters.interval) : undefined;
  await defineSelected(session, 'selected', scope.states, control, thinToS === undefined ? undefined : mixed);
  const selection = new Selection(session, parameters, scope, control, filters, thinToS, options.leavesOutStraySignals);
  if (parameters.health === 'healthy') await noteHealth(session, selection.allChannels, filters);
  if (options.leavesOutStraySignals) await noteStrayLeftOut(session, selection.allChannels, filters);
  return selection;
}
