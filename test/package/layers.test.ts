import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';

const eslint = new ESLint({
  overrideConfig: ts.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId.includes('no-restricted-'),
});

async function complaints(folder, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${folder}/example.ts` });
  return messages.map(({ message }) => message);
}

const VALUE_FORMS = {
  import: (path) => `import { a } from '${path}';`,
  'export from': (path) => `export * from '${path}';`,
  'import()': (path) => `await import('${path}');`,
};
const TYPE_FORMS = {
  'import type': (path) => `import type { A } from '${path}';`,
  'import().Type': (path) => `type A = import('${path}').A;`,
};

describe.each(Object.entries({ ...VALUE_FORMS, ...TYPE_FORMS }))('%s', (_, form) => {
  it.each([
    ['base', '../gnss/time.js', 'The order is'],
    ['gnss/tec', '../../ingest/inspect.js', 'The order is'],
    ['lake', '../ingest/inspect.js', 'The order is'],
    ['ingest/formats', '../../analytics/catalogue.js', 'The order is'],
    ['api', '../cli/flags.js', 'The order is'],
    ['analytics/engine', '../../ingest/inspect.js', 'only the lake'],
    ['analytics', 'vega-lite', 'Return rows'],
    ['lake', 'hono/streaming', 'Return rows'],
    ['gnss', 'node:fs/promises', 'pure'],
    ['ingest/formats', 'fs', 'pure'],
    ['cli', '@duckdb/node-api', 'SQL runs in'],
  ])('is refused in %s for %s', async (folder, path, reason) => {
    expect(await complaints(folder, form(path))).toEqual([expect.stringContaining(reason)]);
  });

  it.each([
    ['analytics', '../lake/lake.js'],
    ['lake', '@duckdb/node-api'],
    ['cli', '../api/server.js'],
  ])('is allowed in %s for %s', async (folder, path) => {
    expect(await complaints(folder, form(path))).toEqual([]);
  });
});

it.each(Object.entries(VALUE_FORMS))('refuses %s of an analysis in dashboards', async (_, form) => {
  expect(await complaints('dashboards', form('../analytics/a.js'))).toEqual([expect.stringContaining('types only')]);
});

it.each(Object.entries(TYPE_FORMS))('allows %s of an analysis in dashboards', async (_, form) => {
  expect(await complaints('dashboards', form('../analytics/a.js'))).toEqual([]);
});

it('refuses an import whose path is computed', async () => {
  expect(await complaints('base', 'await import(`../${name}.js`);')).toEqual([expect.stringContaining('plain quotes')]);
});

it('fails on a circle that closes only through a type and an import()', async () => {
  const project = scratch();
  for (const name of ['package.json', 'tsconfig.json']) cpSync(name, join(project, name));
  symlinkSync(resolve('node_modules'), join(project, 'node_modules'), 'junction');
  mkdirSync(join(project, 'src'));
  writeFileSync(join(project, 'src', 'a.ts'), "import type { B } from './b.js';\nexport type A = B[];");
  writeFileSync(join(project, 'src', 'b.ts'), "export type B = number;\nawait import('./a.js');");
  await expect(promisify(execFile)('npm', ['run', 'lint:circles'], { cwd: project })).rejects.toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/a\.ts.* -> .*b\.ts|b\.ts.* -> .*a\.ts/),
  });
});
