/** The built-in archives, changed by the user's file. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { z } from 'zod';
import { decodeText } from '../../base/bytes/unicode.js';
import { messageOf, UsageError } from '../../base/errors.js';
import { BUILT_IN } from './built-in.js';
import { archiveSchema, configSchema, type Archive, type ArchiveEntry, type TransferSettings } from './schema.js';

export interface Config {
  /** In the order they are asked. */
  archives: Archive[];
  /** The names that the user's file mentions. */
  configured: string[];
  transfer: TransferSettings;
}

function check<Schema extends z.ZodType>(schema: Schema, value: unknown, place: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new UsageError(`${place}${path.join('.')}: ${message}`.replace(/[.:] ?: /, ': '));
}

function resolveEntry(name: string, given: unknown, file: string): Archive {
  const place = `${file}: archives.${name}`;
  if (!/^[a-z0-9][a-z0-9-]*$/.test(name)) throw new UsageError(`${place}: a name is lower-case letters, digits and -`);
  if (!['string', 'object'].includes(typeof given) || Array.isArray(given)) {
    throw new UsageError(`${place}: expected an address, an object, or null to leave it out`);
  }
  const { like = name, ...own } = (typeof given === 'string' ? { root: given } : given) as Partial<ArchiveEntry> & {
    like?: string;
  };
  const base = Object.hasOwn(BUILT_IN, like) ? BUILT_IN[like] : undefined;
  if (!base && (like !== name || !own.files)) {
    throw new UsageError(`${place}: expected "files", or a name or "like" among ${Object.keys(BUILT_IN).join(', ')}`);
  }
  // A mirror takes its model's layout, but neither its address nor its login.
  const model = like === name ? base : { ...base, root: undefined, login: undefined };
  return { name, ...check(archiveSchema, { ...model, ...own, files: { ...base?.files, ...own.files } }, `${place}.`) };
}

export function resolveConfig(value: unknown, file = 'config'): Config {
  const { only, archives: entries, transfer } = check(configSchema, value, `${file}: `);
  const configured = Object.keys(entries);
  const added = configured.filter((name) => !Object.hasOwn(BUILT_IN, name));
  const archives = (only ? configured : [...added, ...Object.keys(BUILT_IN)])
    .filter((name) => entries[name] !== null)
    .map((name) => resolveEntry(name, entries[name] ?? {}, file));
  return { archives, configured, transfer };
}

/** A file that is named must exist: a slip in its name must not send requests to the public hosts. */
export function loadConfig(path = process.env.SLIPSCOPE_CONFIG || undefined): Config {
  const file = path ?? join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'slipscope', 'archives.json');
  if (path === undefined && !existsSync(file)) return resolveConfig({});
  let value: unknown;
  try {
    value = JSON.parse(decodeText(readFileSync(file)));
  } catch (error) {
    // V8 quotes the text near a syntax error, which might hold a password.
    const reason = messageOf(error).replace(/, (\.\.\.)?".*/s, '');
    throw new UsageError(`The config file ${file} cannot be read as JSON: ${reason}`);
  }
  return resolveConfig(value, file);
}
