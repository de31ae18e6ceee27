/** The server's API, followed for as long as some part of the page wants the answer. */
import type { Result } from '../../analytics/engine/results/table.js';
import type { QueryStatus } from '../../base/progress.js';
import { keyOf, remembering, type Request } from '../ask.js';

export interface Follower {
  /** It no longer wants its answers. */
  left: AbortSignal;
  onStatus(status: QueryStatus): void;
}

/** A redraw leaves its questions and asks them again, which must not restart them. */
const GRACE_MS = 1000;

const NO_ANSWER = 'The server does not answer. Start it again with `slipscope serve`.';

async function* linesOf(body: ReadableStream<BufferSource>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let begun = '';
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const [first, ...others] = part.value.split('\n');
    const lines = [begun + first, ...others];
    begun = lines.pop()!;
    yield* lines;
  }
  if (begun) yield begun;
}

type Line = Partial<Result> & { error?: string; status?: QueryStatus };

async function fetchLast(
  { analysis, flags }: Request,
  signal: AbortSignal,
  onStatus: Follower['onStatus'],
): Promise<Line> {
  const headers = { Accept: 'application/x-ndjson' };
  const response = await fetch(`api/${analysis}?${new URLSearchParams(flags)}`, { headers, signal });
  if (!response.ok) {
    const { error } = (await response.json().catch(() => ({}))) as Line;
    return { error: error ?? `The server answered with status ${response.status}.` };
  }
  let last: Line = {};
  for await (const text of linesOf(response.body!)) {
    last = JSON.parse(text) as Line;
    if (last.status) onStatus(last.status);
  }
  return last;
}

const running = new Map<string, { followers: Set<Follower>; stop: AbortController }>();

const load = remembering(async (request) => {
  const query = { followers: new Set<Follower>(), stop: new AbortController() };
  running.set(keyOf(request), query);
  const last = await fetchLast(request, query.stop.signal, (status) => {
    for (const follower of query.followers) follower.onStatus(status);
  }).catch((): Line => ({}));
  running.delete(keyOf(request));
  if (!last.rows) throw new Error(last.error ?? NO_ANSWER);
  return last as Result;
});

export function askServer(request: Request, follower: Follower): Promise<Result> {
  follower.left.throwIfAborted();
  const answer = load(request);
  const query = running.get(keyOf(request));
  if (query) {
    query.followers.add(follower);
    follower.left.addEventListener('abort', () => {
      query.followers.delete(follower);
      setTimeout(() => query.followers.size === 0 && query.stop.abort(), GRACE_MS);
    });
  }
  return answer;
}
