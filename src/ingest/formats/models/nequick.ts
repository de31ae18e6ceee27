/** NeQuick G's data: twelve files of CCIR coefficients and a grid of modified dip latitude. All are bare numbers. */
import { expected, FormatError } from '../../../base/problems.js';
import { CCIR_COUNT, MODIP_SIDE, type NeQuickFile } from '../../../gnss/nequick/maps.js';
import { linesOf } from '../space-weather/text.js';

/**
 * A CCIR file does not say its month, and a wrong one would pass unseen, so each is known by a checksum of its values,
 * Σ vᵢ (1 + i / 2858), January first. The tolerance admits copies that went through single precision.
 */
const CHECKSUMS = [
  48.5887, 18.3144, 14.9286, 17.6862, 18.57, 16.9372, 26.3598, 14.5203, -9.9042, -14.0885, 2.6466, 11.6544,
];
const CHECKSUM_TOLERANCE = 0.005;

export function looksLikeCcir(text: string): boolean {
  return /^\s*(( *-?\d?\.\d{7,8}E[+-]\d\d){4} *[\r\n]+){3}/i.test(text);
}

/** The second row is the south pole. */
export function looksLikeModip(text: string): boolean {
  return /^\s*(-\d\d\.\d+\s+){39}(-90\.0+\s+){39}/.test(text);
}

function readNumbers(bytes: Uint8Array, count: number): number[] {
  const values = [...linesOf(Buffer.from(bytes).toString('latin1'))].flatMap(([line, number]) =>
    // Fortran leaves no blank before a minus sign in a full field.
    line
      .trim()
      .split(/\s+|(?<=\d)(?=-)/)
      .map((word) => {
        if (!Number.isFinite(Number(word))) throw new FormatError(expected('a number', word), number);
        return Number(word);
      }),
  );
  if (values.length !== count) throw new FormatError(`expected ${count} numbers, found ${values.length}`);
  return values;
}

export function readCcir(bytes: Uint8Array): NeQuickFile {
  const values = readNumbers(bytes, CCIR_COUNT);
  const checksum = values.reduce((sum, value, at) => sum + value * (1 + at / CCIR_COUNT), 0);
  const month = CHECKSUMS.findIndex((known) => Math.abs(known - checksum) < CHECKSUM_TOLERANCE) + 1;
  if (month === 0) {
    throw new FormatError(
      "the values match none of NeQuick G's twelve CCIR files, so the month is unknown; the file is altered or damaged",
    );
  }
  return { name: 'ccir', month, values };
}

export function readModip(bytes: Uint8Array): NeQuickFile {
  const values = readNumbers(bytes, MODIP_SIDE ** 2);
  const wrong = values.find((value) => Math.abs(value) > 90);
  if (wrong !== undefined) throw new FormatError(expected('a latitude from -90 to 90', String(wrong)));
  return { name: 'modip', values };
}
