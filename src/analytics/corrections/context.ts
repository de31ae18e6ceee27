/** Corrections are analyses that need a lake only for what the user does not give. */
import type { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import type { Noter } from '../../base/notes.js';
import { defineAnalysis, type Analysis, type Answer } from '../engine/analysis.js';
import type { ColumnSpecs } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';

export interface Context {
  session?: Session;
  note: Noter;
}

export function defineCorrection<Shape extends z.ZodRawShape, Columns extends ColumnSpecs, Name extends string>(
  declaration: Omit<Analysis<Shape, Columns, Name>, 'compute'>,
  compute: (context: Context, parameters: z.output<z.ZodObject<Shape>>) => Promise<Answer>,
): Analysis<Shape, Columns, Name> {
  return defineAnalysis({
    ...declaration,
    compute: (session, parameters) => compute({ session, note: session.note }, parameters),
    computeWithoutLake: (note, parameters) => compute({ note }, parameters),
  });
}

export function sessionFor({ session }: Context, need: string): Session {
  if (session) return session;
  throw new UsageError(`There is no lake, and ${need}. Make one with \`slipscope ingest PATH\`, or pass --lake.`);
}

/** Those of `names` that some row has a value for, so that a plain question gets a plain answer. */
export function answerOf(columns: ColumnSpecs, rows: object[]): Answer {
  const isUsed = (name: string): boolean => rows.some((row) => (row as Record<string, unknown>)[name] !== undefined);
  return { names: Object.keys(columns).filter((name) => rows.length === 0 || isUsed(name)), rows };
}
