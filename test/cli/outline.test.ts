import { expect, it } from 'vitest';
import { programFor } from '../../src/cli/choose.js';
import { outlinedProgram, outlineOf } from '../../src/cli/outline.js';
import { createProgram } from '../../src/cli/program.js';

it('prints the same help from the outline as from the whole command tree', async () => {
  const program = await createProgram();
  expect(outlinedProgram(outlineOf(program)).helpInformation()).toBe(program.helpInformation());
});

it.each([[['ingest', 'slips']], [['--lake', 'slips', 'ingest', '.']]])('loads no analysis for %j', async (args) => {
  const names = (await programFor(args)).commands.map((command) => command.name());
  expect(names).toContain('ingest');
  expect(names).not.toContain('slips');
});

it('does not take a lake named ingest for the command', async () => {
  const { commands } = await programFor(['--lake', 'ingest', 'slips']);
  expect(commands.map((command) => command.name())).toContain('slips');
});
