// Compiles the package and bundles the browser app into dist/. Does nothing if the source has not changed.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** tsc leaves the output of a source that has moved or gone, and it would be packed. The rest saves compiling again. */
function removeAllButCompiled(dist) {
  for (const path of existsSync(dist) ? readdirSync(dist, { recursive: true }) : []) {
    const source = join(root, 'src', path.replace(/\.(js|d\.ts)$/, '.ts'));
    if (path !== '.tsbuildinfo' && !existsSync(source)) rmSync(join(dist, path), { recursive: true, force: true });
  }
}

const hash = createHash('sha256');
for (const name of ['src', 'tsconfig.json', 'package.json', 'scripts']) {
  for (const file of filesUnder(join(root, name))) hash.update(file).update(readFileSync(file));
}
const stamp = { path: join(root, 'dist', '.source-hash'), value: hash.digest('hex') };

if (!existsSync(stamp.path) || readFileSync(stamp.path, 'utf8') !== stamp.value) {
  process.stderr.write('Building slipscope…\n');
  removeAllButCompiled(join(root, 'dist'));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { cwd: root, stdio: ['ignore', 2, 2] });
  await (await import('./method-hashes.js')).writeMethodHashes(root);
  await (await import('./bundle-programs.js')).bundlePrograms(root);
  const { build } = await import('vite');
  const [source, outDir] = [join(root, 'src', 'dashboards', 'app'), join(root, 'dist', 'app')];
  // Classic scripts, because browsers refuse modules on file://.
  for (const [file, entry] of Object.entries({ 'app.js': 'main.ts', 'published.js': 'published/main.ts' })) {
    const lib = { entry, name: 'slipscope', formats: ['iife'], fileName: () => file };
    await build({ root: source, logLevel: 'error', build: { outDir, emptyOutDir: false, lib } });
  }
  for (const name of ['index.html', 'style.css']) copyFileSync(join(source, name), join(outDir, name));
  writeFileSync(stamp.path, stamp.value);
}
