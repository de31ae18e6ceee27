/** `monitor`, and the merging of what a killed one left behind. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { formatTime, parseDurationS } from '../gnss/time.js';
import { hasCode } from '../lake/files.js';
import type { Row } from '../analytics/engine/results/table.js';
import { describeAlert } from '../monitor/alerts.js';
import { mergeLeftovers } from '../monitor/journal/recover.js';
import { monitor } from '../monitor/monitor.js';
import { serve, type RunningServer } from '../api/server.js';
import { openBrowser } from './browser.js';
import { addServeFlags, type LogFlags, type ServeFlags } from './flags.js';
import { tellNotes } from './output.js';
import { EXIT, tell } from './terminal.js';

interface MonitorFlags extends ServeFlags, LogFlags {
  serve: boolean;
  format: 'table' | 'csv' | 'json';
  position?: string[];
  speed?: number;
  from?: string;
  to?: string;
  mergeEvery?: number;
}

/** The columns that fit a terminal, with their decimals. */
const TABLE: Record<string, number | undefined> = {
  ...{ station: undefined, time: undefined, vtec: 1, vtec_sigma: 1, dt_tecu_per_h: 1, quality: undefined },
  ...{ tracked: 0, slips_l1: 0, slips_l2: 0, snr_l1: 1, roti: 2 },
};
const WIDTHS: Record<string, number> = { time: 19, quality: 10 };

function tableLine(cell: (name: string) => string): string {
  return Object.keys(TABLE)
    .map((name) => cell(name).padStart(WIDTHS[name] ?? Math.max(5, name.length)))
    .join('  ');
}

/** Rows come one at a time for days, so JSON is one object a line. No value needs quoting in CSV. */
function rowPrinter(format: MonitorFlags['format']): (row: Row) => void {
  let hasHead = format === 'json';
  return (row) => {
    const shown = (name: string): string => {
      const value = row[name];
      return typeof value === 'number' ? value.toFixed(TABLE[name]) : String(value ?? '–');
    };
    const head = format === 'csv' ? Object.keys(row).join() : tableLine((name) => name);
    const line =
      format === 'json' ? JSON.stringify(row) : format === 'csv' ? Object.values(row).join() : tableLine(shown);
    process.stdout.write(hasHead ? `${line}\n` : `${head}\n${line}\n`);
    hasHead = true;
  };
}

async function startServer(lake: string, { port, host, open, format }: MonitorFlags): Promise<RunningServer> {
  const server = await serve({ lake, port, host });
  const url = `${server.url}/?page=live`;
  (format === 'table' ? process.stdout : process.stderr).write(`Dashboards: ${url}\n`);
  if (open) openBrowser(url);
  return server;
}

/** Rows and warnings may be going to files on the disk that is full. Only a closed pipe stops the monitor. */
function outliveOutput(stopper: AbortController): void {
  process.stderr.on('error', () => {});
  process.stdout.removeAllListeners('error').on('error', (error: Error) => {
    if (hasCode(error, 'EPIPE')) return stopper.abort();
    if (!process.exitCode) tell(`warning: rows are lost while standard output cannot be written (${error.message})`);
    process.exitCode = EXIT.failed;
  });
}

async function runMonitor(sources: string[], flags: MonitorFlags): Promise<void> {
  const stopper = new AbortController();
  const stopped = new Promise((resolve) => stopper.signal.addEventListener('abort', resolve));
  // A second signal ends the process at once, and the journal keeps the data.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopper.abort());
  outliveOutput(stopper);
  let server: RunningServer | undefined;
  try {
    await monitor(sources, {
      ...flags,
      positions: flags.position,
      mergeEveryS: flags.mergeEvery,
      signal: stopper.signal,
      onReady: async (lake) => (server = flags.serve ? await startServer(lake, flags) : undefined),
      onMinute: rowPrinter(flags.format),
      onAlert: (station, alert) => tell(`ALERT ${station} ${formatTime(alert.startGpsS)}: ${describeAlert(alert)}`),
      onNote: tell,
    });
    if (!server || stopper.signal.aborted) return tell('All that came is in the lake.');
    tell('The sources have ended, and all that came is in the lake. Press Ctrl-C to stop serving.');
    await stopped;
  } finally {
    await server?.close();
  }
}

function parseSpeed(text: string): number {
  const speed = text === 'max' ? Infinity : Number(text.replace(/x$/, ''));
  if (speed > 0) return speed;
  throw new InvalidArgumentError('Expected a number above 0, or max.');
}

function parseInterval(text: string): number {
  if (parseDurationS(text) >= 1) return parseDurationS(text);
  throw new InvalidArgumentError('Expected a duration of at least a second, such as 30s or 10m.');
}

const SOURCES_HELP = `
Sources (RTCM 3 or JAVAD GREIS, known by content; ABCD=SOURCE names the station):
  tcp://HOST:PORT
  ntrip://[USER:PASSWORD@]HOST[:PORT]/MOUNTPOINT[?version=1]   ntrips:// for TLS
  serial:///dev/ttyUSB0[?baud=115200]
  -                      standard input
  FILE or FOLDER         logs and RINEX are replayed; orbits are ingested first

SLIPSCOPE_NTRIP_LOGIN=USER:PASSWORD keeps a login off the command line.`;

export function addMonitorCommand(program: Command): void {
  program.hook('preAction', async (_, command) => {
    if (['monitor', 'inspect'].includes(command.name())) return;
    tellNotes((await mergeLeftovers(program.opts<ServeFlags>().lake)).map(({ text }) => text));
  });
  const command = program
    .command('monitor')
    .description('Follow receivers live: TEC each minute, tracking health and alerts')
    .argument('<sources...>', 'streams, devices or files to replay')
    .option('--station <code>', 'the station (default: from the mountpoint, header or file name, or LIVE)')
    .option('--date <day>', 'the day on which the data starts, if it is not of today and does not give its week')
    .option(
      '--position <place>',
      '[STATION=]X,Y,Z in metres, or [STATION=]LATITUDE,LONGITUDE,HEIGHT',
      (value, before: string[] = []) => [...before, value],
    )
    .option('--speed <factor>', 'of a replay: 1 is real time, max does not wait (default: 60)', parseSpeed)
    .option('--from <time>', 'start of a replay, in GPS time')
    .option('--to <time>', 'end of a replay')
    .option(
      '--merge-every <duration>',
      'how often other analyses get new data (default: 5s, growing to 10m)',
      parseInterval,
    )
    .addOption(
      new Option('--format <format>', 'of the rows; json is one object a line')
        .choices(['table', 'csv', 'json'])
        .default('table'),
    );
  addServeFlags(command)
    .option('--no-serve', 'do not serve the dashboards')
    .addHelpText('after', SOURCES_HELP)
    .action((sources: string[]) => runMonitor(sources, command.optsWithGlobals()));
}
