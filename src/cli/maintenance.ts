/** `verify` and `remove`. */
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { groupBy } from '../base/collections.js';
import { UsageError } from '../base/errors.js';
import { expandPattern } from '../ingest/pipeline/patterns.js';
import type { InputAgain } from '../lake/inventory.js';
import { remove, type RemoveOptions, type RemoveReport } from '../lake/removal/remove.js';
import type { Remedy } from '../lake/verify/findings.js';
import type { VerifyOptions, VerifyReport } from '../lake/verify/verify.js';
import { verify } from '../analytics/holdings/verify.js';
import { addJobsFlag } from './flags.js';
import { counted, EXIT, printable, showProgress, tell } from './terminal.js';

const print = (line: string): void => void process.stdout.write(`${printable(line)}\n`);

function printInputs(lead: string, inputs: InputAgain[]): void {
  if (inputs.length > 0) print(lead);
  for (const { file, flags } of inputs) print(`  ${file}${flags.length > 0 ? ` (with ${flags.join(' ')})` : ''}`);
}

const DONE: Record<Remedy, string> = {
  rebuild: 'rebuilt',
  restore: 'restored',
  delete: 'deleted',
  'ingest again': 'taken out',
};

function printTally({ sound, late, rewritten, unchecked, parsed, damaged, repaired }: VerifyReport): void {
  const lines = [
    [sound, 'as written, by checksum'],
    [late, 'unchanged since a repair took the checksum; earlier changes would not show'],
    [rewritten, 'rewritten by another program, with the same values'],
    [unchecked, 'readable, but stored with no checksum: a changed value would not show'],
    [parsed, 'of bookkeeping that is only checked to be JSON'],
  ] as const;
  for (const [count, text] of lines) if (count > 0) print(`${counted(count, 'file')} ${text}`);
  print(damaged.length > 0 ? `${counted(damaged.length, 'file')} damaged` : 'No damage found');
  if (unchecked === 0) return;
  print(repaired ? 'Checksums are kept from now on.' : '`slipscope verify --repair` takes the missing checksums.');
}

async function runVerify({ lake, jobs, repair }: VerifyOptions): Promise<void> {
  const report = await verify({ lake, jobs, repair, onProgress: showProgress() });
  const { damaged, ingestAgain } = report;
  for (const { file, problem, remedy } of damaged)
    print(`damaged: ${file}: ${problem}${repair ? `; ${DONE[remedy]}` : ''}`);
  printTally(report);
  if (!repair && damaged.length > 0) print('Run `slipscope verify --repair`.');
  printInputs(repair ? 'Ingest these again:' : 'Then ingest these again:', ingestAgain);
  if ((repair ? ingestAgain : damaged).length > 0) process.exitCode = EXIT.failed;
}

const MAX_LISTED_DAYS = 5;

function printPlan({ stationDays, products }: RemoveReport): void {
  for (const [, own] of groupBy(stationDays, ({ station, whole }) => `${station} ${whole}`)) {
    const [{ station, whole }, days] = [own[0], own.map(({ day }) => day).sort()];
    const span =
      days.length > MAX_LISTED_DAYS ? `${days.length} days from ${days[0]} to ${days.at(-1)}` : days.join(', ');
    print(`${station}: ${span}${whole ? '' : " (other files' rows stay)"}`);
  }
  for (const name of products) print(`${name}: all its rows`);
}

/** Reads a terminal or a pipe. With neither, nobody could have agreed. */
async function ask(question: string): Promise<boolean> {
  process.stderr.write(`${printable(question)} [y/N] `);
  for await (const line of createInterface({ input: process.stdin })) {
    process.stdin.destroy();
    return /^y(es)?$/i.test(line.trim());
  }
  tell('');
  throw new UsageError('Nothing was removed: there was no answer. Pass --yes to remove without a question.');
}

async function runRemove(flags: RemoveOptions & { yes?: boolean }): Promise<void> {
  const sizeOf = ({ stationDays, products }: RemoveReport): string =>
    counted(stationDays.length, 'station-day') +
    (products.length > 0 ? ` and ${counted(products.length, 'product')}` : '');
  const confirm = (plan: RemoveReport): Promise<boolean> | boolean => {
    printPlan(plan);
    return flags.yes ?? ask(`Remove this (${sizeOf(plan)}) from ${plan.lake}?`);
  };
  const report = await remove({ ...flags, confirm, onProgress: showProgress() });
  if (flags.dryRun) printPlan(report);
  if (!report.removed) return tell(flags.dryRun ? `Would remove ${sizeOf(report)}.` : 'Nothing was removed.');
  printInputs('These had rows that lost to the removed ones. Ingest them again:', report.ingestAgain);
  for (const note of report.notes) tell(`note: ${note}`);
  tell(`Removed ${sizeOf(report)}. Lake: ${report.lake}`);
}

export function addMaintenanceCommands(program: Command): void {
  const collect = (value: string, before: string[] = []): string[] => [...before, value];
  addJobsFlag(program.command('verify'))
    .description('Check every stored file against its checksum')
    .option('--repair', 'rebuild what can be derived, and name the inputs to ingest again')
    .action((_, command: Command) => runVerify(command.optsWithGlobals()));

  addJobsFlag(program.command('remove'))
    .description('Remove stations, days, or all that an input file gave')
    .argument('[files...]', 'files, folders or archives as they were ingested; the files themselves are not touched')
    .option('--file <path>', 'the same as the argument', collect)
    .option('--station <names>', 'comma list, as `status` names them', collect)
    .option('--day <days>', 'comma list', collect)
    .option('--from <day>', 'the first day')
    .option('--to <day>', 'the day after the last')
    .option('--dry-run', 'only say what would go')
    .option('-y, --yes', 'do not ask first')
    .action((files: string[], { file = [] }: { file?: string[] }, command: Command) =>
      runRemove({ ...command.optsWithGlobals(), files: [...files, ...file].flatMap(expandPattern) }),
    );
}
