/** The command tree. */
import { Command } from 'commander';
import { VERSION } from '../base/package-root.js';
import { addAnalysisCommands } from './analyses.js';
import { addClusterCommand } from './cluster/command.js';
import { addDataCommands } from './data.js';
import { addFetchCommand } from './fetch.js';
import { addMaintenanceCommands } from './maintenance.js';
import { addMonitorCommand } from './monitor.js';
import { addPlotCommand } from './plot.js';
import { addPrepareCommand } from './prepare.js';
import { addPublishCommand } from './publish.js';
import { addMainCommands } from './run.js';
import { addStudyCommand } from './study.js';

export function createProgram(): Command {
  const program = new Command('slipscope')
    .description('What storms and flares did to GNSS signals: from RINEX archives to slip densities and dashboards.')
    .version(VERSION)
    .option('--lake <folder>', 'the lake (default: $SLIPSCOPE_LAKE, or ./lake)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
  addMainCommands(program.commandsGroup('Start here:'));
  addStudyCommand(program);
  addDataCommands(program.commandsGroup('Data:'));
  addMaintenanceCommands(program);
  addFetchCommand(program);
  addPrepareCommand(program);
  addClusterCommand(program);
  addMonitorCommand(program);
  addAnalysisCommands(program.commandsGroup('Analyses:'));
  addPublishCommand(program.commandsGroup('Sharing:'));
  addPlotCommand(program);
  return program;
}
