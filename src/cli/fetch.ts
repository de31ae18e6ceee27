/** `fetch`: from the public archives to the cache, and on into the lake. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { UsageError } from '../base/errors.js';
import { Lake } from '../lake/lake.js';
import { checkArchives } from '../ingest/archives/check.js';
import { DRY_RUN_NOTE, planAddresses } from '../ingest/archives/dry-run.js';
import { Fetcher, type FetchOptions, type FetchReport } from '../ingest/archives/fetcher.js';
import { GROUPS, type Group } from '../ingest/archives/products.js';
import { parseDays, parseGroups, parseStations, type StationChoice } from '../ingest/archives/request.js';
import { runIngest } from './data.js';
import { addJobsFlag, type IngestFlags } from './flags.js';
import { tellNotes, writeOut } from './output.js';
import { counted, EXIT, printable, showProgress, tell } from './terminal.js';

export type FetchFlags = FetchOptions & IngestFlags & { dryRun?: boolean };

const MAX_LINES = 30;
const MAX_NAMES = 30;

const commaList = (text: string, before: string[] = []): string[] => [
  ...before,
  ...text.split(',').map((s) => s.trim()),
];
const lowerList = (text: string, before?: string[]): string[] => commaList(text.toLowerCase(), before);

function countOrAll(text: string): number | 'all' {
  if (text.toLowerCase() === 'all') return 'all';
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number from 1, or 'all'.");
}

export function addArchiveFlags(command: Command): Command {
  return addJobsFlag(command)
    .option('--station <names>', 'these stations, such as BRUX,ALIC00AUS', commaList)
    .option(
      '--stations <count>',
      "this many, spread over the globe, or 'all' (default: 20, or all of a region)",
      countOrAll,
    )
    .option('--region <name>', 'such as europe, arctic or south-america, or SOUTH,NORTH,WEST,EAST in degrees')
    .option(
      '--archive <names>',
      'observations from these only: bkg, cddis, cddis-ftps, ign, euref, sopac, noaa, ga',
      lowerList,
    )
    .option('--cache <folder>', 'where downloads are kept (default: $SLIPSCOPE_CACHE, or ~/.cache/slipscope)')
    .option(
      '--config <file>',
      'mirrors and addresses (default: $SLIPSCOPE_CONFIG, or ~/.config/slipscope/archives.json)',
    )
    .option('--dry-run', 'print the addresses that would be asked, with no network');
}

export async function withFetcher<T>(flags: FetchFlags, use: (fetcher: Fetcher) => Promise<T>): Promise<T> {
  const fetcher = new Fetcher({ ...flags, onProgress: showProgress(), onNote: (note) => tellNotes([note]) });
  try {
    return await use(fetcher);
  } finally {
    await fetcher.client.close();
  }
}

export async function printPlan(
  fetcher: Fetcher,
  days: number[],
  groups: Group[],
  choice: StationChoice,
): Promise<void> {
  await writeOut(
    planAddresses(fetcher, days, groups, choice).map((address) => `${address}\n`),
    undefined,
  );
  tellNotes([DRY_RUN_NOTE]);
}

/** Sets the exit code if something needed is missing. */
export function tellFetched({ cache, files, stations, downloaded, missing, warnings }: FetchReport): void {
  for (const [label, lines] of Object.entries({ warning: warnings, missing })) {
    for (const line of lines.slice(0, MAX_LINES)) tell(`${label}: ${line}`);
    if (lines.length > MAX_LINES) tell(`${label}: and ${lines.length - MAX_LINES} more`);
  }
  if (missing.length > 0) {
    tell('`slipscope fetch --check` tests each archive, and --dry-run prints the addresses.');
    process.exitCode = EXIT.failed;
  }
  const names = stations.slice(0, MAX_NAMES).join(' ') + (stations.length > MAX_NAMES ? ' …' : '');
  if (stations.length > 0) tell(`${counted(stations.length, 'station')}: ${names}`);
  const fresh = `${counted(downloaded.files, 'file')} downloaded (${(downloaded.bytes / 1e6).toFixed(1)} MB)`;
  tell(`${fresh}, ${Math.max(0, files.length - downloaded.files)} already there. Cache: ${cache}`);
}

async function runCheck({ client }: Fetcher, day?: number): Promise<void> {
  const checks = await checkArchives(client, day);
  const width = Math.max(...checks.map(({ archive, product }) => archive.length + product.length + 1));
  const lines = checks.map(({ result, archive, product, address, detail }) =>
    printable(`${result.padEnd(7)}  ${`${archive} ${product}`.padEnd(width)}  ${address} (${detail})\n`),
  );
  await writeOut(lines, undefined);
  client.throwIfOffline();
  const broken = client.archives.filter(({ name }) => {
    const results = checks.filter(({ archive }) => archive === name).map(({ result }) => result);
    return results.includes('failed') || (results.length > 0 && !results.includes('ok'));
  });
  if (broken.length === 0) return tell('Every archive that was asked works.');
  tell(`Not working: ${broken.map(({ name }) => name).join(', ')}. A moved address is mended with --config.`);
  process.exitCode = EXIT.failed;
}

async function runFetch(flags: FetchFlags & { check?: boolean; ingest: boolean }): Promise<void> {
  if (flags.check) return withFetcher(flags, (fetcher) => runCheck(fetcher, flags.day && parseDays(flags)[0]));
  const request = [parseDays(flags), parseGroups(flags.what), parseStations(flags)] as const;
  if (flags.dryRun) return withFetcher(flags, (fetcher) => printPlan(fetcher, ...request));
  const report = await withFetcher(flags, async (fetcher) => {
    if (flags.ingest) openRealLake(flags.lake);
    return fetcher.fetch(...request);
  });
  tellFetched(report);
  if (!flags.ingest)
    await writeOut(
      report.files.map((path) => `${path}\n`),
      undefined,
    );
  else if (report.files.length > 0) await runIngest(report.files, { lake: flags.lake, jobs: flags.jobs });
}

/** Before any download, so that a wrong --lake costs no time. */
export function openRealLake(path?: string): string {
  const { root, simulated } = Lake.create(path);
  if (simulated) throw new UsageError(`The lake at ${root} holds simulated data; use another --lake.`);
  return root;
}

export function addFetchCommand(program: Command): void {
  const command = program
    .command('fetch')
    .description('Download days from the public archives, and ingest them')
    .option('--day <days>', 'such as 2015-03-17 or 2015-076', commaList)
    .option('--from <day>', 'the first day of a range')
    .option('--to <day>', 'the day after its last')
    .option('--what <kinds>', `any of ${GROUPS.join(', ')} (default: all)`, lowerList);
  addArchiveFlags(command)
    .option('--shard <i/n>', 'only share i of n of the stations, with i from 1')
    .option('--no-ingest', 'stop at the cache, and print the paths of the files')
    .addOption(new Option('--check', 'test each archive, and download nothing').conflicts('dryRun'))
    .action(() => runFetch(command.optsWithGlobals()));
}
