/** Answers that took long are kept in the cache, with all that they read of the lake. */
import { readFileSync, writeFileSync } from 'node:fs';
import { Cache, privateFolder, type CacheEntry } from '../../lake/cache.js';
import { CANNOT_WRITE, hasCode, shortHash } from '../../lake/files.js';
import { Lake } from '../../lake/lake.js';
import { methodHash } from '../../lake/methods.js';
import type { Digests } from '../../lake/reads.js';
import { withSession, type Session, type SessionOptions } from './session.js';

const WORTH_KEEPING_MS = 200;
/** A larger table is an export, asked once, and as JSON it would outgrow the observations. */
const MAX_KEPT_ROWS = 20_000;

interface Kept<T> {
  digests: Digests;
  answer: T;
}

function readKept<T>(lake: Lake, entry: CacheEntry): T | undefined {
  try {
    const { digests, answer } = JSON.parse(readFileSync(new Cache(lake).locate(entry).path, 'utf8')) as Kept<T>;
    return lake.reads.areAsIn(digests) ? answer : undefined;
  } catch {
    // Absent, or cut short by a crash.
    return undefined;
  }
}

/** `question` must hold everything that the answer depends on, apart from the lake. */
export async function remembered<T extends { rows: unknown[] }>(
  question: unknown,
  options: SessionOptions,
  ask: (session: Session) => Promise<T>,
): Promise<T> {
  const folder = privateFolder('answers', shortHash([JSON.stringify(question)]));
  const entry: CacheEntry = { folder, method: methodHash(), inputs: question, extension: 'json' };
  const kept = readKept<T>(Lake.open(options.lake), entry);
  if (kept) return kept;

  const startMs = performance.now();
  return withSession(options, async (session) => {
    const { cache, digests } = session;
    const answer = await ask(session);
    const isWorthKeeping = performance.now() - startMs > WORTH_KEEPING_MS && answer.rows.length <= MAX_KEPT_ROWS;
    if ((options.keepsAnswer || isWorthKeeping) && session.isIntact()) {
      const text = JSON.stringify({ digests, answer } satisfies Kept<T>);
      await cache
        .fill([cache.locate(entry).path], ([draft]) => writeFileSync(draft, text))
        .catch((error: unknown) => {
          if (!hasCode(error, ...CANNOT_WRITE)) throw error;
        });
    }
    return answer;
  });
}
