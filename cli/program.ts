/** The command tree. Each command's work is imported only when it runs. */
import { Command } from 'commander';
import { VERSION } from '../ingest/package-root.js';
import { addAnalysisCommands } from './analyses.js';
import { addDataCommands } from './data.js';
import { addPlotCommand } from './plot.js';
import { addPublishCommand } from './publish.js';
import { addMainCommands } from './run.js';

export async function createProgram(): Promise<Command> {
  const program = new Command('slipscope')
    .description('What storms and flares did to GNSS signals: from RINEX archives to slip densities and dashboards.')
    .version(VERSION)
    .option('--lake <folder>', 'the lake (default: $SLIPSCOPE_LAKE, or ./lake)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  addMainCommands(program.commandsGroup('Start here:'));
  addDataCommands(program.commandsGroup('Data:'));
  await addAnalysisCommands(program.commandsGroup('Analyses:'));
  addPublishCommand(program.commandsGroup('Sharing:'));
  addPlotCommand(program);
  return program;
}
