/** A site's folder. It appears whole or not at all, and replaces only what an earlier `publish` wrote. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { renamePatiently } from '../../base/rename.js';

export const MANIFEST = 'slipscope-site.json';
const DRAFT = '.slipscope-draft-';
/** The manifest is first, so that a folder is known for a site from the moment anything is moved into it. */
const ENTRIES = [
  MANIFEST,
  'data',
  'downloads',
  'app.js',
  'published.js',
  'style.css',
  'method.html',
  'data.html',
  'index.html',
];

/** Hidden entries, such as `.git`, do not make a folder someone else's. */
export function mayHoldSite(folder: string): boolean {
  if (!existsSync(folder)) return true;
  if (!statSync(folder).isDirectory()) return false;
  return existsSync(join(folder, MANIFEST)) || readdirSync(folder).every((name) => name.startsWith('.'));
}

export async function replaceSite<T>(folder: string, write: (draft: string) => Promise<T>): Promise<T> {
  mkdirSync(folder, { recursive: true });
  const remove = (name: string): void => rmSync(join(folder, name), { recursive: true, force: true });
  for (const name of readdirSync(folder)) if (name.startsWith(DRAFT)) remove(name);
  const draft = mkdtempSync(join(folder, DRAFT));
  try {
    const outcome = await write(draft);
    for (const name of ENTRIES) {
      if (name !== MANIFEST) remove(name);
      renamePatiently(join(draft, name), join(folder, name));
    }
    return outcome;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The JSON in one of a site's data files. */
export function readStored(site: string, name: string): string {
  const base64 = readFileSync(join(site, 'data', `${name}.js`), 'utf8').split('"')[3];
  return gunzipSync(Buffer.from(base64, 'base64')).toString();
}
