/** Flags that several commands share. */
import { InvalidArgumentError, type Command } from 'commander';

export function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${lowest} to ${highest}.`);
  };
}

export interface IngestFlags {
  lake?: string;
  jobs?: number;
  position?: string[];
  force?: boolean;
  shard?: string;
}

export function addJobsFlag(command: Command): Command {
  return command.option('--jobs <count>', 'worker threads (default: one for each core)', wholeNumber(1, 1024));
}

export function addIngestFlags(command: Command): Command {
  return addJobsFlag(command)
    .option(
      '--position <place>',
      'where a station is: [STATION=]X,Y,Z in metres, or [STATION=]LATITUDE,LONGITUDE,HEIGHT',
      (value, before: string[] = []) => [...before, value],
    )
    .option('--force', 'read files again even if their size and time are unchanged');
}

export interface LogFlags {
  date?: string;
  station?: string;
}

export function addLogFlags(command: Command): Command {
  return command
    .option('--date <day>', 'the day on which an RTCM or GREIS log starts, if it does not give its week')
    .option('--station <code>', 'the station of an RTCM or GREIS log (default: from the name of its file)');
}

export interface ServeFlags {
  lake?: string;
  port?: number;
  host?: string;
  open?: boolean;
}

export function addServeFlags(command: Command): Command {
  return command
    .option('--port <number>', 'port to listen on (default: 8420, or any free one)', wholeNumber(0, 65_535))
    .option('--host <address>', 'address to listen on (default: 127.0.0.1, this machine only)')
    .option('--no-open', 'do not open a browser');
}
