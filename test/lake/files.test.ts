import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ingest, status } from '../../src/index.js';
import { Lake } from '../../src/lake/lake.js';
import { slipscope } from '../support/cli.js';
import { newLake, orbitFile, quarter, tables } from './support.js';

const INTERFERE = new URL('../ingest/pipeline/interfere.js', import.meta.url).href;

it("ignores Finder's files anywhere in a lake", async () => {
  const [lake, clean, first, second] = [newLake(), newLake(), [await orbitFile(), await quarter(0)], await quarter(1)];
  await ingest([...first, second], { lake: clean, jobs: 1 });
  await ingest(first, { lake, jobs: 1 });
  const folders = ['', ...readdirSync(lake, { recursive: true, encoding: 'utf8' })]
    .map((name) => join(lake, name))
    .filter((path) => statSync(path).isDirectory());
  for (const folder of folders) {
    for (const name of ['.DS_Store', ...readdirSync(folder).map((each) => `._${each}`)]) {
      writeFileSync(join(folder, name), '\0\x05\x16\x07');
    }
  }
  expect(await ingest([...first, second], { lake, jobs: 1 })).toMatchObject({ stored: 2, refused: [] });
  expect(await tables(lake)).toEqual(await tables(clean));
  expect((await status({ lake })).rows).toHaveLength(2);
});

it('retries renames that fail with EPERM, as on Windows while a scanner has the file open', async () => {
  const [lake, clean, paths] = [Lake.create(newLake()).root, newLake(), [await orbitFile(), await quarter(0)]];
  await ingest(paths, { lake: clean, jobs: 1 });
  const env = { ...process.env, NODE_OPTIONS: `--import ${INTERFERE}`, REFUSED_RENAMES: '2' };
  expect(await slipscope(['ingest', ...paths, '--lake', lake, '--jobs', '1'], { env })).toMatchObject({ code: 0 });
  expect(await tables(lake)).toEqual(await tables(clean));
});
