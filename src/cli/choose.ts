/** Loads as little of the command tree as the arguments need: the analyses bring zod and a hundred modules. */
import type { Command } from 'commander';
import { outlinedProgram, readOutline } from './outline.js';
import { createRoot } from './root.js';

export async function programFor(args: string[]): Promise<Command> {
  const { operands, unknown } = createRoot().parseOptions(args);
  const wantsHelp = operands.length === 0 && unknown.every((flag) => flag === '--help' || flag === '-h');
  if (wantsHelp) return outlinedProgram(readOutline());
  if (operands[0] !== 'ingest') return (await import('./program.js')).createProgram();
  (await import('./compiler.js')).spareTheCompiler();
  const program = createRoot();
  (await import('./data.js')).addDataCommands(program);
  return program;
}
