/** One analysis as a route: its flags are the query parameters. */
import type { Context, Handler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { runAnalysis, type Analysis } from '../analytics/analysis.js';
import { helpOf } from '../analytics/parameters.js';
import { arrowBytes, csvLines } from '../analytics/results/encode.js';
import type { Result } from '../analytics/results/table.js';
import { UsageError } from '../ingest/usage-error.js';

export interface QueryBounds {
  maxSeconds: number;
  maxRows: number;
}

/** `result` is the rows together with their columns and notes. */
export const API_FORMATS = ['json', 'csv', 'arrow', 'result'];
/** Node refuses to read more than 16 kB of headers. */
const MAX_NOTES_BYTES = 6000;

function readParameters({ parameters }: Analysis, query: Record<string, string[]>): Record<string, unknown> {
  const entries = Object.entries(query).map(([flag, values]) => {
    const name = flag.replace(/[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(parameters.shape, name)) throw new UsageError(`There is no parameter '${flag}'.`);
    if (values.length > 1 && !helpOf(parameters.shape[name]).list) throw new UsageError(`--${flag} is given twice.`);
    return [name, values.join()] as const;
  });
  return Object.fromEntries(entries);
}

async function respond(context: Context, name: string, format: string, result: Result): Promise<Response> {
  context.header('Cache-Control', 'no-store');
  const notes = result.notes.map((note) => encodeURIComponent(Buffer.from(note).toString()));
  while (notes.join().length > MAX_NOTES_BYTES) notes.pop();
  context.header('Slipscope-Notes', notes.join());
  if (format === 'json' || format === 'result') return context.json(format === 'json' ? result.rows : result);
  context.header('Content-Disposition', `attachment; filename="${name}.${format}"`);
  if (format === 'csv')
    return context.body([...csvLines(result)].join(''), 200, { 'Content-Type': 'text/csv; charset=utf-8' });
  const bytes = new Uint8Array(await arrowBytes(result));
  return context.body(bytes, 200, { 'Content-Type': 'application/vnd.apache.arrow.file' });
}

export function analysisRoute(analysis: Analysis, lake: string, { maxSeconds, maxRows }: QueryBounds): Handler {
  return async (context) => {
    const { format: [format] = ['json'], ...query } = context.req.queries();
    if (!API_FORMATS.includes(format)) {
      throw new UsageError(`--format: expected one of ${API_FORMATS.join(', ')}, found '${format}'`);
    }
    const timeout = AbortSignal.timeout(maxSeconds * 1000);
    const abort = AbortSignal.any([timeout, context.req.raw.signal]);
    try {
      const result = await runAnalysis(analysis, readParameters(analysis, query), { lake, abort, maxRows });
      return await respond(context, analysis.name, format, result as Result);
    } catch (error) {
      if (!abort.aborted) throw error;
      const message = `The query took over ${maxSeconds} s. Ask for fewer days or stations, or use the command line.`;
      throw new HTTPException(503, { message: timeout.aborted ? message : 'The request was withdrawn.' });
    }
  };
}
