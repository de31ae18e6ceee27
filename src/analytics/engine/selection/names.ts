/** Systems, satellites, signals and blocks as users write them. */
import { UsageError } from '../../../base/errors.js';
import { isSystemLetter, parseSystem, satelliteName, SYSTEM_NAMES, type SystemLetter } from '../../../gnss/systems.js';
import { TEXT, type Kind } from '../parameters.js';

export const upper = (placeholder: string): Kind<string> => ({
  ...TEXT,
  placeholder,
  read: (text) => text.toUpperCase(),
});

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
