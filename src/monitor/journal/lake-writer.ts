/** Takes live data into the lake: journalled every second, merged ever less often. */
import { rmSync } from 'node:fs';
import { messageOf } from '../../base/errors.js';
import type { Ephemeris } from '../../gnss/orbits/ephemeris.js';
import type { Lake } from '../../lake/lake.js';
import { blankSite } from '../../ingest/formats/stream/events.js';
import { WriteFaults } from '../write-faults.js';
import { disown, Journal, newJournalFolder, ORBITS, touch, type JournalHead } from './journal.js';
import { runMerge } from './recover.js';

const FIRST_MERGE_MS = 5000;
const USUAL_MERGE_MS = 600_000;
/** A young day is cheap to rewrite, and someone who has just started the monitor wants to see data. */
const SHARE_OF_RUNNING_TIME = 0.25;
const ORBITS_WAIT_MS = 3_600_000;
/** A fast replay waits for the merge at this many rows, about 60 MB of columns. */
const MAX_ROWS = 1_500_000;

export class LakeWriter {
  readonly faults: WriteFaults;
  private readonly folder: string;
  private readonly journals: Journal[] = [];
  private readonly orbits: Journal;
  private readonly startMs = Date.now();
  private mergedMs = Date.now();
  private orbitsMergedMs = Date.now();
  private closed: string[] = [];
  private merging?: Promise<void>;
  private hasFailed = false;

  constructor(
    private readonly lake: Lake,
    onNote: (text: string) => void,
    private readonly mergeEveryMs?: number,
  ) {
    this.faults = new WriteFaults(onNote);
    this.folder = newJournalFolder(lake);
    this.orbits = this.open(ORBITS, () => ({ name: 'live ephemerides', version: 'stream', site: blankSite() }));
  }

  open(stem: string, head: () => JournalHead): Journal {
    const journal = new Journal(this.folder, stem, head, this.faults);
    this.journals.push(journal);
    return journal;
  }

  addEphemeris(ephemeris: Ephemeris): void {
    this.orbits.add({ ephemeris });
  }

  /** Call every second. */
  tick(): void {
    for (const journal of this.journals) journal.flush();
    touch(this.folder);
    const growingMs = Math.max(FIRST_MERGE_MS, SHARE_OF_RUNNING_TIME * (Date.now() - this.startMs));
    if (Date.now() - this.mergedMs >= (this.mergeEveryMs ?? Math.min(growingMs, USUAL_MERGE_MS))) void this.tryMerge();
  }

  /** Resolves at once unless data comes faster than it is merged. */
  async keepUp(): Promise<void> {
    if (this.hasFailed || this.journals.every(({ rows, isStuck }) => rows < MAX_ROWS || isStuck)) return;
    await this.merging;
    void this.tryMerge();
  }

  /** Merges everything. If that fails, the journal stays for the next command to merge. Throws if data was lost. */
  async close(): Promise<void> {
    for (const journal of this.journals) journal.flush();
    await this.merging;
    const problems: string[] = [];
    try {
      // It stays set, so that no tick starts another.
      await (this.merging = this.mergeAll());
    } catch (error) {
      problems.push(`The last merge failed (${messageOf(error)}); the next command on this lake repeats it.`);
    }
    disown(this.folder);
    const lost = this.journals.reduce((sum, { dropped, waiting }) => sum + dropped + waiting.length, 0);
    if (lost > 0) problems.push(`Epochs and other messages lost because the journal could not be written: ${lost}.`);
    if (problems.length > 0) throw new Error(problems.join(' '));
  }

  private async mergeAll(): Promise<void> {
    await this.merge(false);
    // That may have made room.
    if (this.journals.some(({ rows }) => rows > 0)) await this.merge(false);
    // A file that could not be finished still holds its earlier lines.
    if (this.journals.every(({ rows }) => rows === 0)) rmSync(this.folder, { recursive: true, force: true });
  }

  private async mergeOrWarn(): Promise<void> {
    try {
      await this.merge(Date.now() - this.orbitsMergedMs < ORBITS_WAIT_MS);
      this.hasFailed = false;
      this.faults.worked('the lake');
    } catch (error) {
      this.hasFailed = true;
      this.faults.failed('the lake', 'the journal keeps the data, and the merge will be repeated', error);
    }
  }

  private tryMerge(): Promise<void> {
    return (this.merging ??= this.mergeOrWarn().finally(
      () => ([this.merging, this.mergedMs] = [undefined, Date.now()]),
    ));
  }

  private async merge(orbitsMayWait: boolean): Promise<void> {
    const fresh = this.journals.flatMap((journal) => journal.close() ?? []);
    this.closed.push(...fresh);
    if (this.closed.length > 0)
      this.closed = await runMerge({ lake: this.lake.root, paths: this.closed, orbitsMayWait });
    if (this.closed.length === 0) this.orbitsMergedMs = Date.now();
  }
}
