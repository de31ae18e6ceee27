// TypeScript to JavaScript: a module for each source, and bundles in place of the programs' entry points.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { transformSync } from 'rolldown/utils';

const require = createRequire(import.meta.url);
const PROGRAMS = ['cli/main', 'api/query-process', 'ingest/pipeline/worker', 'lake/worker', 'analytics/worker'];
/** These have a hundred modules or more of their own. */
const INLINED = ['zod', '@duckdb/node-api'];

export function compileModules(root) {
  for (const path of readdirSync(join(root, 'src'), { recursive: true })) {
    if (!/(?<!\.d)\.ts$/.test(path) || path.startsWith(join('dashboards', 'app'))) continue;
    const [source, target] = [join(root, 'src', path), join(root, 'dist', path.replace(/ts$/, 'js'))];
    const { code, errors } = transformSync(source, readFileSync(source, 'utf8'), { tsconfig: false });
    if (errors.length > 0) throw errors[0];
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, code);
  }
}

/** Every process and thread would otherwise load some hundred modules one by one. */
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
