/** Hashes of the code behind each stored result, which the build takes (scripts/method-hashes.js). */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../base/package-root.js';

let hashes: Record<string, string> | undefined;

/** Of a worker's job by its name, or without one of all jobs and analyses together. */
export function methodHash(job?: string): string {
  hashes ??= JSON.parse(readFileSync(join(PACKAGE_ROOT, 'dist', 'methods.json'), 'utf8')) as Record<string, string>;
  if (job !== undefined && !hashes[job]) throw new Error(`The build has no job '${job}'; run \`npm run build\`.`);
  return job === undefined ? Object.values(hashes).join() : hashes[job];
}
