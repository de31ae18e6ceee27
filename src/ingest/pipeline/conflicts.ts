/** Counts and tells of the rows for which two sources of a station-day give different values. */
import type { Lake } from '../../lake/lake.js';
import type { OnConflict } from '../../lake/merge.js';
import { readState, type Source } from '../../lake/state.js';
import { labelOf, type Placed } from './corrections.js';
import type { Outcome } from './outcome.js';

export class Conflicts {
  private readonly pairs = new Map<string, { kept: Source; lost: Source; rows: number }>();

  readonly count: OnConflict = (kept, lost) => {
    const key = kept.hash + lost.hash;
    (this.pairs.get(key) ?? this.pairs.set(key, { kept, lost, rows: 0 }).get(key)!).rows++;
  };

  /** Once `group`, the pieces of one station-day, is stored. */
  tell(lake: Lake, group: (Placed & { outcome: Outcome })[]): void {
    const [{ id }] = group;
    const outcomeOf = ({ hash }: Source): Outcome | undefined =>
      group.find(({ piece }) => piece.sources[0].hash === hash)?.outcome;
    for (const { kept, lost, rows } of this.pairs.values()) {
      if (kept.correction?.of.includes(lost.hash) && outcomeOf(kept)) continue;
      const other = outcomeOf(lost) ? kept : lost;
      (outcomeOf(lost) ?? outcomeOf(kept))?.warnings.push(
        `${rows} signal rows of ${labelOf(id)} have other values in ${other.name}; ` +
          `those of ${other === kept ? 'that' : 'this'} file are kept`,
      );
    }
    for (const { piece, outcome } of group) {
      const [{ hash, correction }] = piece.sources;
      if (!correction) continue;
      const rows = correction.of.reduce((sum, old) => sum + (this.pairs.get(hash + old)?.rows ?? 0), 0);
      const stays = readState(lake, id)?.sources.some((source) => correction.of.includes(source.hash));
      const rest = stays ? '; rows that only the earlier version has stay' : '';
      outcome.replaced.push(`its earlier version in ${labelOf(id)} (signal rows with new values: ${rows})${rest}`);
    }
  }
}
