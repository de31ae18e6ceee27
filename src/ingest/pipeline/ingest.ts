/** The ingest: survey the inputs, store orbits and other products, then observations, then refresh what went stale. */
import { rmSync } from 'node:fs';
import { groupBy } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import { Pool, type WorkOptions } from '../../base/pool.js';
import type { OnProgress } from '../../base/progress.js';
import { pastTableWarning } from '../../gnss/satellites.js';
import { formatDay } from '../../gnss/time.js';
import { completePending, listPending } from '../../lake/commit.js';
import { findStale } from '../../lake/derive/stale.js';
import { Lake, stationDayName, type StationDayId } from '../../lake/lake.js';
import {
  findStored,
  readEntry,
  recordOutcome,
  sharesOf,
  withoutShares,
  type LedgerEntry,
  type Share,
} from '../../lake/ledger.js';
import { readSatellites } from '../../lake/products/satellites.js';
import { commitRemoval, removalOf } from '../../lake/removal/plan.js';
import { finishRemovals } from '../../lake/removal/removal.js';
import { inShard, parseShard, type Shard } from '../../lake/shard.js';
import { codeOfMarker, nameSite, registerSite } from '../../lake/sites.js';
import { countWithoutOrbit, listDays, listStationDays, readState } from '../../lake/state.js';
import { labelOf, type Storable } from './corrections.js';
import type { Readable } from './format.js';
import { formatOf } from './formats.js';
import { findInputs, type FileNote, type InputFile } from './inputs.js';
import { checkLogOptions, markerOf, type LogOptions } from './log-file.js';
import { dateLogSeries } from './log-series.js';
import { emptyOutcome, type Outcome } from './outcome.js';
import { assignPositions, parsePosition } from './positions.js';
import { surveyFile, type Survey } from './survey.js';
import type * as jobs from './worker.js';

