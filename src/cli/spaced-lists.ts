/**
 * PowerShell passes `a,b` as two arguments, or through a script as the one argument `a b`. This puts the commas back
 * before the command line is parsed. Commander's variadic flags would swallow the event of `impact --station A EVENT`.
 */
import { existsSync } from 'node:fs';
import type { Command, Option } from 'commander';
import { z } from 'zod';
import { UsageError } from '../base/errors.js';
import { ANALYSES } from '../analytics/catalogue.js';
import { flagName } from '../analytics/engine/analysis.js';
import { helpOf } from '../analytics/engine/parameters.js';

const LIST_SCHEMAS = ANALYSES.flatMap(({ parameters }) => Object.entries(parameters.shape))
  .filter(([, schema]) => helpOf(schema).list)
  .map(([name, schema]) => ({ name: flagName(name), schema }));
const LISTS = new Set([...LIST_SCHEMAS.map(({ name }) => name), 'what', 'archive']);
/** A value may hold a space, so the analysis decides where to split. */
const SPACED_VALUES = ['receiver', 'frequency', 'satellite'];
const MAX_NUMBERS: Record<string, number | undefined> = { position: 3, region: 4 };
const NUMBER = /^([\w-]+=)?[+-]?\d[\d.e+-]*$/i;
const STATION = /^[a-z\d]{4}(\d\d[a-z]{3}|-\d+)?$/i;

/** A list flag's value, and the bare words after it. */
interface List {
  name: string;
  value: string;
  more: string[];
}

function findOption(command: Command | null, word: string): Option | undefined {
  if (!command) return undefined;
  return command.options.find(({ long }) => long === word) ?? findOption(command.parent, word);
}

const isFlag = (word: string): boolean => /^-./.test(word);

/** A folder may be named after a year. */
function takeNumbers(value: string, most: number, rest: string[]): string {
  const numbers = value.trim().split(/\s+/);
  if (!numbers.every((word) => NUMBER.test(word))) return value;
  const isNext = (word = ''): boolean => NUMBER.test(word) && !existsSync(word);
  if (numbers.length === 1) while (numbers.length < most && isNext(rest[0])) numbers.push(rest.shift()!);
  return numbers.join();
}

function fitsList(name: string, word: string): boolean {
  if (name === 'station') return STATION.test(word);
  const schemas = LIST_SCHEMAS.filter((each) => each.name === name);
  return schemas.length === 0 || schemas.some(({ schema }) => z.safeParse(schema, word).success);
}

/** Where the command's own argument stands nowhere else, it is the last word of one of the lists. */
function takeArgument(lists: List[], name: string): string[] {
  const longer = lists.filter(({ more }) => more.length > 0);
  const owners = longer.length > 1 ? longer.filter((list) => !fitsList(list.name, list.more.at(-1)!)) : longer;
  if (owners.length === 1) return owners[0].more.splice(-1);
  if (longer.length === 0) return [];
  throw new UsageError(`It is not clear which word is the ${name}. Put it before the flags, or the lists in quotes.`);
}

function joined({ name, value, more }: List): string[] {
  const words = [value, ...more];
  // Where one was quoted to keep its space, each is a whole value.
  const text = words.join(words.some((word) => word.includes(' ')) ? ',' : ' ');
  return [`--${name}`, SPACED_VALUES.includes(name) ? text : text.trim().replace(/\s*,\s*|\s+/g, ',')];
}

export function joinSpacedLists(program: Command, given: readonly string[]): string[] {
  const rest = [...given];
  const parts: (string | List)[] = [];
  let [command, hasArgument] = [program, false];
  while (rest.length > 0 && rest[0] !== '--') {
    const word = rest.shift()!;
    const [, flag = '', attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const option = findOption(command, flag);
    if (!option?.required || (attached ?? rest[0]) === undefined) {
      const subcommand = command.commands.find((each) => each.name() === word);
      if (subcommand) command = subcommand;
      else hasArgument ||= !isFlag(word);
      parts.push(word);
      continue;
    }
    const [name, value] = [option.name(), attached ?? rest.shift()!];
    if (MAX_NUMBERS[name]) parts.push(flag, takeNumbers(value, MAX_NUMBERS[name], rest));
    else if (!LISTS.has(name)) parts.push(flag, value);
    else {
      // `remove` takes either paths or lists.
      const takesPaths = command.name() !== 'remove' && command.registeredArguments.some(({ variadic }) => variadic);
      const count = takesPaths ? 0 : rest.findIndex(isFlag);
      parts.push({ name, value, more: rest.splice(0, count < 0 ? rest.length : count) });
    }
  }
  const needsArgument = !hasArgument && rest.length <= 1 && command.name() !== 'remove';
  const argument = needsArgument ? command.registeredArguments.at(0) : undefined;
  const taken = argument
    ? takeArgument(
        parts.filter((part) => typeof part !== 'string'),
        argument.name(),
      )
    : [];
  return [...parts.flatMap((part) => (typeof part === 'string' ? part : joined(part))), ...taken, ...rest];
}
