import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const LAYERS = ['gnss', 'ingest', 'analytics', 'dashboards', 'api', 'cli'];

const noDuckDb = { group: ['@duckdb/*'], message: 'SQL runs in ingest/lake and analytics only.' };
const noSystem = { group: ['node:fs', 'node:fs/*', 'node:child_process'], message: 'This folder is pure.' };
const FORBIDDEN = {
  gnss: [noDuckDb, noSystem],
  ingest: [],
  analytics: [{ group: ['hono', '@hono/*', 'vega*', 'commander', 'cli-progress'], message: 'Analyses return rows.' }],
  dashboards: [
    noDuckDb,
    { group: ['**/analytics/**', '**/ingest/**'], allowTypeImports: true, message: 'Import types only.' },
  ],
  api: [noDuckDb],
  cli: [noDuckDb],
};

function restrictImports(files, layer, extra = []) {
  const below = LAYERS.slice(LAYERS.indexOf(layer) + 1).map((name) => `**/${name}/**`);
  const upward = below.length > 0 ? [{ group: below, message: `Imports point upward: ${LAYERS.join(' < ')}.` }] : [];
  const patterns = [...upward, ...FORBIDDEN[layer], ...extra];
  return { files: [files], rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'lake', 'demo-lake'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['index.ts', ...LAYERS.map((layer) => `${layer}/**/*.ts`)],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
    },
  },
  LAYERS.map((layer) => restrictImports(`${layer}/**/*.ts`, layer)),
  restrictImports('ingest/formats/**/*.ts', 'ingest', [noDuckDb, noSystem]),
);
