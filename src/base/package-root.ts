import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

const manifest = createRequire(import.meta.url).resolve('slipscope/package.json');

/** The same folder whether this module runs from the source or from `dist`. */
export const PACKAGE_ROOT = dirname(manifest);
export const VERSION = (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
