/** Facts joined to their satellite's power setting. */
import { rowsSql } from '../../lake/database.js';
import type { Selection } from '../engine/selection/selection.js';
import { ensureStored } from '../engine/stored.js';
import { SPAN_SCHEMA } from './flex-spans.js';

async function spansOf({ session, states }: Selection): Promise<string> {
  const units = states.filter(({ snr, signals }) => snr && 'G' in signals).map((state) => ({ state, others: [] }));
  if (units.length === 0) return `(${rowsSql({ day: 'DATE', station: 'VARCHAR', ...SPAN_SCHEMA }, [])})`;
  const request = { job: 'flexSpans', step: 'Finding flex power', tables: ['flex_spans'], variant: 'level' } as const;
  return (await ensureStored(session, { ...request, settings: null, units })).table('flex_spans');
}

/** Adds `is_flexed`, which is null for other blocks and where the setting could not be judged. */
export async function withFlexPower(selection: Selection, facts: string): Promise<string> {
  return `(
    SELECT facts.*, is_flexed FROM ${facts} AS facts
    LEFT JOIN (
      SELECT station, day, shift_days, satellite, is_flexed,
        ${selection.shownTime('from_time')} AS from_shown, ${selection.shownTime('to_time')} AS to_shown
      FROM ${await spansOf(selection)} JOIN (SELECT DISTINCT station, day, shift_days FROM ${selection.selected}) USING (station, day)
    ) AS spans ON ${['station', 'day', 'shift_days', 'satellite'].map((name) => `spans.${name} = facts.${name}`).join(' AND ')}
      AND facts.time >= from_shown AND facts.time < to_shown)`;
}
