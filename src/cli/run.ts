/** `run`, `demo` and `serve`: the commands that end in a dashboard. */
import type { Command } from 'commander';
import { messageOf } from '../base/errors.js';
import { ingestDemo } from '../simulator/ingest-demo.js';
import { storeDefaultTec } from '../analytics/tec/tec.js';
import type { View } from '../dashboards/view.js';
import { serve } from '../api/server.js';
import { openBrowser } from './browser.js';
import { runIngest } from './data.js';
import {
  addIngestFlags,
  addJobsFlag,
  addLogFlags,
  addServeFlags,
  wholeNumber,
  type IngestFlags,
  type ServeFlags,
} from './flags.js';
import { tellNotes } from './output.js';
import { prepareIfLarge } from './prepare.js';
import { tellReport } from './report.js';
import { showProgress, tell } from './terminal.js';

/** Serves until Ctrl-C, opening on the view's day if it has one. */
export async function runServer({ lake, port, host, open }: ServeFlags, view: Partial<View> = {}): Promise<void> {
  if (lake && view.day) await prepareIfLarge(lake, view.day, view.control);
  const server = await serve({ lake, port, host });
  const url = view.day ? `${server.url}/?${new URLSearchParams(view).toString()}` : `${server.url}/`;
  process.stdout.write(`Dashboards: ${url}\n`);
  tell('Press Ctrl-C to stop.');
  if (open) openBrowser(url);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
}

export type MainFlags = ServeFlags & { serve: boolean };

export function addMainFlags(command: Command): Command {
  return addServeFlags(command).option('--no-serve', 'stop once the lake is ready');
}

/** The dashboards' other pages do not need TEC, so a failure here is only told. */
export async function storeTec(lake: string, days: string[], jobs?: number): Promise<void> {
  try {
    tellNotes(await storeDefaultTec({ lake, jobs, onProgress: showProgress() }, days));
  } catch (error) {
    tell(`warning: TEC could not be estimated: ${messageOf(error)}`);
  }
}

async function runAll(paths: string[], flags: IngestFlags & MainFlags): Promise<void> {
  const { lake, days, refused } = await runIngest(paths, flags);
  if (days.length === 0 && refused.length > 0)
    return tell('No observations could be read, so there is nothing to show.');
  if (days.length > 0) await storeTec(lake, days, flags.jobs);
  if (flags.serve) await runServer({ ...flags, lake }, { day: days[0] });
}

async function runDemo(flags: MainFlags & { seed?: number; stations?: number; jobs?: number }): Promise<void> {
  tell('SIMULATED DATA: a made-up network on a quiet day, a day with a flare and radio burst, and a storm day.');
  const report = await ingestDemo({ ...flags, onProgress: showProgress() });
  tellReport(report);
  // The pages compute the TEC they need, so the demo opens sooner without.
  if (flags.serve) await runServer({ ...flags, lake: report.lake }, { day: report.days[1] });
  else await storeTec(report.lake, report.days, flags.jobs);
}

export function addMainCommands(program: Command): void {
  addMainFlags(addLogFlags(addIngestFlags(program.command('run'))))
    .description('Ingest files, estimate TEC and open the dashboards')
    .argument('<paths...>', 'files, folders and archives')
    .action((paths: string[], _, command: Command) => runAll(paths, command.optsWithGlobals()));

  addMainFlags(addJobsFlag(program.command('demo')))
    .description('The same on a simulated network (its lake defaults to ./demo-lake)')
    .option('--seed <number>', 'seed of the simulation', wholeNumber(0, 2 ** 32))
    .option('--stations <count>', 'size of the network (default: 12)', wholeNumber(1, 1000))
    .action((_, command: Command) => runDemo(command.optsWithGlobals()));

  addServeFlags(program.command('serve'))
    .description('Serve the dashboards and the API for an existing lake')
    .action((_, command: Command) => runServer(command.optsWithGlobals()));
}
