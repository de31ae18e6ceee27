/** The command with its own flags, before any subcommand is added. */
import { Command } from 'commander';
import { VERSION } from '../base/package-root.js';

export function createRoot(): Command {
  return new Command('slipscope')
    .description('What storms and flares did to GNSS signals: from RINEX archives to slip densities and dashboards.')
    .version(VERSION)
    .option('--lake <folder>', 'the lake (default: $SLIPSCOPE_LAKE, or ./lake)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help for usage)')
    .exitOverride();
}
