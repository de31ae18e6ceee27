/** The flags that the analyses share. */
import type { z } from 'zod';
import { GENERATION_NAMES } from '../../../gnss/satellites.js';
import { BANDS } from '../../../gnss/signals.js';
import { isSystemLetter, parseSystem, satelliteName, SYSTEM_NAMES, type SystemLetter } from '../../../gnss/systems.js';
import { parseShard, type Shard } from '../../../lake/shard.js';
import { GROUP_KEYS, type GroupKey } from '../dimensions.js';
import {
  between,
  DAY,
  DURATION,
  listOf,
  oneOf,
  optional,
  orWord,
  TEXT,
  TIME,
  withDefault,
  type Kind,
} from '../parameters.js';

const upper = (placeholder: string): Kind<string> => ({ ...TEXT, placeholder, read: (text) => text.toUpperCase() });

const SYSTEM: Kind<SystemLetter> = {
  placeholder: 'systems',
  expected: `one of ${Object.values(SYSTEM_NAMES).join(', ')}, or its letter`,
  read: parseSystem,
};

const SATELLITE: Kind<string> = {
  placeholder: 'prns',
  expected: 'a satellite such as G07',
  read(text) {
    const [, letter = '', number] = /^([A-Z]) ?(\d{1,3})$/.exec(text.toUpperCase()) ?? [];
    if (!isSystemLetter(letter) || (Number(number) > 99 && letter !== 'S')) return undefined;
    return satelliteName(letter, Number(number) % 100);
  },
};

const SIGNAL: Kind<string> = {
  placeholder: 'signals',
  expected: 'a signal such as 2W, S2W or L2W',
  read: (text) => /^[CLDS]?([1-9][A-Z])$/.exec(text.toUpperCase())?.[1],
};

/** Which station-days, and which part of them. */
export const scopeFlags = {
  from: optional(TIME, 'start of the time range'),
  to: optional(TIME, 'end of the time range, itself left out'),
  day: listOf({ ...DAY, placeholder: 'days' }, 'whole days, as 2015-03-17 or 2015-076'),
  timeScale: withDefault(oneOf(['gps', 'utc']), 'gps', 'the scale of times given and shown'),
  station: listOf(upper('codes'), 'stations, by four-character code'),
  receiver: listOf(upper('names'), 'receivers whose type contains one of these, such as trimble'),
  minLatitude: optional(between(-90, 90, 'degrees'), 'southernmost station latitude'),
  maxLatitude: optional(between(-90, 90, 'degrees'), 'northernmost station latitude'),
};

/** Which satellites and signals. */
export const signalFlags = {
  system: listOf(SYSTEM, 'constellations, by name or letter'),
  satellite: listOf(SATELLITE, 'satellites, such as G07'),
  band: listOf(oneOf(BANDS, 'bands'), 'bands: L1, L2, L5, E5b, B3…'),
  signal: listOf(SIGNAL, 'signals, such as 2W, S2W or L2W'),
  block: listOf(upper('blocks'), 'satellite blocks, such as GPS-IIF or IIF'),
  generation: listOf(oneOf(GENERATION_NAMES, 'generations'), 'legacy, modernized, GLONASS-M, Galileo-FOC, BeiDou-3…'),
};

export const geometryFlags = {
  minElevation: withDefault(
    orWord(between(-90, 90, 'degrees'), 'none'),
    '10',
    'mask; none also keeps data without an orbit',
  ),
  minSolarZenith: optional(between(0, 180, 'degrees'), 'solar zenith at the station, at least'),
  maxSolarZenith: optional(between(0, 180, 'degrees'), 'solar zenith at the station, below'),
};

export const shardFlag = optional(
  { placeholder: 'i/n', expected: 'i/n', read: parseShard },
  'only this share of the stations, i from 1',
);

export const controlFlag = optional(orWord(DAY, 'auto'), 'adds control_* columns from the same stations on that day');

export const selectionFlags = {
  ...scopeFlags,
  ...signalFlags,
  ...geometryFlags,
  bin: withDefault(DURATION, '5m', 'width of time bins'),
  elevationStep: withDefault(between(0.1, 90, 'degrees'), '5', 'width of elevation bins'),
  zenithStep: withDefault(between(0.1, 180, 'degrees'), '10', 'width of solar zenith bins'),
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

export type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
export type ScopeParameters = Parsed<typeof scopeFlags> & { control?: number | 'auto'; shard?: Shard };
export type SelectionParameters = Parsed<typeof selectionFlags>;
