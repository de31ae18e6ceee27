/** The command tree. Each command's work is imported only when it runs. */
import type { Command } from 'commander';
import { addAnalysisCommands } from './analyses.js';
import { addClusterCommand } from './cluster/command.js';
import { addDataCommands } from './data.js';
import { addFetchCommand } from './fetch.js';
import { addMonitorCommand } from './monitor.js';
import { addPlotCommand } from './plot.js';
import { addPrepareCommand } from './prepare.js';
import { addPublishCommand } from './publish.js';
import { createRoot } from './root.js';
import { addMainCommands } from './run.js';
import { addStudyCommand } from './study.js';

export async function createProgram(): Promise<Command> {
  const program = createRoot();
  addMainCommands(program.commandsGroup('Start here:'));
  addStudyCommand(program);
  addDataCommands(program.commandsGroup('Data:'));
  addFetchCommand(program);
  addPrepareCommand(program);
  addClusterCommand(program);
  addMonitorCommand(program);
  await addAnalysisCommands(program.commandsGroup('Analyses:'));
  addPublishCommand(program.commandsGroup('Sharing:'));
  addPlotCommand(program);
  return program;
}
