/** The time flags of the analyses whose times are UTC. */
import { UsageError } from '../../base/errors.js';
import type { Span } from '../../gnss/space-weather/reports.js';
import { DAY, listOf, optional, TIME, type Parsed } from '../engine/parameters.js';
import { intersection, spanOfDays } from './space-event.js';

const UTC = { ...TIME, expected: 'a day or a UTC time such as 2003-10-28T11:00, with no zone' };

export const utcRangeFlags = {
  from: optional(UTC, 'start of the time range, in UTC'),
  to: optional(UTC, 'end of the time range, itself left out'),
  day: listOf({ ...DAY, placeholder: 'days' }, 'whole UTC days, as 2015-03-17 or 2015-076'),
};

/** In time order, days that follow one another joined. With no flag, all time. */
export function askedSpans({ from = -Infinity, to = Infinity, day }: Parsed<typeof utcRangeFlags>): Span[] {
  if (from >= to) throw new UsageError('--to must be later than --from.');
  if (day.length === 0) return [{ startUtcS: from, endUtcS: to }];
  const spans: Span[] = [];
  for (const each of day.toSorted((a, b) => a - b)) {
    const { startUtcS, endUtcS } = intersection(spanOfDays(each), { startUtcS: from, endUtcS: to });
    if (spans.at(-1)?.endUtcS === startUtcS && startUtcS < endUtcS) spans.at(-1)!.endUtcS = endUtcS;
    else if (startUtcS < endUtcS) spans.push({ startUtcS, endUtcS });
  }
  if (spans.length === 0) throw new UsageError('No --day lies between --from and --to.');
  return spans;
}
