/** Which source gives a row where several overlap. */
import type { Correction, Rank, Source } from './state.js';

/** One that names its signals (RINEX 3 and 4) before one that does not, then the one with more rows. */
function compare(a: Rank, b: Rank): number {
  return Number(a.inferred) - Number(b.inferred) || b.rows - a.rows || a.hash.localeCompare(b.hash, 'en');
}

const rankOf = (source: Source): Rank => source.correction?.rank ?? source;
const versionOf = ({ correction }: Source): number => correction?.version ?? 0;

export function byRank(a: Source, b: Source): number {
  return compare(rankOf(a), rankOf(b)) || versionOf(b) - versionOf(a) || compare(a, b);
}

/** Puts `source` just before the best of its earlier versions, unless its own rank is better still. */
export function correctionOf(source: Source, earlier: Source[]): Correction {
  const [{ inferred, rows, hash }] = [source, ...earlier.map(rankOf)].sort(compare);
  const version = Math.max(...earlier.map(versionOf)) + 1;
  return { of: earlier.map((each) => each.hash), rank: { inferred, rows, hash }, version };
}

/** Whether merging `source` would change a station-day that has `stored`. */
export function isNews(source: Source, stored: Source[] = []): boolean {
  const twin = stored.find(({ hash }) => hash === source.hash);
  return !twin || (!!twin.incomplete && !source.incomplete) || versionOf(source) > versionOf(twin);
}

/** One source for the same content met twice. It keeps the first name. */
export function combined(first: Source, again: Source): Source {
  const { correction } = versionOf(again) > versionOf(first) ? again : first;
  return { ...first, correction, incomplete: first.incomplete && again.incomplete };
}
