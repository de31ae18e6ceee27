/** GREIS §3.3: two characters of identifier, three hexadecimal digits of length, and a body that ends in a checksum. */
import type { Measure } from '../stream/framer.js';

export const HEAD_BYTES = 5;

const rotated = (byte: number): number => ((byte << 2) | (byte >> 6)) & 0xff;
const isIdentifier = (byte: number): boolean => byte >= 0x30 && byte <= 0x7e;
const isDigit = (byte: number): boolean => (byte >= 0x30 && byte <= 0x39) || (byte >= 0x41 && byte <= 0x46);

function checksum(bytes: Buffer, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum = rotated(sum) ^ bytes[at];
  return rotated(sum);
}

export const measureGreis: Measure = (bytes, at) => {
  for (let place = 0; place < HEAD_BYTES; place++) {
    if (at + place === bytes.length) return Infinity;
    if (!(place < 2 ? isIdentifier : isDigit)(bytes[at + place])) return 0;
  }
  const head = bytes.toString('latin1', at, at + HEAD_BYTES);
  const length = HEAD_BYTES + parseInt(head.slice(2), 16);
  const end = at + length;
  if (end > bytes.length) return Infinity;
  // The file identifier has no checksum, and text messages write theirs in hexadecimal.
  if (head === 'JP055') return length;
  if (/^(PM|MF)/.test(head)) {
    return checksum(bytes, at, end - 2) === parseInt(bytes.toString('latin1', end - 2, end), 16) ? length : 0;
  }
  return length > HEAD_BYTES && checksum(bytes, at, end - 1) === bytes[end - 1] ? length : 0;
};

const orNaN = (value: number, special: number): number => (value === special ? NaN : value);

/** GREIS's field types, least significant byte first. The largest value of an integer type means "no data". */
export const FIELDS = {
  i1: { bytes: 1, read: (body: Buffer, at: number): number => orNaN(body.readInt8(at), 0x7f) },
  u1: { bytes: 1, read: (body: Buffer, at: number): number => orNaN(body[at], 0xff) },
  i2: { bytes: 2, read: (body: Buffer, at: number): number => orNaN(body.readInt16LE(at), 0x7fff) },
  u2: { bytes: 2, read: (body: Buffer, at: number): number => body.readUInt16LE(at) },
  i4: { bytes: 4, read: (body: Buffer, at: number): number => orNaN(body.readInt32LE(at), 0x7fffffff) },
  f4: { bytes: 4, read: (body: Buffer, at: number): number => body.readFloatLE(at) },
  f8: { bytes: 8, read: (body: Buffer, at: number): number => body.readDoubleLE(at) },
};

export type FieldType = keyof typeof FIELDS;

/** Reads a struct written as `type:name,name type:name`. Throws a RangeError if the body is too short. */
export function readStruct(body: Buffer, layout: string): Record<string, number> {
  const values: Record<string, number> = {};
  let at = 0;
  for (const [type, names] of layout.split(' ').map((group) => group.split(':'))) {
    const field = FIELDS[type as FieldType];
    for (const name of names.split(',')) {
      if (at + field.bytes > body.length) throw new RangeError('the message is too short');
      if (name !== '_') values[name] = field.read(body, at);
      at += field.bytes;
    }
  }
  return values;
}
