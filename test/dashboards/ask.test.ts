import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { askOf, memoize } from '../../src/dashboards/ask.js';

test('a wrong analysis, flag or column does not compile, and a right one does', () => {
  const path = fileURLToPath(new URL('ask.types.ts', import.meta.url));
  const options = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, types: ['node'] };
  const program = ts.createProgram([path], options);
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});

test('a blank flag is not sent', async () => {
  const sent = await askOf(async (request) => request)('slips', { day: '2020-01-01', station: '', to: undefined });
  expect(sent).toStrictEqual({ analysis: 'slips', flags: { day: '2020-01-01' } });
});

test('the least recently used result is dropped, and a failure is not kept', async () => {
  let loaded = '';
  const load = memoize(
    async (name) => {
      loaded += name;
      if (name === 'x') throw new Error('refused');
    },
    String,
    2,
  );
  for (const name of 'abacabxx') await load(name).catch(() => {});
  expect(loaded).toBe('abcbxx');
});
