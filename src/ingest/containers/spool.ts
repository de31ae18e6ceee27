/** The folder that members are unpacked to. Files are numbered, so no name inside an archive decides a path. */
import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { expansionError } from '../../base/bytes/expansion.js';
import { formatBytes, FREE_EXPANSION_BYTES, LimitError, MAX_EXPANSION_RATIO, type Limits } from '../../base/limits.js';
import { CutShort } from './entry.js';

export interface Spooled {
  path: string;
  sizeBytes: number;
  /** Set if the file holds only the start of its content. */
  cut?: CutShort;
}

/** Runs on from one archive to the next, which spares each a search for a free number. */
let lastNumber = 0;

/** Counts for an archive and all those inside it together. */
export class Spool {
  private readonly paths = new Set<string>();
  private entries = 0;
  private writtenBytes = 0;

  constructor(
    private readonly directory: string,
    private readonly archiveSizeBytes: number,
    private readonly limits: Limits,
  ) {}

  countEntry(): void {
    if (++this.entries > this.limits.archiveMembers) {
      throw new LimitError(`has more than ${this.limits.archiveMembers} members, the limit on an archive`);
    }
  }

  /** Leaves no file behind if it throws. */
  async write(content: AsyncIterable<Uint8Array>): Promise<Spooled> {
    const { path, file } = await this.create();
    const spooled: Spooled = { path, sizeBytes: 0 };
    try {
      try {
        for await (const chunk of content) {
          this.countBytes(chunk.length);
          await file.writeFile(chunk);
          spooled.sizeBytes += chunk.length;
        }
      } finally {
        await file.close();
      }
    } catch (error) {
      if (error instanceof CutShort) return { ...spooled, cut: error };
      await this.remove(path);
      throw error;
    }
    return spooled;
  }

  async remove(path: string): Promise<void> {
    this.paths.delete(path);
    await rm(path, { force: true });
  }

  /** Removes what this spool wrote, and nothing else. */
  async clear(): Promise<void> {
    for (const path of this.paths) await this.remove(path);
  }

  private countBytes(bytes: number): void {
    const { archiveBytes } = this.limits;
    this.writtenBytes += bytes;
    if (this.writtenBytes > archiveBytes) {
      throw new LimitError(`unpacks to more than ${formatBytes(archiveBytes)}, the limit on an archive`);
    }
    // Nested archives can each expand modestly and still multiply.
    if (this.writtenBytes > FREE_EXPANSION_BYTES + MAX_EXPANSION_RATIO * this.archiveSizeBytes) throw expansionError();
  }

  /** Never overwrites, so several archives can share a folder. */
  private async create(): Promise<{ path: string; file: FileHandle }> {
    for (;;) {
      const path = join(this.directory, String(++lastNumber).padStart(6, '0'));
      try {
        const file = await open(path, 'wx');
        this.paths.add(path);
        return { path, file };
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }
}
