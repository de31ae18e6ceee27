/** `--format` and `--out`. */
import { createWriteStream, existsSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Option, type Command } from 'commander';
import { UsageError } from '../base/errors.js';
import { arrowBytes, csvLines, jsonLines, parquetBytes } from '../analytics/engine/results/encode.js';
import type { Table } from '../analytics/engine/results/table.js';
import { tell } from './terminal.js';
import { textLines } from './text-table.js';

const FORMATS = ['table', 'csv', 'json', 'parquet', 'arrow'] as const;
type Format = (typeof FORMATS)[number];

export interface OutputFlags {
  format?: Format;
  out?: string;
}

export function addOutputFlags(command: Command): Command {
  return command
    .addOption(new Option('--format <format>', "output format (default: by --out's ending, or table)").choices(FORMATS))
    .option('--out <file>', 'write to this file instead of standard output');
}

/** Call before the work, so that a wrong flag costs no time. */
export function chooseFormat({ format, out }: OutputFlags): Format {
  const ending = extname(out ?? '')
    .slice(1)
    .toLowerCase()
    .replace('feather', 'arrow');
  const chosen = format ?? FORMATS.find((each) => each === ending) ?? 'table';
  if (out === undefined && process.stdout.isTTY && (chosen === 'parquet' || chosen === 'arrow')) {
    throw new UsageError(`--format ${chosen} is binary; add --out FILE.`);
  }
  if (out !== undefined && (!existsSync(dirname(out)) || statSync(out, { throwIfNoEntry: false })?.isDirectory())) {
    throw new UsageError(`--out: expected a file in a folder that exists, found '${out}'.`);
  }
  return chosen;
}

/** Fewer, larger writes. */
function* gathered(lines: Iterable<string>): Generator<string> {
  let text = '';
  for (const line of lines) {
    text += line;
    if (text.length < 65_536) continue;
    yield text;
    text = '';
  }
  yield text;
}

export async function writeOut(pieces: Iterable<string | Uint8Array>, out: string | undefined): Promise<void> {
  if (out === undefined) await pipeline(Readable.from(pieces), process.stdout, { end: false });
  else await pipeline(Readable.from(pieces), createWriteStream(out));
}

export function tellNotes(notes: readonly string[]): void {
  for (const note of notes) tell(`note: ${note}`);
}

export async function writeTable(table: Table, flags: OutputFlags): Promise<void> {
  const format = chooseFormat(flags);
  if (format === 'arrow') return writeOut([await arrowBytes(table)], flags.out);
  if (format === 'parquet') return writeOut([await parquetBytes(table)], flags.out);
  const maxWidth = flags.out === undefined && process.stdout.isTTY ? process.stdout.columns : Infinity;
  const lines = format === 'table' ? textLines(table, maxWidth) : (format === 'csv' ? csvLines : jsonLines)(table);
  return writeOut(gathered(lines), flags.out);
}
