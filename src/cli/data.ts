/** `ingest`, `inspect` and `sql`. */
import type { Command } from 'commander';
import { inspect } from '../ingest/inspect.js';
import { ingest } from '../ingest/pipeline/ingest.js';
import type { IngestReport } from '../ingest/pipeline/options.js';
import { viaFile } from '../analytics/engine/results/encode.js';
import { column, columnList } from '../analytics/engine/results/table.js';
import { sqlTable, sqlToParquet } from '../analytics/holdings/sql.js';
import { addIngestFlags, addLogFlags, type IngestFlags, type LogFlags } from './flags.js';
import { addOutputFlags, chooseFormat, tellNotes, writeOut, writeTable, type OutputFlags } from './output.js';
import { failAsNothingWasRead, tellFileNotes, tellReport } from './report.js';
import { showProgress } from './terminal.js';

const INSPECT_COLUMNS = columnList({
  kind: column.text('What the file is'),
  version: column.text("Its format's version"),
  station: column.text('Station'),
  epochs: column.integer('Epochs with observations'),
  codes: column.integer('Pseudoranges'),
  phases: column.integer('Phases'),
  snrs: column.integer('SNR values'),
  lli_set: column.integer('Phases with bit 0 of the LLI set'),
  warnings: column.integer('Warnings'),
  records: column.integer('Signal rows, ephemerides, positions, maps or biases'),
  first: column.time('First epoch'),
  last: column.time('Last epoch'),
  interval_s: column.number('Sampling interval', 's'),
  receiver: column.text('Receiver type'),
  simulated: column.boolean('Written by the simulator'),
  file: column.text('File'),
});

export async function runIngest(paths: string[], flags: IngestFlags, log?: LogFlags): Promise<IngestReport> {
  const report = await ingest(paths, { ...flags, log, positions: flags.position, onProgress: showProgress() });
  tellReport(report);
  // A shard may rightly have no station of its own.
  if (report.stored + report.unchanged === 0 && !flags.shard) failAsNothingWasRead();
  return report;
}

async function runInspect(paths: string[], flags: OutputFlags & LogFlags): Promise<void> {
  chooseFormat(flags);
  const inspection = await inspect(paths, { date: flags.date, station: flags.station });
  await writeTable({ columns: INSPECT_COLUMNS, rows: inspection.files }, flags);
  tellFileNotes(inspection);
  if (inspection.files.length === 0) failAsNothingWasRead();
}

async function runSql(query: string, flags: OutputFlags & { lake?: string }): Promise<void> {
  const options = { lake: flags.lake, onProgress: showProgress() };
  if (chooseFormat(flags) !== 'parquet') {
    const table = await sqlTable(query, options);
    await writeTable(table, flags);
    return tellNotes(table.notes);
  }
  const write = async (path: string): Promise<void> => tellNotes(await sqlToParquet(query, path, options));
  await (flags.out ? write(flags.out) : writeOut([await viaFile(write)], undefined));
}

export function addDataCommands(program: Command): void {
  addLogFlags(addIngestFlags(program.command('ingest')))
    .option('--shard <i/n>', 'only this share of the stations, i from 1')
    .description('Read files, folders and archives into the lake')
    .argument('<paths...>', 'observations, orbits, maps, biases and metadata, known by their content')
    .action(async (paths: string[], { date, station }: LogFlags, command: Command) => {
      await runIngest(paths, command.optsWithGlobals(), { date, station });
    });

  addLogFlags(addOutputFlags(program.command('inspect')))
    .description('Count what a file holds, without storing it')
    .argument('<files...>')
    .action(runInspect);

  addOutputFlags(program.command('sql'))
    .description("Run DuckDB SQL over the lake's tables")
    .argument('<query>', 'such as "SHOW TABLES"')
    .action((query: string, _, command: Command) => runSql(query, command.optsWithGlobals()));
}
