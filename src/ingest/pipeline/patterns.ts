/** Expands `*` and `?` in paths, which cmd and PowerShell leave to the program. */
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { listFolder } from '../../lake/files.js';

const WILDCARD = /[*?]/;

/** In any letter case, as on Windows: receivers write `.24O` as well as `.24o`. */
function matcher(name: string): RegExp {
  const literal = name.replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  return new RegExp(`^${literal.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'is');
}

function matches(path: string): string[] {
  if (existsSync(path)) return [path];
  if (!WILDCARD.test(path) || dirname(path) === path) return [];
  const [name, pattern] = [basename(path), matcher(basename(path))];
  return matches(dirname(path)).flatMap((folder) => {
    if (!WILDCARD.test(name)) return [join(folder, name)].filter(existsSync);
    const names = listFolder(folder).filter((each) => !each.startsWith('.') && pattern.test(each));
    return names.map((each) => join(folder, each));
  });
}

/** A path that exists is taken as it is. One that matches nothing stays, for the caller to name in its error. */
export function expandPattern(path: string): string[] {
  const found = matches(path);
  return found.length > 0 ? found : [path];
}
