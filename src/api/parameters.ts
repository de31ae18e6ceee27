/** An analysis's flags as query parameters. */
import { UsageError } from '../base/errors.js';
import { flagName, parseParameters, type Analysis } from '../analytics/engine/analysis.js';
import { helpOf, type ParameterHelp } from '../analytics/engine/parameters.js';

export interface ServedParameter extends ParameterHelp {
  flag: string;
}

export function servedParameters({ parameters }: Analysis): ServedParameter[] {
  return Object.entries(parameters.shape)
    .map(([name, schema]) => ({ ...helpOf(schema), flag: flagName(name) }))
    .filter(({ localOnly }) => !localOnly);
}

/** Checked, but still text. `min-elevation`, `min_elevation` and `minElevation` are one parameter. */
export function readParameters({ parameters }: Analysis, query: Record<string, string[]>): Record<string, string> {
  const given = new Map<string, string[]>();
  for (const [flag, values] of Object.entries(query)) {
    const name = flag.replace(/[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(parameters.shape, name)) throw new UsageError(`There is no parameter '${flag}'.`);
    const { list, localOnly } = helpOf(parameters.shape[name]);
    if (localOnly) throw new UsageError(`--${flagName(name)} is for the command line only.`);
    const all = [...(given.get(name) ?? []), ...values];
    if (all.length > 1 && !list) throw new UsageError(`--${flagName(name)} is given twice.`);
    given.set(name, all);
  }
  const texts = Object.fromEntries([...given].map(([name, values]) => [name, values.join()]));
  parseParameters(parameters, texts);
  return texts;
}

/** The parameter that a usage error starts with. */
export function blamedParameter(message: string): string | undefined {
  const [, flag, unknown] = /^--([a-z][\w-]*)|^There is no parameter '(.*)'/s.exec(message) ?? [];
  return flag ?? unknown;
}
