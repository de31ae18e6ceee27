/** What every analysis returns. */
import type { Noted } from '../../../base/notes.js';

export type ColumnType = 'text' | 'integer' | 'number' | 'boolean' | 'time' | 'day';

export interface Column {
  name: string;
  type: ColumnType;
  description: string;
  unit?: string;
  /** Long text, which a terminal shows under its row. */
  detail?: boolean;
  /** A terminal that is too narrow leaves it out. */
  minor?: boolean;
}

/** Times read `2020-01-01T00:05:00` and days `2020-01-01`. */
export type Value = string | number | boolean | null;
export type Row = Record<string, Value>;

export interface Table {
  columns: Column[];
  rows: Iterable<Row>;
}

export interface Result<R = Row> extends Noted {
  columns: Column[];
  rows: R[];
  simulated: boolean;
}

type ColumnSpec = Omit<Column, 'name'>;
export type ColumnSpecs = Record<string, ColumnSpec>;

type ValueOf<Type extends ColumnType> = Type extends 'integer' | 'number'
  ? number
  : Type extends 'boolean'
    ? boolean
    : string;

export type RowOf<Specs extends ColumnSpecs> = { [Name in keyof Specs]: ValueOf<Specs[Name]['type']> | null };

const spec =
  <Type extends ColumnType>(type: Type) =>
  (description: string, unit?: string): ColumnSpec & { type: Type } => ({ type, description, unit });

export const column = {
  text: spec('text'),
  integer: spec('integer'),
  number: spec('number'),
  boolean: spec('boolean'),
  time: spec('time'),
  day: spec('day'),
};

export function minor<Spec extends ColumnSpec>(spec: Spec): Spec {
  return { ...spec, minor: true };
}

export function columnList(specs: ColumnSpecs): Column[] {
  return Object.entries(specs).map(([name, rest]) => ({ name, ...rest }));
}
