/** The header of an IONEX file. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import { secondsOfDate } from '../../gnss/time.js';
import { IonexBiases, type IonexBias } from './ionex-biases.js';
import type { Lines } from './lines.js';
import { numbers } from './product-lines.js';

export const IONEX_FIRST_LINE = 'the IONEX VERSION / TYPE line';
/** A tenth of a degree, the finest step that the format can write, all round the Earth. */
const MAX_AXIS_POINTS = 3601;

export interface IonexHeader {
  agency: string;
  latitudesDeg: Float64Array;
  longitudesDeg: Float64Array;
  exponent: number;
  /** NaN where the header does not say. */
  mapCount: number;
  firstUtcS: number;
  lastUtcS: number;
  biases: IonexBias[];
}

/** NaN if unreadable. Read as words, because CAS writes decimals in these integer fields. */
export function readEpochUtcS(lines: Lines): number {
  const parts = numbers(lines, 0, 60);
  if (parts.length !== 6) return NaN;
  const [year, month, day, hour, minute, second] = parts;
  return secondsOfDate(year, month, day, hour, minute, second);
}

/** NaN if unreadable. */
export function readExponent(lines: Lines): number {
  const parts = numbers(lines, 0, 60);
  return parts.length === 1 && Number.isInteger(parts[0]) && Math.abs(parts[0]) <= 9 ? parts[0] : NaN;
}

function readAxisDeg(lines: Lines, limitDeg: number): Float64Array {
  const [first, last, step] = [2, 8, 14].map((column) => lines.float(column, 6));
  const steps = first === last ? 0 : (last - first) / step;
  const isGrid = steps >= 0 && steps < MAX_AXIS_POINTS && Math.abs(steps - Math.round(steps)) < 1e-6;
  if (!isGrid || Math.abs(first) > limitDeg || Math.abs(last) > limitDeg) {
    throw new FormatError(expected('the first value, last value and step of a grid', lines.text(0, 60)), lines.number);
  }
  const at = (index: number): number => (index === 0 ? first : Math.round((first + index * step) * 1e6) / 1e6 + 0);
  return Float64Array.from({ length: Math.round(steps) + 1 }, (_, index) => at(index));
}

/** Starts on the first line and stops on END OF HEADER. */
export function readIonexHeader(lines: Lines, warnings: Warnings): IonexHeader {
  const refuse = (what: string): FormatError => new FormatError(expected(what, lines.text(0, 60)), lines.number);
  if (!lines.raw().includes('IONEX VERSION')) throw refuse(IONEX_FIRST_LINE);

  const header = { agency: '', exponent: -1, mapCount: NaN, firstUtcS: NaN, lastUtcS: NaN };
  const biases = new IonexBiases(warnings);
  let latitudesDeg: Float64Array | undefined;
  let longitudesDeg: Float64Array | undefined;
  while (lines.next()) {
    const label = lines.label();
    if (label.endsWith('PGM / RUN BY / DATE')) header.agency ||= lines.text(20, 20);
    else if (label === 'EPOCH OF FIRST MAP') header.firstUtcS = readEpochUtcS(lines);
    else if (label === 'EPOCH OF LAST MAP') header.lastUtcS = readEpochUtcS(lines);
    else if (label === '# OF MAPS IN FILE') header.mapCount = lines.float(0, 60);
    else if (label === 'LAT1 / LAT2 / DLAT') latitudesDeg = readAxisDeg(lines, 90);
    else if (label === 'LON1 / LON2 / DLON') longitudesDeg = readAxisDeg(lines, 360);
    else if (label === 'MAP DIMENSION' && lines.float(0, 60) === 3) throw refuse('maps of dimension 2');
    else if (label === 'EXPONENT') {
      header.exponent = readExponent(lines);
      if (Number.isNaN(header.exponent)) throw refuse('an exponent');
    } else if (lines.raw().endsWith('END OF HEADER')) {
      if (latitudesDeg && longitudesDeg) return { ...header, latitudesDeg, longitudesDeg, biases: biases.list };
      throw refuse('LAT1 / LAT2 / DLAT and LON1 / LON2 / DLON in the header');
    } else biases.read(lines, label);
  }
  throw new FormatError('expected END OF HEADER, found the end of the file', lines.number);
}
