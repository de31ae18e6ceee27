// `npm run bench` runs the quick benchmarks; `npm run bench -- NAME [ARGUMENT...]` runs any one in this folder.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const QUICK = ['decode', 'ingest'];
const folder = import.meta.dirname;
const all = readdirSync(folder)
  .filter((file) => file.endsWith('.js') && file !== 'index.js')
  .map((file) => file.slice(0, -'.js'.length));

const [name, ...args] = process.argv.slice(2);
if (name !== undefined && !all.includes(name)) {
  console.error(`There is no benchmark '${name}'. These are: ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
for (const each of name ? [name] : QUICK) {
  console.log(`\n== ${each}`);
  const { status } = spawnSync(process.execPath, [join(folder, `${each}.js`), ...args], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
if (!name)
  console.log(
    `\nLonger ones, by \`npm run bench -- NAME\`: ${all.filter((each) => !QUICK.includes(each)).join(', ')}.`,
  );
