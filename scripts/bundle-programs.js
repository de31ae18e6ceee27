// Every process and thread would load some hundred modules one by one, so their entry points are bundled in place.
import { copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { build } from 'rolldown';

const require = createRequire(import.meta.url);
const PROGRAMS = ['cli/main', 'api/query-process', 'ingest/pipeline/worker', 'lake/worker', 'analytics/worker'];
/** These have a hundred modules or more of their own. */
const INLINED = ['zod', '@duckdb/node-api'];

export async function bundlePrograms(root) {
  for (const program of PROGRAMS) {
    await build({
      cwd: root,
      input: `src/${program}.ts`,
      platform: 'node',
      external: (name) => !name.startsWith('.') && !isAbsolute(name) && !INLINED.includes(name),
      output: { dir: 'dist', entryFileNames: `${program}.js`, chunkFileNames: 'chunks/[name]-[hash].js' },
    });
  }
  for (const name of INLINED) {
    const licence = join(dirname(require.resolve(`${name}/package.json`)), 'LICENSE');
    copyFileSync(licence, join(root, 'dist', 'chunks', `${basename(name)}.LICENSE`));
  }
}
