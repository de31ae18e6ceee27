/** Unpacks zip and tar archives, and those inside them, into plain files. */
import { mkdir, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { isCompressed, openDecompressed } from '../../base/bytes/open.js';
import { readHead } from '../../base/bytes/pieces.js';
import { asBuffer, ByteReader } from '../../base/bytes/reader.js';
import { LimitError, LIMITS, type Limits } from '../../base/limits.js';
import { FormatError, Warnings } from '../../base/problems.js';
import type { Entry } from './entry.js';
import { Spool } from './spool.js';
import { isTar, TAR_BLOCK_BYTES, tarEntries } from './tar.js';
import { isZip, zipEntries } from './zip.js';

export interface Unpacked {
  /** `name` is for display, such as `inner.tar/abmf0010.20d.Z`. Compressed members stay compressed. */
  members: { name: string; path: string }[];
  /** About a member or an inner archive; those about the archive itself carry its file name. */
  problems: { name: string; reason: string }[];
}

/** Finder's resource forks. */
const MAC_METADATA = /(^|\/)(__MACOSX\/|\._[^/]*$)/;

/** Needs the first 512 bytes from `openBytes`. */
export function isArchive(head: Uint8Array): boolean {
  return isZip(asBuffer(head)) || isTar(asBuffer(head));
}

/**
 * Writes every regular member to a numbered file in `spoolDirectory`. Throws a FormatError, leaving no file behind,
 * if a limit is exceeded or if the compression around the whole archive is corrupt.
 */
export async function unpack(path: string, spoolDirectory: string, limits: Limits = LIMITS): Promise<Unpacked> {
  await mkdir(spoolDirectory, { recursive: true });
  const spool = new Spool(spoolDirectory, (await stat(path)).size, limits);
  const unpacker = new Unpacker(spool, limits);
  try {
    await unpacker.archive(path, basename(path), 1);
  } catch (error) {
    await spool.clear();
    throw error;
  }
  return { members: unpacker.members, problems: unpacker.problems };
}

class Unpacker implements Unpacked {
  readonly members: Unpacked['members'] = [];
  readonly problems: Unpacked['problems'] = [];

  constructor(
    private readonly spool: Spool,
    private readonly limits: Limits,
  ) {}

  async archive(path: string, name: string, depth: number): Promise<void> {
    if (depth > this.limits.nesting) {
      throw new LimitError(`has archives more than ${this.limits.nesting} deep, the limit on nesting`);
    }
    const warnings = new Warnings();
    for await (const entry of this.entries(path, warnings)) {
      this.spool.countEntry();
      if (!entry.content || MAC_METADATA.test(entry.name)) continue;
      const shown = entry.name.replace(/^(\.\/)+/, '').replace(/\p{Cc}/gu, '?');
      await this.member(entry.content, depth > 1 ? `${name}/${shown}` : shown, depth);
    }
    for (const reason of warnings.list()) this.problems.push({ name, reason });
  }

  private async *entries(path: string, warnings: Warnings): AsyncGenerator<Entry> {
    const limits = { ...this.limits, decompressedBytes: this.limits.archiveBytes };
    const input = new ByteReader(openDecompressed(path, warnings, limits));
    try {
      const head = await input.peek(TAR_BLOCK_BYTES);
      if (isTar(head)) yield* tarEntries(input, warnings);
      else if (!isZip(head)) throw new FormatError('is neither a zip nor a tar archive');
      else if (!(await isCompressed(path))) yield* zipEntries(path, warnings, limits);
      else {
        // A zip is read from its end, which takes a plain file.
        const plain = await this.spool.write(input.chunks());
        try {
          yield* zipEntries(plain.path, warnings, limits);
        } finally {
          await this.spool.remove(plain.path);
        }
      }
    } finally {
      await input.close();
    }
  }

  /** A member that fails takes with it whatever was already unpacked from inside it. */
  private async member(content: AsyncIterable<Uint8Array>, name: string, depth: number): Promise<void> {
    const membersBefore = this.members.length;
    let path: string | undefined;
    try {
      const spooled = await this.spool.write(content);
      path = spooled.path;
      if (spooled.cut) this.problems.push({ name, reason: spooled.cut.reason });
      if (await holdsArchive(path, this.limits)) await this.archive(path, name, depth + 1);
      else if (spooled.sizeBytes > 0 || !spooled.cut) return void this.members.push({ name, path });
    } catch (error) {
      if (!(error instanceof FormatError) || error instanceof LimitError) throw error;
      for (const member of this.members.splice(membersBefore)) await this.spool.remove(member.path);
      this.problems.push({ name, reason: error.reason });
    }
    if (path) await this.spool.remove(path);
  }
}

/** A member that cannot be opened is no archive; whoever reads it will report why. */
async function holdsArchive(path: string, limits: Limits): Promise<boolean> {
  try {
    return isArchive(await readHead(openDecompressed(path, new Warnings(), limits), TAR_BLOCK_BYTES));
  } catch (error) {
    if (error instanceof FormatError) return false;
    throw error;
  }
}
