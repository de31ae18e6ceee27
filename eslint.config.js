import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const noDuckDb = { regex: '^@duckdb/', message: 'SQL runs in lake and analytics only.' };
const noFiles = { regex: '^(node:)?(fs|child_process)(/|$)', message: 'This folder is pure.' };
const noDisplay = { regex: '^(@hono|hono|vega[^/]*|commander|cli-progress)(/|$)', message: 'Return rows.' };
const folders = (...names) => ({ regex: `^(\\.\\./)+(${names.join('|')})/` });

/** A folder imports only from those above it here, and never what its list names. */
const LAYERS = {
  base: [noDuckDb, noDisplay],
  gnss: [noDuckDb, noFiles, noDisplay],
  lake: [noDisplay],
  ingest: [noDuckDb, noDisplay],
  simulator: [noDuckDb, noDisplay],
  analytics: [noDisplay, { ...folders('ingest', 'simulator'), message: 'Analyses know only the lake.' }],
  monitor: [noDuckDb, noDisplay],
  dashboards: [
    noDuckDb,
    { ...folders('lake', 'ingest', 'analytics', 'monitor'), allowTypeImports: true, message: 'Import types only.' },
  ],
  api: [noDuckDb],
  cli: [noDuckDb],
};

/** `no-restricted-imports` sees neither `import()` nor a type written as `import('…').Name`. */
function restrictImportCalls({ regex, message, allowTypeImports }) {
  const nodes = allowTypeImports ? 'ImportExpression' : ':matches(ImportExpression, TSImportType)';
  return { selector: `${nodes}[source.value=/${regex.replaceAll('/', '\\x2F')}/]`, message };
}

const computedImport = {
  selector: 'ImportExpression[source.type!="Literal"]',
  message: 'Name the module in plain quotes, so that its layer can be checked.',
};

function restrictImports(folder, extra = []) {
  const [names, layer] = [Object.keys(LAYERS), folder.split('/')[0]];
  const later = names.slice(names.indexOf(layer) + 1);
  const order = later.length > 0 ? [{ ...folders(...later), message: `The order is ${names.join(' < ')}.` }] : [];
  const patterns = [...order, ...LAYERS[layer], ...extra];
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', computedImport, ...patterns.map(restrictImportCalls)],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'lake', 'demo-lake'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
    },
  },
  Object.keys(LAYERS).map((layer) => restrictImports(layer)),
  restrictImports('ingest/formats', [noFiles]),
);
