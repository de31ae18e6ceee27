/** Turns what DuckDB or the file system says of a damaged lake into what to run. */
import { messageOf } from '../../base/errors.js';
import { isSealed, REPAIR_ADVICE } from '../../lake/damage.js';
import { readText } from '../../lake/files.js';
import type { Lake } from '../../lake/lake.js';

/** DuckDB's Parquet reader names no file for most of what it trips on. */
const DECODING =
  /^Invalid Error|TProtocolException|thrift|magic bytes|gzip|decompress|corrupt|out of buffer|malformed|in parquet|parquet file|DELTA_BINARY|varint|bit.?width|page (header|size|type)|dictionary (offset|page)/i;
const NOT_DAMAGE =
  /permission denied|EACCES|EPERM|EROFS|too many open|EMFILE|no space|ENOSPC|out of memory|Parser Error/i;

const isBroken = (text: string | undefined): boolean => !!text && /"(recordSeal|seal)"/.test(text) && !isSealed(text);

/** `stateFiles` are those that the question used. */
export function withDamageAdvice(error: unknown, lake: Lake, stateFiles: string[]): unknown {
  const whole = messageOf(error);
  if (whole.includes(REPAIR_ADVICE) || NOT_DAMAGE.test(whole)) return error;
  const [first] = whole.split('\n');
  const namedFiles = first.match(/\.parquet\b/) !== null;
  const isOurs = namedFiles ? first.includes(lake.root) && !first.includes('_tmp') : DECODING.test(first);
  const broken = isOurs ? undefined : stateFiles.find((path) => isBroken(readText(path)));
  if (!isOurs && !broken) return error;
  const problem = broken ? `${broken} is damaged` : 'A file of the lake seems to be damaged or missing';
  return new Error(`${problem} (${first}). ${REPAIR_ADVICE}`, { cause: error });
}
