/** RTCM 10403 §4: a preamble, six zero bits, a 10-bit length, the message, and CRC-24Q. */
import type { Measure } from '../stream/framer.js';

const PREAMBLE = 0xd3;
const POLYNOMIAL = 0x1864cfb;
const HEAD_BYTES = 3;
const CRC_BYTES = 3;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x800000 ? POLYNOMIAL : 0);
  return crc;
});

export const measureRtcm: Measure = (bytes, at) => {
  if (bytes[at] !== PREAMBLE) return 0;
  if (at + HEAD_BYTES > bytes.length) return Infinity;
  if (bytes[at + 1] > 3) return 0;
  const end = at + HEAD_BYTES + bytes.readUInt16BE(at + 1) + CRC_BYTES;
  if (end > bytes.length) return Infinity;
  let crc = 0;
  for (let index = at; index < end; index++) crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >> 16) ^ bytes[index]];
  return crc === 0 ? end - at : 0;
};

/** Reads a frame's fields in order. Throws a RangeError past the end of the message. */
export class Bits {
  /** 0 for the empty frames that keep a link alive. */
  readonly type: number;
  private at = 8 * HEAD_BYTES;

  constructor(private readonly frame: Uint8Array) {
    this.type = frame.length < HEAD_BYTES + 2 + CRC_BYTES ? 0 : this.unsigned(12);
  }

  /** DF003, which follows the type in messages of observations and of the station. */
  get stationId(): number {
    return ((this.frame[HEAD_BYTES + 1] & 0xf) << 8) | this.frame[HEAD_BYTES + 2];
  }

  unsigned(width: number): number {
    const end = this.at + width;
    if (end > 8 * (this.frame.length - CRC_BYTES)) throw new RangeError('the message is too short');
    let value = 0;
    while (this.at < end) {
      const left = 8 - (this.at & 7);
      const taken = Math.min(left, end - this.at);
      value = value * (1 << taken) + ((this.frame[this.at >> 3] >> (left - taken)) & ((1 << taken) - 1));
      this.at += taken;
    }
    return value;
  }

  signed(width: number): number {
    const value = this.unsigned(width);
    return value >= 2 ** (width - 1) ? value - 2 ** width : value;
  }

  /** In observations the lowest value means "invalid". */
  signedOrNaN(width: number): number {
    const value = this.signed(width);
    return value === -(2 ** (width - 1)) ? NaN : value;
  }

  /** GLONASS's sign and magnitude. */
  signMagnitude(width: number): number {
    return this.unsigned(1) ? 0 - this.unsigned(width - 1) : this.unsigned(width - 1);
  }

  /** The places, from 1, of the bits that are set. */
  mask(width: number): number[] {
    const places: number[] = [];
    for (let place = 1; place <= width; place++) if (this.unsigned(1)) places.push(place);
    return places;
  }

  /** A count, then ISO 8859-1. */
  text(): string {
    const codes = Array.from({ length: this.unsigned(8) }, () => this.unsigned(8));
    return String.fromCharCode(...codes)
      .replace(/\p{Cc}/gu, '')
      .trim();
  }

  skip(width: number): this {
    this.at += width;
    return this;
  }
}
