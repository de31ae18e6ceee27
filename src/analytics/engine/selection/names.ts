/** Stations, receivers, systems, satellites, signals and blocks as users write them. */
import { UsageError } from '../../../base/errors.js';
import { isSystemLetter, parseSystem, satelliteName, SYSTEM_NAMES, type SystemLetter } from '../../../gnss/systems.js';
import type { Lake } from '../../../lake/lake.js';
import { TEXT, type Kind } from '../parameters.js';

/** One word, in any letter case. */
export const upper = (placeholder: string): Kind<string> => ({
  ...TEXT,
  placeholder,
  read: (text) => (/\s/.test(text) ? undefined : text.toUpperCase()),
});

export const RECEIVER: Kind<string> = { ...TEXT, placeholder: 'names', read: (text) => text.toUpperCase() };

/** `ABMF00GLP` is the lake's `ABMF`, or its `ABMF-2` if that is the site with this monument and country. */
export function resolveStation(lake: Lake, name: string): string {
  const [, code, suffix] = /^([A-Z\d]{4})(\d\d[A-Z]{3})$/.exec(name) ?? [];
  if (!code) return name;
  const sites = lake.reads
    .list(lake.statePath('sites'))
    .filter((station) => station.startsWith(code))
    .map((station) => ({ station, known: lake.reads.json<string>(lake.statePath('sites', station, 'suffix.json')) }));
  if (sites.length === 0) return code;
  const exact = sites.filter(({ known }) => known === suffix);
  // RINEX 2 has no long names, and converters that do not know the country write XXX.
  const found = exact.length > 0 ? exact : sites.filter(({ known }) => !known || known === `${suffix.slice(0, 2)}XXX`);
  if (found.length <= 1) return found[0]?.station ?? name;
  const choices = found.map(({ station }) => station).join(' or ');
  throw new UsageError(`--station: ${name} could be ${choices}; see \`slipscope status\`, and name one.`);
}

/** The same parameters, with each `--station` as the lake names it. */
export function withLakeStations<P extends object>(lake: Lake, parameters: P): P {
  if (!('station' in parameters && Array.isArray(parameters.station))) return parameters;
  return { ...parameters, station: [...new Set(parameters.station.map((name: string) => resolveStation(lake, name)))] };
}

/** `TRIMBLE NETR9` is one type. `TRIMBLE LEICA` is a list: each word is in some of `types`, and no type has two. */
export function splitReceivers(name: string, types: string[]): string[] {
  const words = name.split(/\s+/);
  const isList =
    words.every((word) => types.some((type) => type.includes(word))) &&
    types.every((type) => words.filter((word) => type.includes(word)).length <= 1);
  return isList ? words : [name];
}

export const SYSTEM: Kind<SystemLetter> = {
  placeholder: 'systems',
  expected: `one of ${Object.values(SYSTEM_NAMES).join(', ')}, or its letter`,
  read: parseSystem,
};

export const SATELLITE: Kind<string> = {
  placeholder: 'prns',
  expected: 'a satellite such as G07',
  read(text) {
    const [, letter = '', number] = /^([A-Z]) ?(\d{1,3})$/.exec(text.toUpperCase()) ?? [];
    if (!isSystemLetter(letter) || (Number(number) > 99 && letter !== 'S')) return undefined;
    return satelliteName(letter, Number(number) % 100);
  },
};

export const SIGNAL: Kind<string> = {
  placeholder: 'signals',
  expected: 'a signal such as 2W, S2W or L2W',
  read: (text) => /^[CLDS]?([1-9][A-Z])$/.exec(text.toUpperCase())?.[1],
};

/** `IIF` stands for `GPS-IIF`. */
export function resolveBlocks(wanted: string[], known: string[]): string[] {
  return wanted.flatMap((name) => {
    const whole = known.filter((block) => block.toUpperCase() === name);
    const found = whole.length > 0 ? whole : known.filter((block) => block.toUpperCase().replace(/^\w+-/, '') === name);
    if (found.length === 0)
      throw new UsageError(`--block: expected one of ${[...known].sort().join(', ')}, found '${name}'`);
    return found;
  });
}
