/** Reads bytes in order: Parquet's variable-length integers, and Thrift's compact protocol. */
import { LONG_LIST, TYPE } from '../thrift.js';

/** A struct is the list of its fields, each at its id less one. */
export type Thrift = boolean | number | Buffer | Thrift[] | undefined;

export class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  byte(): number {
    if (this.at >= this.bytes.length) throw new RangeError('it ends early');
    return this.bytes[this.at++];
  }

  take(count: number): Buffer {
    if (!(count >= 0 && this.at + count <= this.bytes.length)) throw new RangeError('it ends early');
    return this.bytes.subarray(this.at, (this.at += count));
  }

  /** After its length in four bytes. */
  sized(): Buffer {
    return this.take(this.take(4).readUInt32LE());
  }

  /** ULEB128. */
  unsigned(): number {
    let value = 0;
    for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) value += ((byte = this.byte()) & 0x7f) * weight;
    return value;
  }

  /** Zigzag. The lowest group is read apart, since 2 |value| − 1 may not fit a double. */
  signed(): number {
    const byte = this.byte();
    const size = ((byte & 0x7f) >> 1) + (byte < 0x80 ? 0 : 0x40 * this.unsigned());
    return byte & 1 ? -size - 1 : size;
  }

  struct(): Thrift[] {
    const fields: Thrift[] = [];
    for (let last = -1, head = this.byte(); head !== 0; head = this.byte()) {
      fields[(last += head >> 4)] = this.field(head & 0xf);
    }
    return fields;
  }

  private field(type: number): Thrift {
    if (type === TYPE.true || type === TYPE.false) return type === TYPE.true;
    if (type === TYPE.i32 || type === TYPE.i64) return this.signed();
    if (type === TYPE.i8) return this.byte();
    if (type === TYPE.binary) return this.take(this.unsigned());
    if (type === TYPE.struct) return this.struct();
    if (type !== TYPE.list) throw new RangeError(`it has a field of unknown type ${type}`);
    const head = this.byte();
    const length = head >> 4 === LONG_LIST ? this.unsigned() : head >> 4;
    if (length > this.bytes.length) throw new RangeError('it ends early');
    return Array.from({ length }, () => this.field(head & 0xf));
  }
}
