/** An analysis is declared once. Its command, route, OpenAPI entry and library function derive from that. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { noted, Notes, type Noter } from '../../base/notes.js';
import { defaultLakePath, MARKER_FILE } from '../../lake/lake.js';
import { remembered } from './answers.js';
import { column, columnList, type ColumnSpecs, type Result, type Row, type RowOf } from './results/table.js';
import { withLakeStations } from './selection/names.js';
import { checkSize, withSession, type Session, type SessionOptions } from './session.js';

export interface Analysis<
  Shape extends z.ZodRawShape = z.ZodRawShape,
  Columns extends ColumnSpecs = ColumnSpecs,
  Name extends string = string,
> {
  /** `group/name` makes a subcommand. */
  name: Name;
  summary: string;
  parameters: z.ZodObject<Shape, z.core.$strict>;
  /** The parameter that the command also takes as its first argument. */
  argument?: string;
  /** Its answers can take long and depend on nothing but the lake, so slow ones are kept there. */
  isCostly?: boolean;
  /** Every column it can return, in order. */
  columns: Columns;
  /** `names` are the columns that these parameters give. */
  compute(session: Session, parameters: z.output<z.ZodObject<Shape>>): Promise<Answer>;
  /** Serves where there is no lake, for an analysis that may need none. */
  computeWithoutLake?(note: Noter, parameters: z.output<z.ZodObject<Shape>>): Promise<Answer>;
}

export interface Answer {
  names: readonly string[];
  rows: object[];
}

export function defineAnalysis<Shape extends z.ZodRawShape, Columns extends ColumnSpecs, const Name extends string>(
  analysis: Analysis<Shape, Columns, Name>,
): Analysis<Shape, Columns, Name> {
  return analysis;
}

/** `minElevation` is `min-elevation` on the command line and in a URL. */
export function flagName(parameter: string): string {
  return parameter.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function parseParameters<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  if (issue.code === 'unrecognized_keys') throw new UsageError(`There is no parameter '${flagName(issue.keys[0])}'.`);
  throw new UsageError(`--${flagName(String(issue.path[0]))}: ${issue.message}`);
}

export const SIMULATED_NOTE = 'SIMULATED DATA: these figures come from the simulator, not from real receivers.';
export const SIMULATED_COLUMN = { simulated: column.boolean('Present, and true, when the lake is simulated') };

export type ResultRow<Columns extends ColumnSpecs> = Partial<RowOf<Columns & typeof SIMULATED_COLUMN>>;

function resultOf<Columns extends ColumnSpecs>(
  columns: Columns,
  { names, rows }: Answer,
  notes: Notes,
  simulated: boolean,
): Result<ResultRow<Columns>> {
  const label = simulated ? SIMULATED_COLUMN : {};
  const pick = (row: Row): Row => {
    const cells = names.map((name) => [name, Number.isNaN(row[name]) ? null : (row[name] ?? null)] as const);
    return { ...Object.fromEntries(cells), ...(simulated && { simulated }) };
  };
  return {
    columns: columnList({ ...Object.fromEntries(names.map((name) => [name, columns[name]])), ...label }),
    rows: (rows as Row[]).map(pick) as ResultRow<Columns>[],
    ...noted([...(simulated ? [{ code: 'simulated', text: SIMULATED_NOTE } as const] : []), ...notes.list]),
    simulated,
  };
}

export async function runAnalysis<Shape extends z.ZodRawShape, Columns extends ColumnSpecs>(
  analysis: Analysis<Shape, Columns>,
  input: unknown,
  options: SessionOptions = {},
): Promise<Result<ResultRow<Columns>>> {
  const parameters = parseParameters<z.ZodObject<Shape>>(analysis.parameters, input);
  if (analysis.computeWithoutLake && !existsSync(join(options.lake ?? defaultLakePath(), MARKER_FILE))) {
    const notes = new Notes();
    if (options.lake !== undefined) notes.add('no-lake', `There is no lake at ${options.lake}, so none is used.`);
    const answer = await analysis.computeWithoutLake(notes.add, parameters);
    return resultOf(analysis.columns, answer, notes, false);
  }
  const answer = async (session: Session): Promise<Result<ResultRow<Columns>>> => {
    const computed = await analysis.compute(session, withLakeStations(session.lake, parameters));
    checkSize(computed.rows.length, options.maxRows);
    return resultOf(analysis.columns, computed, session.notes, session.lake.simulated === true);
  };
  if (!analysis.isCostly || options.rollups === 'never') return withSession(options, answer);
  const kept = await remembered([analysis.name, parameters, options.rollups], options, answer);
  checkSize(kept.rows.length, options.maxRows);
  return kept;
}
