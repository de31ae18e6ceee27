/**
 * What a question has read of the lake. The lake's other files are named by their content, or are described by a
 * state file, so the same question has the same answer for as long as these folders and files read the same.
 */
import { join, relative } from 'node:path';
import { listFolder, parseJson, readText, shortHash } from './files.js';

/** A hash for each path from the lake's root. A folder's path ends in a slash. */
export type Digests = Record<string, string>;

export class Reads {
  /** Absent until `record` is called: an ingest or a monitor would only fill memory with them. */
  digests?: Digests;

  constructor(private readonly root: string) {}

  record(): Digests {
    return (this.digests = {});
  }

  list(folder: string): string[] {
    const names = listFolder(folder);
    this.remember(folder, '/', names);
    return names;
  }

  json<T>(path: string): T | undefined {
    const text = readText(path);
    this.remember(path, '', [text ?? '']);
    return parseJson<T>(path, text);
  }

  areAsIn(digests: Digests): boolean {
    return Object.entries(digests).every(([name, digest]) => {
      const path = join(this.root, name);
      return digest === shortHash(name.endsWith('/') ? listFolder(path) : [readText(path) ?? '']);
    });
  }

  private remember(path: string, ending: string, content: string[]): void {
    if (!this.digests) return;
    const [name, digest] = [relative(this.root, path) + ending, shortHash(content)];
    this.digests[name] = (this.digests[name] ?? digest) === digest ? digest : 'changed while it was read';
  }
}
