/** `study`: from a date to the dashboards, with a control day. */
import type { Command } from 'commander';
import { UsageError } from '../base/errors.js';
import { dayOf, formatDay, formatTime, parseDay, parseTime, utcToGpsS } from '../gnss/time.js';
import type { Fetcher } from '../ingest/archives/fetcher.js';
import { GROUPS } from '../ingest/archives/products.js';
import { checkDay, parseStations, type StationChoice } from '../ingest/archives/request.js';
import { ingest } from '../ingest/pipeline/ingest.js';
import { withSession } from '../analytics/engine/session.js';
import { BUILT_IN } from '../analytics/events/built-in.js';
import { dayConditions } from '../analytics/events/conditions.js';
import type { ControlChoice } from '../analytics/events/control-day.js';
import { severity } from '../analytics/events/severity.js';
import type { SpaceEvent } from '../analytics/events/space-event.js';
import { findEvent } from '../analytics/impact/window.js';
import { runIngest } from './data.js';
import { addArchiveFlags, openRealLake, printPlan, tellFetched, withFetcher, type FetchFlags } from './fetch.js';
import { tellNotes } from './output.js';
import { addMainFlags, runServer, storeTec, type MainFlags } from './run.js';
import { showProgress, tell } from './terminal.js';

type StudyFlags = FetchFlags & MainFlags & { control: string };

/** The search for a quiet day widens only when it must. */
const REACHES_DAYS = [10, 30];
/** Of each state, so that an empty archive is not listed for two months. */
const MAX_TRIED = 4;

/** The day that the text names, by its date or as a well-known event. */
function namedDay(text: string): number {
  const known = BUILT_IN.find(({ name }) => name?.toLowerCase() === text.toLowerCase());
  const inId = /^(?:storm|flare|burst)-(\d{4}-\d\d-\d\d)/i.exec(text)?.[1];
  return dayOf(known?.peakUtcS ?? parseTime(inId ?? text));
}

class Study {
  /** Index files and flare lists that are in the lake. */
  readonly drivers = new Set<string>();
  private hasIndices = false;

  constructor(
    private readonly fetcher: Fetcher,
    private readonly lake: string,
    private readonly jobs?: number,
  ) {}

  /** Fetches and ingests indices and flare lists for the days around one, and returns those days. */
  async learnAround(day: number, reachDays: number): Promise<number[]> {
    const { client, products } = this.fetcher;
    const days = Array.from({ length: 2 * reachDays + 1 }, (_, n) => day - reachDays + n).filter(
      (each) => each <= client.today,
    );
    const { files, lacking } = await products.fetch(['indices', 'flares'], days);
    this.hasIndices = !lacking.get('indices')?.includes(day);
    const fresh = files.filter((file) => !this.drivers.has(file));
    for (const file of fresh) this.drivers.add(file);
    if (fresh.length === 0) return days;
    const report = await ingest(fresh, { lake: this.lake, jobs: this.jobs, onProgress: showProgress() });
    for (const { file, reason } of [...report.refused, ...report.warnings]) client.warn(`${file}: ${reason}`);
    return days;
  }

  /** An id or a name must match. A day or a time need not, and a day's small flares do not count. */
  async findEvent(text: string): Promise<SpaceEvent | undefined> {
    const event = await withSession({ lake: this.lake }, (session) => findEvent(session, text)).catch(
      (error: unknown) => {
        if (error instanceof UsageError && !Number.isNaN(parseTime(text))) return undefined;
        this.fetcher.client.throwIfOffline();
        throw error;
      },
    );
    return event && (Number.isNaN(parseDay(text)) || severity(event) >= 1) ? event : undefined;
  }

  async judge(days: number[]): Promise<ControlChoice[]> {
    const conditions = await withSession({ lake: this.lake }, (session) => dayConditions(session, days));
    return days.map((day) => ({ day, ...conditions.get(day)! }));
  }

  /** The nearest quiet day for which the archives offer the stations; failing that, the next best. */
  async chooseControl(day: number, choice: StationChoice): Promise<number | undefined> {
    const { client } = this.fetcher;
    let judged: ControlChoice[] = [];
    for (const reachDays of REACHES_DAYS) {
      const days = (await this.learnAround(day, reachDays)).filter((each) => each !== day && each < client.today);
      judged = await this.judge(days.sort((a, b) => Math.abs(a - day) - Math.abs(b - day) || a - b));
      if (!this.hasIndices || judged.some(({ state }) => state === 'quiet')) break;
    }
    const candidates = ['quiet', 'unknown', 'disturbed'].flatMap((wanted) =>
      judged.filter(({ state }) => state === wanted).slice(0, MAX_TRIED),
    );
    const control = await this.fetcher.firstWithStations(day, candidates, choice);
    if (client.network.isOffline && (await this.fetcher.offers.stations(day)).codes.size === 0) client.throwIfOffline();
    if (!this.hasIndices) tell('warning: the indices could not be had, so storms and quiet days may go unrecognised');
    if (!control)
      tell('warning: no nearby day offers the same stations, so there is no control day; name one with --control');
    else tell(`Control day: ${formatDay(control.day)}, ${reasonFor(control, candidates)} (${control.why}).`);
    return control?.day;
  }
}

