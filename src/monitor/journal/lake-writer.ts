/** Takes live data into the lake: journalled every second, merged ever less often. */
import { rmSync } from 'node:fs';
import { messageOf } from '../../base/errors.js';
import type { Ephemeris } from '../../gnss/orbits/ephemeris.js';
import type { Lake } from '../../lake/lake.js';
import { blankSite } from '../../ingest/formats/stream/events.js';
import { Journal, newJournalFolder, ORBITS, touch, type JournalHead } from './journal.js';
import { runMerge } from './recover.js';

const FIRST_MERGE_MS = 5000;
const USUAL_MERGE_MS = 600_000;
/** A young day is cheap to rewrite, and someone who has just started the monitor wants to see data. */
const SHARE_OF_RUNNING_TIME = 0.25;
const ORBITS_WAIT_MS = 3_600_000;
/** A fast replay waits for the merge at this many rows, about 60 MB of columns. */
const MAX_ROWS = 1_500_000;

export class LakeWriter {
  private readonly folder: string;
  private readonly journals: Journal[] = [];
  private readonly orbits: Journal;
  private readonly startMs = Date.now();
  private mergedMs = Date.now();
  private orbitsMergedMs = Date.now();
  private closed: string[] = [];
  private merging?: Promise<void>;

  constructor(
    private readonly lake: Lake,
    private readonly onWarning: (text: string) => void,
    private readonly mergeEveryMs?: number,
  ) {
    this.folder = newJournalFolder(lake);
    this.orbits = this.open(ORBITS, () => ({ name: 'live ephemerides', version: 'stream', site: blankSite() }));
  }

  open(stem: string, head: () => JournalHead): Journal {
    const journal = new Journal(this.folder, stem, head);
    this.journals.push(journal);
    return journal;
  }

  addEphemeris(ephemeris: Ephemeris): void {
    this.orbits.add({ ephemeris });
  }

  /** Call every second. Throws if the journal cannot be written. */
  tick(): void {
    for (const journal of this.journals) journal.flush();
    touch(this.folder);
    const growingMs = Math.max(FIRST_MERGE_MS, SHARE_OF_RUNNING_TIME * (Date.now() - this.startMs));
    if (Date.now() - this.mergedMs >= (this.mergeEveryMs ?? Math.min(growingMs, USUAL_MERGE_MS))) void this.tryMerge();
  }

  /** Resolves at once unless data comes faster than it is merged. */
  async keepUp(): Promise<void> {
    if (this.journals.every(({ rows }) => rows < MAX_ROWS)) return;
    await this.merging;
    void this.tryMerge();
  }

  /** Merges everything. If that fails, the journal stays for the next command to merge. */
  async close(): Promise<void> {
    for (const journal of this.journals) journal.flush();
    await this.merging;
    // It stays set, so that no tick starts another.
    await (this.merging = this.merge(false));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private tryMerge(): Promise<void> {
    return (this.merging ??= this.merge(Date.now() - this.orbitsMergedMs < ORBITS_WAIT_MS)
      .catch((error: unknown) =>
        this.onWarning(`a merge into the lake failed and will be repeated: ${messageOf(error)}`),
      )
      .finally(() => ([this.merging, this.mergedMs] = [undefined, Date.now()])));
  }

  private async merge(orbitsMayWait: boolean): Promise<void> {
    const fresh = this.journals.flatMap((journal) => journal.close() ?? []);
    this.closed.push(...fresh);
    if (this.closed.length > 0)
      this.closed = await runMerge({ lake: this.lake.root, paths: this.closed, orbitsMayWait });
    if (this.closed.length === 0) this.orbitsMergedMs = Date.now();
  }
}
