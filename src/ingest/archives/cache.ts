/** The cache. A file has its name only when it is whole and checked; until then it is hidden, and can be resumed. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { renamePatiently } from '../../base/rename.js';
import { formatDay } from '../../gnss/time.js';
import { flushToDisk, replaceJson } from '../../lake/files.js';
import { TransferError, type Sink } from './transport.js';

const MAX_FILE_BYTES = 4 * 2 ** 30;

export const observationFolder = (cache: string, day: number): string => join(cache, 'observations', formatDay(day));

export function productPath(cache: string, archive: string, path: string): string {
  return join(cache, 'products', archive, ...path.split('/').map((part) => part.replace(/^\.|[^\w.-]/g, '_')));
}

interface Note {
  address?: string;
  validator?: string;
  checkedMs?: number;
}

const beside = (path: string, ending: string): string => join(dirname(path), `.${basename(path)}.${ending}`);

/** Notes only save work, so a lost or damaged one is none. */
function readNote(path: string): Note {
  try {
    return { ...(JSON.parse(fs.readFileSync(path, 'utf8')) as Note) };
  } catch {
    return {};
  }
}

/** When the archive last confirmed the file; undefined if the cache lacks it. */
export function checkedMs(path: string): number | undefined {
  const stat = fs.statSync(path, { throwIfNoEntry: false });
  return stat && (readNote(beside(path, 'json')).checkedMs ?? stat.mtimeMs);
}

/** Shards share a cache. The lock of a killed process lapses in ten seconds. */
export async function withLock<T>(path: string, action: () => Promise<T>): Promise<T> {
  const { lock } = (await import('proper-lockfile')).default;
  fs.mkdirSync(dirname(path), { recursive: true });
  const retries = { retries: 20_000, factor: 1, minTimeout: 200 };
  const release = await lock(path, {
    lockfilePath: beside(path, 'lock'),
    realpath: false,
    retries,
    onCompromised() {},
  });
  try {
    return await action();
  } finally {
    await release().catch(() => undefined);
  }
}

/** One address on its way into the cache. */
export class Draft {
  readonly path: string;
  totalBytes?: number;
  /** False if the server said that the copy we hold is current. */
  isStarted = false;
  private readonly notePath: string;

  constructor(
    private readonly finalPath: string,
    private readonly address: string,
  ) {
    [this.path, this.notePath] = [beside(finalPath, 'part'), beside(finalPath, 'part.json')];
  }

  /** What another attempt could build on. */
  get resumableBytes(): number {
    return this.validatorIn(this.notePath) ? this.bytes : 0;
  }

  get bytes(): number {
    return fs.statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** For one attempt. */
  sink(): Sink {
    let bytes = this.resumableBytes;
    this.isStarted = false;
    return {
      partial: bytes > 0 ? { bytes, validator: this.validatorIn(this.notePath)! } : undefined,
      heldValidator: fs.existsSync(this.finalPath) ? this.validatorIn(beside(this.finalPath, 'json')) : undefined,
      start: ({ offset, totalBytes, validator }) => {
        [bytes, this.totalBytes, this.isStarted] = [offset, totalBytes, true];
        if (offset > 0) return;
        fs.writeFileSync(this.path, '');
        fs.writeFileSync(this.notePath, JSON.stringify({ address: this.address, validator }));
      },
      write: (chunk) => {
        if ((bytes += chunk.length) > MAX_FILE_BYTES) throw new TransferError('unusable', 'it is larger than 4 GB');
        fs.appendFileSync(this.path, chunk);
      },
    };
  }

  publish(): void {
    const notePath = beside(this.finalPath, 'json');
    const note = readNote(this.isStarted ? this.notePath : notePath);
    if (this.isStarted) {
      flushToDisk(this.path);
      renamePatiently(this.path, this.finalPath);
    }
    replaceJson(notePath, { ...note, checkedMs: Date.now() });
    this.discard();
  }

  discard(): void {
    for (const path of [this.path, this.notePath]) fs.rmSync(path, { force: true });
  }

  private validatorIn(notePath: string): string | undefined {
    const { address, validator } = readNote(notePath);
    return address === this.address ? validator : undefined;
  }
}
