import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const root = resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared');
const present = existsSync(join(root, 'data'));
if (!present && process.env.CI === 'true') throw new Error(`No test corpus at ${root}; set SLIPSCOPE_CORPUS.`);

/** A suite on real files. Without them it is skipped and says so, so touch the corpus only in tests and hooks. */
export function describeCorpus(name, suite) {
  if (present) return describe(name, suite);
  process.stderr.write(`Skipped "${name}": no corpus at ${root} (set SLIPSCOPE_CORPUS).\n`);
  return describe.skip(name, suite);
}

/** The path of a real file, such as `days/2003-10-28/brdc3010.03n.gz`. */
export const corpus = (path) => join(root, 'data', path);

function readRows(path, separator) {
  const [head, ...lines] = readFileSync(path, 'utf8').trim().split(/\r?\n/);
  const names = head.split(separator);
  return lines.map((line) => Object.fromEntries(line.split(separator).map((cell, i) => [names[i], cell])));
}

/** Rows, as text, of a CSV of results from independent programs. */
export const expectedRows = (name) => readRows(join(root, 'expected', name), ',');

/** Every real file under a folder, with its description and whether it is marked broken. */
export function corpusFiles(folder) {
  return readRows(corpus('MANIFEST.tsv'), '\t')
    .filter((row) => row.path.startsWith(folder))
    .map((row) => ({ name: row.path, path: corpus(row.path), traits: row['what it is'] }))
    .map((file) => ({ ...file, broken: file.traits.includes('broken:') }));
}
