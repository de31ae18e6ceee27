/** Finds what a correction took out and is there again, as after a copy over an older lake. */
import { listEntries, shareKey, withoutShares, type Share } from '../ledger.js';
import { commitRemoval, removalOf } from '../removal/plan.js';
import { stateFile } from '../state.js';
import type { Findings } from './findings.js';

export function checkReplaced(
  findings: Findings,
  observed: Pick<Share, 'id' | 'hash'>[],
  products: Map<string, string[]>,
): void {
  const { lake } = findings;
  const entries = listEntries(lake).flatMap(({ entry }) => entry ?? []);
  const replaced = withoutShares(
    entries.flatMap(({ replaced = [] }) => replaced),
    entries.flatMap(({ shares = [] }) => shares),
  );
  if (replaced.length === 0) return;
  const files = new Map([
    ...[...products].map(([hash, paths]) => [shareKey({ hash }), paths.at(0)] as const),
    ...observed.map((each) => [shareKey(each), stateFile(lake, each.id!)] as const),
  ]);
  for (const share of new Map(replaced.map((each) => [shareKey(each), each])).values()) {
    const file = files.get(shareKey(share));
    const mend = (): void => commitRemoval(lake, removalOf([share]));
    if (file) findings.add(file, 'it holds what a correction had replaced', 'delete', mend);
  }
}
