/** A command for each declared analysis. */
import { Option, type Command } from 'commander';
import { ANALYSES } from '../analytics/catalogue.js';
import { flagName, runAnalysis, type Analysis } from '../analytics/engine/analysis.js';
import { helpOf } from '../analytics/engine/parameters.js';
import { addOutputFlags, chooseFormat, tellNotes, writeTable, type OutputFlags } from './output.js';
import { showProgress } from './terminal.js';

function optionOf(name: string, schema: Analysis['parameters']['shape'][string]): Option {
  const { description, placeholder, fallback, list } = helpOf(schema);
  const flags = `--${flagName(name)}${placeholder ? ` <${placeholder}>` : ''}`;
  const option = new Option(flags, fallback ? `${description} (default: ${fallback})` : description);
  return list ? option.argParser((value, before?: string[]) => [...(before ?? []), value]) : option;
}

function columnHelp({ columns }: Analysis): string {
  const lines = Object.entries(columns)
    .filter(([name]) => !name.startsWith('control_'))
    .map(([name, { description, unit }]) => `  ${name.padEnd(24)} ${description}${unit ? ` [${unit}]` : ''}`);
  return `\nColumns:\n${lines.join('\n')}`;
}

const GROUPS: Record<string, string> = { correct: 'Corrections for radio systems: delay, faraday, spectrum, hf' };

/** `correct/delay` is the command `correct delay`. */
function newCommand(program: Command, name: string): Command {
  const [group, own] = name.split('/') as [string, string?];
  if (!own) return program.command(name);
  const parent = program.commands.find((each) => each.name() === group);
  return (parent ?? program.command(group).description(GROUPS[group])).command(own);
}

function addCommand(program: Command, analysis: Analysis): void {
  const { name, summary, parameters, argument } = analysis;
  const command = newCommand(program, name).description(summary).addHelpText('after', columnHelp(analysis));
  for (const [parameter, schema] of Object.entries(parameters.shape)) {
    if (parameter === argument) command.argument(`[${argument}]`, helpOf(schema).description);
    else command.addOption(optionOf(parameter, schema));
  }
  addOutputFlags(command).action(async () => {
    const { lake, format, out, ...given } = command.optsWithGlobals<OutputFlags & { lake?: string }>();
    chooseFormat({ format, out });
    const input = argument ? { ...given, [argument]: command.args[0] } : given;
    const { columns, rows, notes } = await runAnalysis(analysis, input, { lake, onProgress: showProgress() });
    await writeTable({ columns, rows: rows as Record<string, null>[] }, { format, out });
    tellNotes(notes);
  });
}

export function addAnalysisCommands(program: Command): void {
  for (const analysis of ANALYSES) addCommand(program, analysis);
}
