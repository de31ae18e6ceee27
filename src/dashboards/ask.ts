/** How a figure asks an analysis, with the flags and columns that the analysis declares. */
import type { AnalysisName, FlagOf, RowFrom } from '../analytics/catalogue.js';
import type { Result } from '../analytics/engine/results/table.js';

export interface Request {
  analysis: string;
  /** As on the command line, without the dashes. */
  flags: Record<string, string>;
}

/** Where answers come from: a lake, a server or a published site. */
export type Source = (request: Request) => Promise<Result>;

/** A blank flag is left out. */
export type Flags = Record<string, string | undefined>;

/** Those of every member of a union, such as a conditional spread makes. */
type KeysOf<Given> = Given extends unknown ? keyof Given : never;

/** Refuses a flag that the analysis lacks, even in a spread or a variable, where TypeScript would let it pass. */
export type FlagsFor<Name extends AnalysisName, Given> = Given & Record<Exclude<KeysOf<Given>, FlagOf<Name>>, never>;

export type Ask = <Name extends AnalysisName, Given extends Flags>(
  analysis: Name,
  flags: FlagsFor<Name, Given>,
) => Promise<Result<RowFrom<Name>>>;

export function withoutBlanks(flags: Flags): Request['flags'] {
  return Object.fromEntries(Object.entries(flags).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

export function askOf(source: Source): Ask {
  return ((analysis: string, flags: Flags) => source({ analysis, flags: withoutBlanks(flags) })) as Ask;
}

export function keyOf({ analysis, flags }: Request): string {
  return JSON.stringify([analysis, ...Object.entries(flags).sort().flat()]);
}

/** Keeps the `size` most recently used results. A failure is forgotten, so that it can be tried again. */
export function memoize<Input, Output>(
  load: (input: Input) => Promise<Output>,
  toKey: (input: Input) => string,
  size: number,
): (input: Input) => Promise<Output> {
  const kept = new Map<string, Promise<Output>>();
  return (input) => {
    const key = toKey(input);
    const output = kept.get(key) ?? load(input);
    kept.delete(key);
    kept.set(key, output);
    output.catch(() => kept.delete(key));
    if (kept.size > size) kept.delete(kept.keys().next().value!);
    return output;
  };
}

/** Asks each distinct question once. */
export const remembering = (source: Source, size = 200): Source => memoize(source, keyOf, size);
