/** Thrift's compact protocol, as far as Parquet's page headers and footer need it. */
import { Bytes } from './bytes.js';

/** A number is an i32. */
export type Field = boolean | number | I8 | I64 | string | Uint8Array | Field[] | Struct;

/** Fields stand at their ids less one, with undefined for those left out. */
export class Struct {
  constructor(readonly fields: (Field | undefined)[]) {}
}

export class I8 {
  constructor(readonly value: number) {}
}

export class I64 {
  constructor(readonly value: number) {}
}

export const struct = (...fields: (Field | undefined)[]): Struct => new Struct(fields);

export const union = (id: number, value: Struct): Struct => struct(...new Array<undefined>(id - 1), value);

export const TYPE = { true: 1, false: 2, i8: 3, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 };
export const LONG_LIST = 15;

function typeOf(field: Field): number {
  if (typeof field === 'number') return TYPE.i32;
  if (typeof field === 'boolean') return field ? TYPE.true : TYPE.false;
  if (field instanceof Struct) return TYPE.struct;
  if (field instanceof I64) return TYPE.i64;
  if (field instanceof I8) return TYPE.i8;
  return Array.isArray(field) ? TYPE.list : TYPE.binary;
}

function writeStruct(out: Bytes, { fields }: Struct): void {
  for (let at = 0, last = -1; at < fields.length; at++) {
    const field = fields[at];
    if (field === undefined) continue;
    out.byte(((at - last) << 4) | typeOf(field));
    write(out, field);
    last = at;
  }
  out.byte(0);
}

function writeList(out: Bytes, items: Field[]): void {
  out.byte((Math.min(items.length, LONG_LIST) << 4) | typeOf(items[0] ?? struct()));
  if (items.length >= LONG_LIST) out.unsigned(items.length);
  for (const item of items) write(out, item);
}

/** A boolean is all in its type. */
function write(out: Bytes, field: Field): void {
  if (typeof field === 'number') out.signed(field);
  else if (typeof field === 'string') write(out, Buffer.from(field));
  else if (field instanceof Struct) writeStruct(out, field);
  else if (field instanceof I64) out.signed(field.value);
  else if (field instanceof I8) out.byte(field.value);
  else if (Array.isArray(field)) writeList(out, field);
  else if (field instanceof Uint8Array) {
    out.unsigned(field.length);
    out.append(field);
  }
}

const scratch = new Bytes();

export function encodeThrift(value: Struct): Buffer {
  writeStruct(scratch, value);
  return Buffer.from(scratch.take());
}
