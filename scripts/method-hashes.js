// The lake's cache is keyed on the code that fills it. Each export below is bundled alone and minified, so its hash
// follows all the code and SQL that it can reach, and not comments, layout or anything else.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { rolldown } from 'rolldown';

const MODULES = ['lake/worker.ts', 'analytics/worker.ts', 'analytics/catalogue.ts'];
const ENTRY = '\0entry';

async function bundle(source) {
  const build = await rolldown({
    input: ENTRY,
    plugins: [
      { name: 'entry', resolveId: (id) => (id === ENTRY ? id : null), load: (id) => (id === ENTRY ? source : null) },
    ],
    platform: 'node',
    external: (name) => name !== ENTRY && !name.startsWith('.') && !isAbsolute(name),
    treeshake: { moduleSideEffects: false },
  });
  const { output } = await build.generate({ minify: true, codeSplitting: false, comments: false });
  await build.close();
  return output[0];
}

export async function writeMethodHashes(root) {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const hashes = {};
  for (const path of MODULES.map((name) => JSON.stringify(join(root, 'src', name)))) {
    for (const name of (await bundle(`export * from ${path}`)).exports) {
      const { code } = await bundle(`export { ${name} } from ${path}`);
      const libraries = Object.entries(dependencies).filter(([each]) => new RegExp(`["\`]${each}["\`/]`).test(code));
      hashes[name] = createHash('sha256').update(code).update(libraries.join()).digest('hex').slice(0, 16);
    }
  }
  writeFileSync(join(root, 'dist', 'methods.json'), `${JSON.stringify(hashes)}\n`);
}
