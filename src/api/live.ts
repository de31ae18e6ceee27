/** /api/live: server-sent events, each the whole state of one station, so that a client may join or drop at any time. */
import type { Handler } from 'hono';
import { streamSSE } from 'hono/streaming';
import { Lake } from '../lake/lake.js';
import { HEARTBEAT_MS, readLive } from '../monitor/board.js';

const POLL_MS = 1000;

export function liveRoute(root: string): Handler {
  return (context) => {
    const [lake, station] = [Lake.open(root), context.req.query('station')];
    if (context.req.method === 'HEAD') return context.body(null, 200, { 'Content-Type': 'text/event-stream' });
    return streamSSE(context, async (stream) => {
      for (let sent = { state: '', ms: 0 }; !stream.aborted; await stream.sleep(POLL_MS)) {
        const { nowMs, ...update } = readLive(lake, station);
        const state = JSON.stringify(update);
        if (state === sent.state && nowMs - sent.ms < HEARTBEAT_MS) continue;
        // A slow client holds up only its own loop, and then gets the newest state.
        await stream.writeSSE({ data: JSON.stringify({ ...update, nowMs }), retry: 2 * POLL_MS });
        sent = { state, ms: nowMs };
      }
    });
  };
}
