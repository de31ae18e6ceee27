/** The ingest: survey the inputs, store orbits and other products, then observations, then refresh what went stale. */
import { rmSync } from 'node:fs';
import { groupBy } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import { Pool } from '../../base/pool.js';
import type { OnProgress } from '../../base/progress.js';
import { completePending, listPending } from '../../lake/commit.js';
import { Lake, stationDayName } from '../../lake/lake.js';
import {
  findStored,
  readEntry,
  recordOutcome,
  sharesOf,
  withoutShares,
  type LedgerEntry,
  type Share,
} from '../../lake/ledger.js';
import { commitRemoval, removalOf } from '../../lake/removal/plan.js';
import { finishRemovals } from '../../lake/removal/removal.js';
import { inShard, parseShard, type Shard } from '../../lake/shard.js';
import { nameSite } from '../../lake/sites.js';
import type { Storable } from './corrections.js';
import type { Readable } from './format.js';
import { formatOf } from './formats.js';
import { findInputs, type InputFile } from './inputs.js';
import { checkLogOptions } from './log-file.js';
import { dateLogSeries } from './log-series.js';
import type { IngestOptions, IngestReport } from './options.js';
import { emptyOutcome, type Outcome } from './outcome.js';
import { parsePosition } from './positions.js';
import { refresh } from './refresh.js';
import { surveyFile, type Survey } from './survey.js';
import { planWaves } from './waves.js';
import type * as jobs from './worker.js';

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
  entries: LedgerEntry[] = [];
  /** Inputs that are noted in the ledger only once the removal of their earlier versions is committed. */
  private readonly correcting: { job: Job; entry: LedgerEntry }[] = [];
  readonly gained = new Set<string>();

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
    const waves = planWaves(this.lake, observations);
    const total = waves.flat().length;
    let before = 0;
    for (const wave of waves) {
      const onProgress: OnProgress = ({ step, done }) =>
        this.options.onProgress?.({ step, done: before + done, total });
      await this.pool.each('Reading observations', wave, (group) => this.storeGroup(group), onProgress);
      before += wave.length;
    }
  }

  /** Returns the inputs to read again, because the removal has freed the name that their station should have. */
  async removeOutdated(): Promise<InputFile[]> {
    const { lake, report } = this;
    const correcting = this.correcting.splice(0);
    if (correcting.length === 0) return [];
    const current = this.entries.flatMap(({ shares = [] }) => shares.filter(({ earlier }) => !earlier));
    const outdated = correcting.map(({ job }) =>
      withoutShares(
        job.outcomes.flatMap((outcome) => outcome.outdated),
        current,
      ),
    );
    commitRemoval(lake, removalOf(outdated.flat()));
    for (const [at, { job, entry }] of correcting.entries()) {
      const own = outdated[at];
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
    await refresh({ lake, pool, shard, entries: run.entries, gained: run.gained, report: run.report }, given);
  } finally {
    await pool.close();
    rmSync(spool, { recursive: true, force: true });
  }
  for (const notes of [run.report.refused, run.report.warnings])
    notes.sort((a, b) => a.file.localeCompare(b.file, 'en'));
  return run.report;
}
