/** The flags that the analyses share. */
import { parseShard, type Shard } from '../../../lake/shard.js';
import { binFlags, filterFlags, GROUP_KEYS, type GroupKey } from '../dimensions.js';
import {
  between,
  DAY,
  DURATION,
  listOf,
  oneOf,
  optional,
  orWord,
  TIME,
  withDefault,
  type Parsed,
} from '../parameters.js';
import { RECEIVER, upper } from './names.js';

/** Which station-days, and which part of them. */
export const scopeFlags = {
  from: optional(TIME, 'start of the time range'),
  to: optional(TIME, 'end of the time range, itself left out'),
  day: listOf({ ...DAY, placeholder: 'days' }, 'whole days, as 2015-03-17 or 2015-076'),
  timeScale: withDefault(oneOf(['gps', 'utc']), 'gps', 'the scale of times given and shown'),
  station: listOf(upper('codes'), 'stations, by four-character code or long name'),
  receiver: listOf(RECEIVER, 'receivers whose type contains one of these, such as trimble'),
  minLatitude: optional(between(-90, 90, 'degrees'), 'southernmost station latitude'),
  maxLatitude: optional(between(-90, 90, 'degrees'), 'northernmost station latitude'),
};

export const shardFlag = optional(
  { placeholder: 'i/n', expected: 'i/n', read: parseShard },
  'only this share of the stations, i from 1',
);

const controlFlag = optional(orWord(DAY, 'auto'), 'adds control_* columns from the same stations on that day');

export const selectionFlags = {
  ...scopeFlags,
  ...filterFlags,
  ...binFlags,
  control: controlFlag,
  interval: withDefault(
    orWord(DURATION, 'auto', 'native'),
    'auto',
    'thin to this sampling; auto picks a common one where stations differ',
  ),
};

export function byFlag(fallback: string): ReturnType<typeof listOf<GroupKey>> {
  return listOf(oneOf(GROUP_KEYS, 'keys'), `group by any of ${GROUP_KEYS.join(', ')}`, fallback);
}
export type ScopeParameters = Parsed<typeof scopeFlags> & { control?: number | 'auto'; shard?: Shard };
export type SelectionParameters = Parsed<typeof selectionFlags>;