export interface IngestOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./lake`. */
  lake?: string;
  /** Each `[STATION=]X,Y,Z` in metres or `[STATION=]LATITUDE,LONGITUDE[,HEIGHT]`. */
  positions?: string[];
  /** Read files even if their size and time are as when they were last stored. */
  force?: boolean;
  /** The date and station of GREIS and RTCM logs. */
  log?: LogOptions;
  /** `i/n`: only this share of the stations, and every product. */
  shard?: string;
}

export interface IngestReport {
  lake: string;
  /** Files that added something. */
  stored: number;
  /** Files whose content the lake already had. */
  unchanged: number;
  /** Station-days that gained data. */
  stationDays: number;
  /** Station-days whose derived tables were rebuilt for new orbits, metadata or positions. */
  refreshed: number;
  /** The days that the inputs' observations cover. */
  days: string[];
  refused: FileNote[];
  /** Files in folders that hold no data. */
  skipped: FileNote[];
  warnings: FileNote[];
  /** Files that corrected what their path gave before. */
  replaced: FileNote[];
}

/** An input with its members, until every one has an outcome. */
interface Job extends Survey {
  input: InputFile;
  outcomes: Outcome[];
  /** What the ledger knows it by: a shard that stores part of an archive must not mark the whole as stored. */
  key: string;
  /** What the path gave before. */
  before: Share[];
  replaced?: Share[];
}

type Member = Storable & { job: Job };

/** A path that is written anew every hour must not grow its entry for ever. */
const MAX_REPLACED = 1000;

const memberOf = ({ name }: Readable, { input }: Job): string => name.slice(input.name.length);

class Run {
  readonly report: IngestReport;
  /** The given paths in which no file of data has been met. */
  readonly barren = new Set<string>();
  private entries: LedgerEntry[] = [];
  /** Inputs that are noted in the ledger only once the removal of their earlier versions is committed. */
  private readonly correcting: { job: Job; entry: LedgerEntry }[] = [];
  private readonly gained = new Set<string>();

  constructor(
    private readonly lake: Lake,
    private readonly pool: Pool<typeof jobs>,
    private readonly options: IngestOptions,
    private readonly shard: Shard | undefined,
  ) {
    const counts = { stored: 0, unchanged: 0, stationDays: 0, refreshed: 0 };
    this.report = { lake: lake.root, ...counts, days: [], refused: [], skipped: [], warnings: [], replaced: [] };
  }

  async survey(inputs: InputFile[], spool: string): Promise<Member[]> {
    const members: Member[] = [];
    for (const [index, input] of inputs.entries()) {
      const keys = [input.path, ...(this.shard ? [`${input.path} ${this.options.shard}`] : [])];
      const entry = this.options.force
        ? undefined
        : keys.map((key) => findStored(this.lake, key, input.path, input.stamp)).find(Boolean);
      // Version 0.1 noted no shares. It misread some files, so what it stored is read once more.
      const survey = entry?.shares ? undefined : await surveyFile(input, spool);
      if (entry && (!survey || this.lacksDate(survey, input))) {
        this.entries.push(entry);
        this.report.unchanged++;
        this.barren.delete(input.root);
      } else {
        const job: Job = { ...survey!, input, outcomes: [], key: keys[0], before: [] };
        if (job.readable.length + job.refused.length > 0) this.barren.delete(input.root);
        if (!job.readable.every((file) => this.isMine(file))) job.key = keys[1];
        job.readable = job.readable.filter((file) => this.isMine(file) && this.admits(file, job));
        const known = readEntry(this.lake, job.key) ?? readEntry(this.lake, input.path);
        [job.before, job.replaced] = [sharesOf(this.lake, input.path, known), known?.replaced];
        const byMember = groupBy(job.before, ({ member }) => member);
        for (const file of job.readable) {
          members.push({ ...file, log: this.options.log, earlier: byMember.get(memberOf(file, job)), job });
        }
        if (job.readable.length === 0) this.close(job);
      }
      this.options.onProgress?.({ step: 'Looking at files', done: index + 1, total: inputs.length });
    }
    return members;
  }

  async store(members: Member[]): Promise<void> {
    await dateLogSeries(members);
    const products = members.filter(({ kind }) => kind !== 'observations').map((member) => [member]);
    await this.pool.each('Reading products', products, (group) => this.storeGroup(group));
    const observations = members.filter(({ kind }) => kind === 'observations');
    // In day order, so that each worker loads a day's orbits once.
    const groups = [...groupBy(observations, (member) => this.plannedStationDay(member))].sort(([a], [b]) =>
      a.localeCompare(b, 'en'),
    );
    // A renamed copy is known by its content, so what has its marker's own name must be stored before it is read.
    const isRenamed = ({ header, name }: Member): boolean =>
      !!header && nameSite(header.site.marker, name).code !== codeOfMarker(header.site.marker);
    const waves = groupBy(groups, ([, group]) => group.every(isRenamed));
    let before = 0;
    for (const wave of [waves.get(false) ?? [], waves.get(true) ?? []]) {
      const onProgress: OnProgress = ({ step, done }) =>
        this.options.onProgress?.({ step, done: before + done, total: groups.length });
      await this.pool.each('Reading observations', wave, ([, group]) => this.storeGroup(group), onProgress);
      before += wave.length;
    }
  }

  /** Returns the inputs to read again, because the removal has freed the name that their station should have. */
  async removeOutdated(): Promise<InputFile[]> {
    const { lake, report } = this;
    const correcting = this.correcting.splice(0);
    if (correcting.length === 0) return [];
    const current = this.entries.flatMap(({ shares = [] }) => shares.filter(({ earlier }) => !earlier));
    const outdated = correcting.flatMap(({ job }) => job.outcomes.flatMap((outcome) => outcome.outdated));
    commitRemoval(lake, removalOf(withoutShares(outdated, current)));
    for (const { job, entry } of correcting) {
      const own = withoutShares(
        job.outcomes.flatMap((outcome) => outcome.outdated),
        current,
      );
      entry.replaced = [...withoutShares(entry.replaced ?? [], own), ...own].slice(-MAX_REPLACED);
      this.record(job, entry);
    }
    await finishRemovals(lake, this.options);

    const moving = correcting.filter(({ job }) => job.refused.length === 0 && !readEntry(lake, job.key)?.stamp);
    for (const { job, entry } of moving) {
      const names = job.readable.map(({ name }) => name);
      this.entries = this.entries.filter((each) => each !== entry);
      for (const { changed } of job.outcomes) report[changed ? 'stored' : 'unchanged']--;
      for (const id of entry.stationDays) this.gained.delete(stationDayName(id));
      report.warnings = report.warnings.filter(({ file }) => !names.includes(file));
    }
    return moving.map(({ job }) => job.input);
  }

  /** Inputs that were unchanged count too: an earlier run may have died before this step. */
  async refresh(given: ReturnType<typeof parsePosition>[]): Promise<void> {
    const { lake, entries, report } = this;
    report.stationDays = this.gained.size;
    const ingested = entries.flatMap(({ stationDays }) => stationDays);
    const positions = assignPositions(lake, given, ingested);
    const ownDays = [...new Set(ingested.map(({ day }) => day))].sort((a, b) => a - b);
    const everyDay = entries.some(({ days }) => days === 'all');
    const days = everyDay ? listDays(lake) : [...ownDays, ...entries.flatMap(({ days }) => days as number[])];
    const own = new Set(ingested.map(stationDayName));
    const positionOf = (id: StationDayId): ReturnType<typeof positions.get> =>
      own.has(stationDayName(id)) ? positions.get(id.station) : undefined;

    const due: StationDayId[] = [];
    for (const day of new Set(days)) {
      const states = listStationDays(lake, [day])
        .filter(({ station }) => inShard(station, this.shard))
        .flatMap((id) => readState(lake, id) ?? []);
      const stale = new Set(findStale(lake, states));
      due.push(...states.filter((s) => stale.has(s) || positionOf(s)).map(({ station }) => ({ station, day })));
    }
    await this.pool.each('Updating geometry', due, async (id) => {
      try {
        if (await this.pool.run('refresh', { lake: lake.root, id, positionM: positionOf(id) })) report.refreshed++;
      } catch (error) {
        report.refused.push({ file: labelOf(id), reason: `its geometry could not be updated: ${messageOf(error)}` });
      }
    });
    report.days = ownDays.map(formatDay);
    this.warnAboutStationDays(ingested.filter((id) => this.gained.delete(stationDayName(id))));
  }

  private warnAboutStationDays(ids: StationDayId[]): void {
    if (ids.length === 0) return;
    const { warnings } = this.report;
    const { knownUntilDay } = readSatellites(this.lake);
    for (const [day, ofDay] of groupBy(ids, (id) => id.day)) {
      const states = ofDay.flatMap((id) => readState(this.lake, id) ?? []);
      for (const state of states) warnings.push(...state.warnings.map((reason) => ({ file: labelOf(state), reason })));
      if (states.every((state) => !state.moves && state.records === countWithoutOrbit(state))) {
        const reason = 'no record has an orbit; ingest a navigation or SP3 file for the day to get elevations';
        warnings.push({ file: formatDay(day), reason });
      }
      if (day > knownUntilDay) warnings.push({ file: formatDay(day), reason: pastTableWarning(knownUntilDay) });
    }
  }

  /** A log that version 0.1 stored may need a `--date` that was not noted, so it is read again only when asked. */
  private lacksDate({ readable }: Survey, { name }: InputFile): boolean {
    if (!readable.some((file) => formatOf(file).isLog)) return false;
    const reason = 'version 0.1 stored it, and may have misdated gaps or joined stations; --force reads it again';
    this.report.warnings.push({ file: name, reason });
    return true;
  }

  private isMine({ kind, header, name }: Readable): boolean {
    return kind !== 'observations' || inShard(nameSite(header?.site.marker ?? '', name).code, this.shard);
  }

  private admits(file: Readable, job: Job): boolean {
    const setsOrigin = file.simulated || formatOf(file).setsOrigin;
    if (!setsOrigin || this.lake.accepts(file.simulated)) return true;
    const [its, lakes] = file.simulated ? ['simulated', 'real'] : ['real', 'simulated'];
    job.refused.push({ file: file.name, reason: `it is ${its} and the lake holds ${lakes} data; use another --lake` });
    return false;
  }

  /** Registering sites here, in path order, decides who keeps a shared code whichever worker is faster. */
  private plannedStationDay(member: Member): string {
    const { header, name, path } = member;
    if (!header) return formatOf(member).isLog ? markerOf(member) : path;
    const siteName = nameSite(header.site.marker, name);
    const station = registerSite(this.lake, siteName, header.site);
    return Number.isFinite(header.day) ? stationDayName({ station, day: header.day }) : path;
  }

  private async storeGroup(group: Member[]): Promise<void> {
    const files = group.map((member) => ({ ...member, job: undefined }));
    const outcomes = await this.pool
      .run('store', { lake: this.lake.root, files })
      .catch((error: unknown) => files.map((): Outcome => ({ ...emptyOutcome(), refusal: messageOf(error) })));
    outcomes.forEach((outcome, index) => {
      const { job, name } = group[index];
      if (outcome.refusal) job.refused.push({ file: name, reason: outcome.refusal });
      else this.report[outcome.changed ? 'stored' : 'unchanged']++;
      if (outcome.refusal) outcome.outdated = [];
      else this.report.replaced.push(...outcome.replaced.map((reason) => ({ file: name, reason })));
      for (const share of outcome.shares) share.member = memberOf(group[index], job);
      this.report.warnings.push(...outcome.warnings.map((reason) => ({ file: name, reason })));
      for (const id of outcome.changed ? outcome.stationDays : []) this.gained.add(stationDayName(id));
      if (job.outcomes.push(outcome) === job.readable.length) this.close(job);
    });
  }

  private close(job: Job): void {
    const { input, outcomes, refused, skipped } = job;
    const shares = outcomes.flatMap((outcome) => outcome.shares);
    const { date, station } = job.readable.some((file) => formatOf(file).isLog) ? (this.options.log ?? {}) : {};
    const earlier = withoutShares(job.before, shares).map((share) => ({
      ...share,
      earlier: refused.length === 0 || share.earlier,
    }));
    const everyDay = outcomes.some(({ days }) => days === 'all');
    const entry: LedgerEntry = {
      stamp: input.stamp,
      stationDays: outcomes.flatMap(({ stationDays }) => stationDays),
      days: everyDay ? 'all' : [...new Set(outcomes.flatMap(({ days }) => days as number[]))],
      evidence: [...new Set(outcomes.flatMap(({ evidence }) => evidence))],
      path: input.path,
      shares: [...shares, ...earlier],
      replaced: job.replaced && withoutShares(job.replaced, shares),
      log: { date, station },
    };
    this.entries.push(entry);
    this.report.refused.push(...refused);
    this.report.skipped.push(...skipped);
    if (outcomes.some(({ outdated }) => outdated.length > 0)) this.correcting.push({ job, entry });
    else this.record(job, entry);
  }

  private record({ input, key, outcomes, refused }: Job, entry: LedgerEntry): void {
    try {
      if (refused.length + outcomes.length > 0) recordOutcome(this.lake, key, entry, refused);
    } catch (error) {
      this.report.warnings.push({ file: input.name, reason: `its outcome could not be noted: ${messageOf(error)}` });
    }
  }
}

/** Reads files, folders and archives into the lake. Bad files are reported and the rest is stored. */
export async function ingest(paths: readonly string[], options: IngestOptions = {}): Promise<IngestReport> {
  checkLogOptions(options.log);
  // The same log means something else under another date or station.
  if (options.log?.date || options.log?.station) options = { ...options, force: true };
  const given = (options.positions ?? []).map(parsePosition);
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const { files, unreadable } = findInputs(paths);
  const lake = Lake.create(options.lake);
  lake.sweepScratch();
  for (const id of listPending(lake)) completePending(lake, id);
  await finishRemovals(lake, options);

  const pool = new Pool<typeof jobs>(options, 'dist/ingest/pipeline/worker.js');
  const spool = lake.makeScratch();
  const run = new Run(lake, pool, options, shard);
  try {
    run.report.refused.push(...unreadable);
    for (const { root } of files) run.barren.add(root);
    const members = await run.survey(files, spool);
    await run.store(members);
    // Where that goes for the whole run, its counts say so.
    const barren = run.report.stored + run.report.unchanged > 0 ? [...run.barren] : [];
    run.report.refused.push(...barren.map((file) => ({ file, reason: 'none of its files could be read' })));
    const { date, station } = options.log ?? {};
    const headed = members.find(({ header }) => header);
    if ((date ?? station) && headed && !members.some((file) => formatOf(file).isLog)) {
      const reason = '--date and --station are for receiver logs; a RINEX file keeps the date and name in its header';
      run.report.warnings.push({ file: headed.name, reason });
    }
    const told = run.report.replaced.length;
    await run.store(await run.survey(await run.removeOutdated(), spool));
    await run.removeOutdated();
    // The passing stay under another name is of no interest.
    run.report.replaced.length = told;
    await run.refresh(given);
  } finally {
    await pool.close();
    rmSync(spool, { recursive: true, force: true });
  }
  for (const notes of [run.report.refused, run.report.warnings])
    notes.sort((a, b) => a.file.localeCompare(b.file, 'en'));
  return run.report;
}
