/** The list of commands in `slipscope --help`. The build takes it from the command tree, which is slow to load. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { createRoot } from './root.js';

export type Outline = { name: string; term: string; description: string; group: string }[];

const OUTLINE_FILE = join(PACKAGE_ROOT, 'dist', 'cli', 'outline.json');

export function outlineOf(program: Command): Outline {
  const help = program.createHelp();
  const visible = help.visibleCommands(program).filter((command) => program.commands.includes(command));
  return visible.map((command) => ({
    name: command.name(),
    term: help.subcommandTerm(command),
    description: help.subcommandDescription(command),
    group: command.helpGroup(),
  }));
}

export function writeOutline(program: Command): void {
  writeFileSync(OUTLINE_FILE, JSON.stringify(outlineOf(program)));
}

export function readOutline(): Outline {
  return JSON.parse(readFileSync(OUTLINE_FILE, 'utf8')) as Outline;
}

/** A program that prints the same help as the whole tree, and can do nothing else. */
export function outlinedProgram(outline: Outline): Command {
  const program = createRoot();
  const help = program.createHelp();
  const subcommandTerm = (command: Command): string =>
    outline.find(({ name }) => name === command.name())?.term ?? help.subcommandTerm(command);
  for (const { name, description, group } of outline) program.command(name).description(description).helpGroup(group);
  return program.configureHelp({ ...program.configureHelp(), subcommandTerm });
}
