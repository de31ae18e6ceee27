/** The shape of an archive, built in or in a user's file. docs/fetch.md describes each key. */
import { z } from 'zod';
import { parseDay } from '../../gnss/time.js';
import { PRODUCTS } from './products.js';
import { DATE_FIELDS, fieldsOf, STATION_FIELDS } from './template.js';

function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

const address = z
  .string()
  .refine((text) => /^(https?|ftps?):\/\/[^/]/.test(text) && URL.canParse(text), {
    error: 'expected an address that starts with https://, http://, ftp:// or ftps://',
    abort: true,
  })
  .refine((text) => !new URL(text).username && !new URL(text).password, {
    error: 'an address must hold no user or password; put them in .netrc and name the host in "login"',
  });

const login = address.refine((text) => /^(https|ftps):/.test(text) || isLoopback(new URL(text)), {
  error: 'a password is only sent over https:// or ftps://',
});

const template = z
  .string()
  .refine((text) => !/^\/|:\/\/|\\|(^|\/)\.\.(\/|$)/.test(text), { error: "expected a path under the archive's root" })
  .refine((text) => fieldsOf(text).every((name) => [...DATE_FIELDS, ...STATION_FIELDS].includes(name)), {
    error: `expected only these fields in braces: ${[...DATE_FIELDS, ...STATION_FIELDS].join(', ')}`,
  });

const day = z.string().refine((text) => !Number.isNaN(parseDay(text)), { error: 'expected a day such as 2022-11-27' });

const rule = z.strictObject({
  path: template,
  list: template.optional(),
  from: day.optional(),
  until: day.optional(),
  withinDays: z.number().positive().optional(),
  refreshHours: z.number().nonnegative().optional(),
  finalAfterDays: z.number().nonnegative().optional(),
});
export type Rule = z.output<typeof rule>;

/** A bare template stands for `{ "path": template }`. */
const rules = z.array(z.preprocess((value) => (typeof value === 'string' ? { path: value } : value), rule));

export const archiveSchema = z.strictObject({
  root: address.transform((text) => text.replace(/\/*$/, '/')),
  login: login.nullish(),
  listing: z.union([z.string(), z.literal(false)]).default(''),
  checksums: z
    .string()
    .regex(/^\w[\w.-]*$/, { error: 'expected a file name such as SHA512SUMS' })
    .nullish(),
  names: rules.optional(),
  files: z.partialRecord(z.enum(PRODUCTS), rules),
});

export interface ArchiveEntry {
  root: string;
  login?: string | null;
  listing?: string | false;
  checksums?: string | null;
  names?: (string | Rule)[];
  files: Partial<Record<(typeof PRODUCTS)[number], (string | Rule)[]>>;
}

export type Archive = z.output<typeof archiveSchema> & { name: string };

const transferSchema = z.strictObject({
  connections: z.int().min(1).max(8).default(3),
  attempts: z.int().min(1).max(20).default(4),
  timeoutS: z.number().positive().max(3600).default(30),
  backoffS: z.number().nonnegative().max(600).default(1),
  longestWaitS: z.number().nonnegative().max(86_400).default(300),
});
export type TransferSettings = z.output<typeof transferSchema>;

export const configSchema = z.strictObject({
  only: z.boolean().default(false),
  archives: z.record(z.string(), z.unknown()).default({}),
  transfer: transferSchema.prefault({}),
});

/** Whether a rule's era holds the day. `until` is the first day after it. */
export function applies({ from, until, withinDays }: Rule, day: number, today: number): boolean {
  return !(day < parseDay(from ?? '') || day >= parseDay(until ?? '') || today - day > (withinDays ?? Infinity));
}
