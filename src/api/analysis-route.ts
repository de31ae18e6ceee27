/** One analysis as a route: its flags are the query parameters. */
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Context, Handler } from 'hono';
import { accepts } from 'hono/accepts';
import { UsageError } from '../base/errors.js';
import type { Analysis } from '../analytics/engine/analysis.js';
import { follow, FOLLOWED_TYPE } from './follow.js';
import { FORMAT_NAMES, FORMATS, type Format } from './formats.js';
import { readParameters } from './parameters.js';
import type { QueryQueue } from './queue.js';

/** Node refuses to read more than 16 kB of headers. */
const MAX_NOTES_BYTES = 6000;
const COMPRESS_FROM_BYTES = 2048;

function chooseFormat(context: Context, given: string[] | undefined): Format {
  const types = FORMAT_NAMES.map((name) => FORMATS[name].mediaType);
  const accepted = accepts(context, { header: 'Accept', supports: types, default: types[0] });
  const wanted = given?.join() ?? FORMAT_NAMES[types.indexOf(accepted)];
  const format = FORMAT_NAMES.find((name) => name === wanted.toLowerCase());
  if (!format) throw new UsageError(`--format: expected one of ${FORMAT_NAMES.join(', ')}, found '${wanted}'`);
  return format;
}

function notesHeader(notes: string[]): string {
  const encode = (note: string): string => encodeURIComponent(Buffer.from(note).toString());
  const kept = notes.map(encode);
  while (kept.join().length > MAX_NOTES_BYTES) kept.pop();
  if (kept.length < notes.length) kept.push(encode('There are more notes; format=result has them all.'));
  return kept.join();
}

const compressed = new WeakMap<Uint8Array, Promise<Uint8Array>>();

/** Once, however many clients share the answer. */
function compress(body: Uint8Array): Promise<Uint8Array> {
  if (!compressed.has(body)) compressed.set(body, promisify(gzip)(body, { level: 3 }));
  return compressed.get(body)!;
}

export function analysisRoute(analysis: Analysis, queue: QueryQueue): Handler {
  return async (context) => {
    const { format: given, ...query } = context.req.queries();
    const format = chooseFormat(context, given);
    const parameters = readParameters(analysis, query);
    const { signal } = context.req.raw;
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(context.req.header('Accept-Encoding') ?? '');
    const headersOf = (type: string, isGzip: boolean): Record<string, string> => ({
      'Content-Type': type,
      'Cache-Control': 'no-store',
      Vary: 'Accept, Accept-Encoding',
      ...(isGzip && { 'Content-Encoding': 'gzip' }),
    });
    if (!given && context.req.method === 'GET' && context.req.header('Accept') === FOLLOWED_TYPE) {
      const lines = follow(queue, { analysis: analysis.name, parameters, format: 'result' }, signal, takesGzip);
      return context.body(lines, 200, headersOf(FOLLOWED_TYPE, takesGzip));
    }
    const { body, notes } = await queue.ask({ analysis: analysis.name, parameters, format }, signal);
    const isGzip = takesGzip && body.length >= COMPRESS_FROM_BYTES;
    const isFile = format === 'csv' || format === 'arrow';
    return context.body((isGzip ? await compress(body) : body) as Uint8Array<ArrayBuffer>, 200, {
      ...headersOf(FORMATS[format].mediaType + (format === 'csv' ? '; charset=utf-8' : ''), isGzip),
      'Slipscope-Notes': notesHeader(notes),
      ...(isFile && { 'Content-Disposition': `attachment; filename="${analysis.name.replace('/', '-')}.${format}"` }),
    });
  };
}
