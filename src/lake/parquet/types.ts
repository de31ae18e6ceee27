/** DuckDB's type names in Parquet's terms. The numbers are those of `parquet.thrift` in apache/parquet-format. */
import { Deltas } from './deltas.js';
import { Dictionary } from './dictionary.js';
import type { Encoder } from './encoder.js';
import { Booleans, Doubles } from './plain.js';
import { I8, struct, union, type Struct } from './thrift.js';

export const PHYSICAL = { boolean: 0, int32: 1, int64: 2, double: 5, bytes: 6 };
const CONVERTED = { utf8: 0, list: 3, decimal: 5, date: 6, microseconds: 10, uint8: 11, uint16: 12, uint32: 13 };
const LOGICAL = { string: 1, list: 3, decimal: 5, date: 6, timestamp: 8, integer: 10 };
const REPETITION = { optional: 1, repeated: 2 };
const MICROSECONDS = union(2, struct());

export interface ColumnType {
  physical: number;
  converted?: number;
  logical?: Struct;
  scale?: number;
  precision?: number;
  /** Measurements, once packed as differences, are noise that gzip would spend long on for little. */
  incompressible?: boolean;
  encoder(labels: readonly string[]): Encoder;
}

function integer(bits: 32 | 64, scale = 0): ColumnType {
  return { physical: PHYSICAL[`int${bits}`], encoder: () => new Deltas(bits, 10 ** scale) };
}

function unsigned(bits: 8 | 16 | 32): ColumnType {
  const logical = union(LOGICAL.integer, struct(new I8(bits), false));
  // A row group has fewer than 2²⁴ distinct values.
  const encoder = (): Encoder => new Dictionary(Math.min(bits, 24));
  return { physical: PHYSICAL.int32, converted: CONVERTED[`uint${bits}`], logical, encoder };
}

function decimal(precision: number, scale: number): ColumnType {
  const logical = union(LOGICAL.decimal, struct(scale, precision));
  const stored = integer(precision > 9 ? 64 : 32, scale);
  return { ...stored, converted: CONVERTED.decimal, logical, scale, precision, incompressible: true };
}

const TEXT: ColumnType = {
  physical: PHYSICAL.bytes,
  converted: CONVERTED.utf8,
  logical: union(LOGICAL.string, struct()),
  encoder: (labels) => new Dictionary(32 - Math.clz32(labels.length | 1), labels),
};

export const TEXT_LIST = 'VARCHAR[]';

const TYPES: Record<string, ColumnType | undefined> = {
  BOOLEAN: { physical: PHYSICAL.boolean, encoder: () => new Booleans() },
  DOUBLE: { physical: PHYSICAL.double, encoder: () => new Doubles() },
  INTEGER: integer(32),
  BIGINT: integer(64),
  UTINYINT: unsigned(8),
  USMALLINT: unsigned(16),
  UINTEGER: unsigned(32),
  DATE: { ...integer(32), converted: CONVERTED.date, logical: union(LOGICAL.date, struct()) },
  TIMESTAMP: {
    ...integer(64),
    converted: CONVERTED.microseconds,
    logical: union(LOGICAL.timestamp, struct(false, MICROSECONDS)),
  },
  VARCHAR: TEXT,
  [TEXT_LIST]: TEXT,
};

export function columnType(name: string): ColumnType {
  const [, precision, scale] = /^DECIMAL\((\d|1[0-5]),(\d+)\)$/.exec(name)?.map(Number) ?? [];
  const type = precision ? decimal(precision, scale) : TYPES[name];
  if (!type) throw new Error(`The lake's Parquet writer has no type ${name}.`);
  return type;
}

type Element = Partial<ColumnType> & { name: string; repetition?: number; children?: number };

export function schemaElement(element: Element): Struct {
  const { physical, repetition, name, children, converted, scale, precision, logical } = element;
  return struct(physical, undefined, repetition, name, children, converted, scale, precision, undefined, logical);
}

/** The names from a column down to its values. */
export function pathOf(name: string, type: string): string[] {
  return type === TEXT_LIST ? [name, 'list', 'element'] : [name];
}

export function schemaElements(name: string, type: string): Struct[] {
  const { optional, repeated } = REPETITION;
  if (type !== TEXT_LIST) return [schemaElement({ ...columnType(type), name, repetition: optional })];
  const list = { converted: CONVERTED.list, logical: union(LOGICAL.list, struct()) };
  return [
    schemaElement({ ...list, name, repetition: optional, children: 1 }),
    schemaElement({ name: 'list', repetition: repeated, children: 1 }),
    schemaElement({ ...TEXT, name: 'element', repetition: optional }),
  ];
}
