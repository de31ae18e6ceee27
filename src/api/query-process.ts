/** A child of the server that answers one query at a time. The lake loses nothing if it is killed. */
import { spareTheCompiler } from '../base/compiler.js';
import { messageOf, UsageError } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import { ANALYSES } from '../analytics/catalogue.js';
import { runAnalysis } from '../analytics/engine/analysis.js';
import type { Result } from '../analytics/engine/results/table.js';
import { FORMATS, type Format } from './formats.js';
import { resultWithoutPaths } from './local-paths.js';

export interface Query {
  analysis: string;
  parameters: Record<string, string>;
  format: Format;
  lake: string;
  maxRows: number;
}

export interface Encoded {
  body: Uint8Array;
  notes: string[];
}

export type Reply = Encoded | { error: string; isUsage: boolean };

export type Message = Reply | Progress;

let running = new AbortController();

async function answer({ analysis: name, parameters, format, lake, maxRows }: Query): Promise<Reply> {
  running = new AbortController();
  try {
    const analysis = ANALYSES.find((each) => each.name === name)!;
    const onProgress = (progress: Progress): void => void process.send!(progress satisfies Message);
    const found = await runAnalysis(analysis, parameters, { lake, maxRows, abort: running.signal, onProgress });
    const result = resultWithoutPaths(found as Result, lake);
    return { body: await FORMATS[format].encode(result), notes: result.notes };
  } catch (error) {
    const isUsage = error instanceof UsageError;
    return { error: (!isUsage && error instanceof Error && error.stack) || messageOf(error), isUsage };
  }
}

spareTheCompiler();
process.on('message', (message: Query | 'stop') => {
  if (message === 'stop') running.abort();
  else void answer(message).then((reply) => process.send!(reply));
});
// Ctrl-C reaches the whole process group, and the server ends its children itself.
process.on('SIGINT', () => {});
// Exiting politely would wait for DuckDB to finish a query that nobody will read.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
