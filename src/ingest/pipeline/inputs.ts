/** Finds the files under the user's paths. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UsageError } from '../../base/errors.js';
import { MARKER_FILE } from '../../lake/lake.js';
import { expandPattern } from './patterns.js';

export interface InputFile {
  /** Absolute. */
  path: string;
  /** As the user would write it. */
  name: string;
  /** Named on the command line, not found in a folder. */
  explicit: boolean;
  /** The given path that it was found under. */
  root: string;
  /** Size and modification time: while they stay the same, the file is not read again. */
  stamp: string;
}

/** Why a file was not stored. */
export interface FileNote {
  file: string;
  reason: string;
}

/** Sorted, each file once. Hidden files and lakes inside a folder are passed over. */
export function findInputs(paths: readonly string[]): { files: InputFile[]; unreadable: FileNote[] } {
  const files: InputFile[] = [];
  const unreadable: FileNote[] = [];
  const visited = new Set<string>();

  const visit = (name: string, root: string): void => {
    const explicit = name === root;
    try {
      const real = realpathSync(name);
      if (visited.has(real)) return;
      visited.add(real);
      const stat = statSync(real);
      if (stat.isFile())
        files.push({ path: resolve(name), name, explicit, root, stamp: `${stat.size} ${stat.mtimeMs}` });
      else if (!stat.isDirectory()) {
        if (explicit) unreadable.push({ file: name, reason: 'it is a pipe or a device, not a file or a folder' });
      } else if (!existsSync(join(name, MARKER_FILE))) {
        const entries = readdirSync(name).filter((entry) => !entry.startsWith('.') && entry !== '__MACOSX');
        for (const entry of entries.sort()) visit(join(name, entry), root);
      }
    } catch (error) {
      unreadable.push({ file: name, reason: messageOf(error) });
    }
  };

  paths = paths.flatMap(expandPattern);
  for (const path of paths) if (!existsSync(path)) throw new UsageError(`There is no file or folder ${path}.`);
  for (const path of paths) visit(path, path);
  return { files, unreadable };
}
