// Compiles the package and bundles the browser app into dist/, unless the source has not changed. Checking and
// declaring types takes several times as long, so that is left to `tsc`, which `npm run build` adds.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** The output of a source that has moved or gone would be packed. Types stay, so that tsc need not start again. */
function removeStale(dist) {
  for (const path of existsSync(dist) ? readdirSync(dist, { recursive: true }) : []) {
    const source = join(root, 'src', path.replace(/\.(js|d\.ts)$/, '.ts'));
    if (path !== '.tsbuildinfo' && !existsSync(source)) rmSync(join(dist, path), { recursive: true, force: true });
  }
}

async function buildApp() {
  const { build } = await import('vite');
  const [source, outDir] = [join(root, 'src', 'dashboards', 'app'), join(root, 'dist', 'app')];
  // Classic scripts, because browsers refuse modules on file://.
  for (const [file, entry] of Object.entries({ 'app.js': 'main.ts', 'published.js': 'published/main.ts' })) {
    const lib = { entry, name: 'slipscope', formats: ['iife'], fileName: () => file };
    await build({ root: source, logLevel: 'error', build: { outDir, emptyOutDir: false, lib } });
  }
  for (const name of ['index.html', 'style.css']) copyFileSync(join(source, name), join(outDir, name));
}

const hash = createHash('sha256');
for (const name of ['src', 'tsconfig.json', 'package.json', 'scripts']) {
  for (const file of filesUnder(join(root, name))) hash.update(file).update(readFileSync(file));
}
const stamp = { path: join(root, 'dist', '.source-hash'), value: hash.digest('hex') };

if (!existsSync(stamp.path) || readFileSync(stamp.path, 'utf8') !== stamp.value) {
  process.stderr.write('Building slipscope…\n');
  removeStale(join(root, 'dist'));
  const { bundlePrograms, compileModules } = await import('./bundle-programs.js');
  const { writeMethodHashes } = await import('./method-hashes.js');
  compileModules(root);
  await Promise.all([writeMethodHashes(root), bundlePrograms(root), buildApp()]);
  writeFileSync(stamp.path, stamp.value);
}
