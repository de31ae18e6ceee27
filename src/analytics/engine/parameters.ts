/** Kinds of parameter. Each takes the text of a flag or a URL as well as a typed value from a program. */
import { z } from 'zod';
import { parseDay, parseDurationS, parseTime } from '../../gnss/time.js';

export interface ParameterHelp {
  description: string;
  /** What the flag's value is called in help; absent for a switch. */
  placeholder?: string;
  /** The default, as a user would write it. */
  fallback?: string;
  /** May be given several times. */
  list?: boolean;
  /** Left out of the API. */
  localOnly?: boolean;
}

export function helpOf(schema: z.core.$ZodType): ParameterHelp {
  return z.globalRegistry.get(schema) as unknown as ParameterHelp;
}

/** Marks a parameter that names a file, or writes one: the command and the library take it, and the API does not. */
export function localOnly<Schema extends z.ZodType>(schema: Schema): Schema {
  return schema.meta({ ...helpOf(schema), localOnly: true });
}

/** How to read a value; undefined if the text is not one. */
export interface Kind<T> {
  placeholder: string;
  expected: string;
  read(text: string): T | undefined;
}

const orUndefined = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

export const DAY: Kind<number> = {
  placeholder: 'day',
  expected: 'a day such as 2015-03-17 or 2015-076',
  read: (text) => orUndefined(parseDay(text)),
};

export const TIME: Kind<number> = {
  placeholder: 'time',
  expected: 'a day or a time such as 2003-10-28T11:00, with no zone (see --time-scale)',
  read: (text) => orUndefined(parseTime(text)),
};

export const DURATION: Kind<number> = {
  placeholder: 'duration',
  expected: 'a duration such as 30s, 5m, 1h or 1d',
  read: (text) => (parseDurationS(text) >= 0.001 && parseDurationS(text) < 4e9 ? parseDurationS(text) : undefined),
};

export const TEXT: Kind<string> = { placeholder: 'text', expected: 'some text', read: (text) => text || undefined };

export function between(lowest: number, highest: number, placeholder = 'number'): Kind<number> {
  const read = (text: string): number | undefined => {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
    return value >= lowest && value <= highest ? value : undefined;
  };
  return { placeholder, expected: `a number from ${lowest} to ${highest}`, read };
}

export function wholeBetween(lowest: number, highest: number, placeholder = 'count'): Kind<number> {
  const any = between(lowest, highest);
  const read = (text: string): number | undefined => (/^\d+$/.test(text) ? any.read(text) : undefined);
  return { placeholder, expected: `a whole number from ${lowest} to ${highest}`, read };
}

/** Any letter case; a hyphen serves for an underscore. */
export function oneOf<const T extends string>(choices: readonly T[], placeholder = choices.join('|')): Kind<T> {
  const plain = (text: string): string => text.toLowerCase().replaceAll('-', '_');
  const read = (text: string): T | undefined => choices.find((choice) => plain(choice) === plain(text));
  return { placeholder, expected: `one of ${choices.join(', ')}`, read };
}

export function orWord<T, const Word extends string>(kind: Kind<T>, ...words: Word[]): Kind<T | Word> {
  return {
    placeholder: [kind.placeholder, ...words].join('|'),
    expected: `${kind.expected}, or ${words.join(' or ')}`,
    read: (text) => words.find((word) => word === text.toLowerCase()) ?? kind.read(text),
  };
}

type Scalar = string | number;
const scalar = z.union([z.string(), z.number()], { error: 'expected text or a number' });

function readOrFail<T>(kind: Kind<T>, given: Scalar, context: z.RefinementCtx): T {
  const value = kind.read(String(given).trim());
  if (value === undefined) context.addIssue(`expected ${kind.expected}, found '${given}'`);
  return value as T;
}

export function optional<T>(kind: Kind<T>, description: string): z.ZodOptional<z.ZodType<T, Scalar>> {
  const one = scalar.transform((given, context) => readOrFail(kind, given, context));
  return one.optional().meta({ description, placeholder: kind.placeholder });
}

export function withDefault<T>(
  kind: Kind<T>,
  fallback: string,
  description: string,
): z.ZodPrefault<z.ZodType<T, Scalar>> {
  const one = scalar.transform((given, context) => readOrFail(kind, given, context));
  return one.prefault(fallback).meta({ description, placeholder: kind.placeholder, fallback });
}

type Listed = Scalar | readonly Scalar[];

/** PowerShell turns commas into spaces. A space stays where it is part of a value, as in `150 MHz`. */
function splitAtSpaces(kind: Kind<unknown>, text: string): string[] {
  if (kind.read(text.trim()) !== undefined) return [text];
  const [words, items] = [text.trim().split(/\s+/), [] as string[]];
  while (words.length > 0) {
    const isPair = kind.read(words.slice(0, 2).join(' ')) !== undefined;
    items.push(words.splice(0, isPair ? 2 : 1).join(' '));
  }
  return items;
}

/** A list, split by commas or spaces. Empty when not given, unless there is a fallback. */
export function listOf<T>(
  kind: Kind<T>,
  description: string,
  fallback?: string,
): z.ZodPrefault<z.ZodType<T[], Listed>> {
  const many = z.union([scalar, z.array(scalar).readonly()]).transform((given, context) => {
    const items = [given]
      .flat()
      .flatMap((item) => String(item).split(','))
      .flatMap((item) => splitAtSpaces(kind, item));
    return [...new Set(items.filter((item) => item.trim() !== '').map((item) => readOrFail(kind, item, context)))];
  });
  return many.prefault(fallback ?? '').meta({ description, placeholder: kind.placeholder, fallback, list: true });
}

export function flag(description: string): z.ZodPrefault<z.ZodType<boolean, boolean | string>> {
  const value = z.union([z.boolean(), z.literal('').transform(() => true), z.stringbool()], 'expected true or false');
  return value.prefault(false).meta({ description });
}

export type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