function reasonFor(control: ControlChoice, [first]: ControlChoice[]): string {
  if (control.state === 'quiet') return `the nearest quiet day${control === first ? '' : ' with these stations'}`;
  if (control.state === 'unknown') return 'the nearest day with no known event, though it cannot be shown to be quiet';
  const why = first.state === 'quiet' ? 'the nearest quiet days lack these stations' : 'no quiet day is near';
  return `as ${why}; it is itself disturbed, so --control may do better`;
}

function describe({ id, name, class: size, peakUtcS }: SpaceEvent): string {
  return `Event: ${id} (${[name, size, `peak ${formatTime(peakUtcS).slice(0, 16)} UTC`].filter(Boolean).join(', ')}).`;
}

async function runStudy(text: string, flags: StudyFlags): Promise<void> {
  const named = namedDay(text);
  if (Number.isNaN(named)) {
    throw new UsageError(
      `Expected a day (2015-03-17), a UTC time (2003-10-28T11:10) or an event's id, found '${text}'.`,
    );
  }
  checkDay(named, 'DATE', text);
  const given = ['auto', 'none'].includes(flags.control)
    ? undefined
    : checkDay(parseDay(flags.control), '--control', flags.control);
  const choice = { ...parseStations(flags), isPaired: true };
  const daysWith = (day: number, control?: number): number[] => {
    if (control === day) throw new UsageError(`--control: ${formatDay(day)} is the day of the study itself.`);
    return control === undefined ? [day] : [day, control];
  };
  if (flags.dryRun) {
    await withFetcher(flags, (fetcher) => printPlan(fetcher, daysWith(named, given), [...GROUPS], choice));
    if (flags.control === 'auto')
      tellNotes(['The indices decide the control day; name one with --control to see its addresses.']);
    return;
  }

  const { lake, day, control, event, report } = await withFetcher(flags, async (fetcher) => {
    const lake = openRealLake(flags.lake);
    const study = new Study(fetcher, lake, flags.jobs);
    await study.learnAround(named, flags.control === 'auto' ? REACHES_DAYS[0] : 1);
    const event = await study.findEvent(text);
    const day = event && Number.isNaN(parseTime(text)) ? dayOf(event.peakUtcS) : named;
    if (!fetcher.client.network.isOffline)
      tell(event ? describe(event) : `No storm or large flare is known at ${text}.`);
    if (event && event.kind !== 'storm') choice.sunlitAtGpsS = utcToGpsS(event.peakUtcS);
    const control = flags.control === 'auto' ? await study.chooseControl(day, choice) : given;
    if (given !== undefined) {
      await study.learnAround(given, 1);
      const [{ state, why }] = await study.judge([given]);
      tell(
        `Control day: ${formatDay(given)}, as given; ${state === 'unknown' ? 'not known to be quiet' : state} (${why}).`,
      );
    }
    const report = await fetcher.fetch(daysWith(day, control), [...GROUPS], choice);
    return {
      lake,
      day,
      control,
      event,
      report: { ...report, files: [...new Set([...study.drivers, ...report.files])] },
    };
  });
  tellFetched(report);
  const days = report.stations.length > 0 ? (await runIngest(report.files, { lake, jobs: flags.jobs })).days : [];
  if (!days.includes(formatDay(day)))
    throw new Error(`There are no observations of ${formatDay(day)}, so there is nothing to show.`);
  await storeTec(lake, days, flags.jobs);
  const view = {
    day: formatDay(day),
    control: control !== undefined && days.includes(formatDay(control)) ? formatDay(control) : 'none',
    // For a bare day the dashboards pick the event themselves.
    ...(event && Number.isNaN(parseDay(text)) && { event: event.id }),
  };
  if (flags.serve) await runServer({ ...flags, lake }, view);
}

export function addStudyCommand(program: Command): void {
  const command = program
    .command('study')
    .description('Fetch an event day and a quiet control day from the public archives, then run')
    .argument('<date>', 'a day (2015-03-17), a UTC time (2003-10-28T11:10) or an event (flare-2017-09-06T1202)')
    .option('--control <day>', "a day, 'auto' for the nearest quiet one, or 'none'", 'auto');
  addMainFlags(addArchiveFlags(command)).action((date: string) => runStudy(date, command.optsWithGlobals()));
}
