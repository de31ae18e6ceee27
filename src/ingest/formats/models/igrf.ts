/** IAGA's table of IGRF coefficients: a column for each epoch, and a last one of nT per year. */
import { expected, FormatError } from '../../../base/problems.js';
import { termOf, type FieldModel } from '../../../gnss/geomagnetic/field.js';
import { dataLinesOf } from '../space-weather/text.js';

const HEADER = /^g\/h\s+n\s+m\s+\d{4}/m;
const FORECAST_YEARS = 5;
/** Of every generation since the ninth. A table cut at the end of a degree would otherwise look whole. */
const DEGREE = 13;

export function looksLikeIgrf(text: string): boolean {
  return HEADER.test(text);
}

/** The forecast becomes one more epoch. */
export function readIgrf(bytes: Uint8Array): FieldModel {
  const text = Buffer.from(bytes).toString('latin1');
  const lines = [...dataLinesOf(text)];
  const start = lines.findIndex(([line]) => HEADER.test(line));
  const [header, headerLine] = lines[start];
  const years = header.split(/\s+/).slice(3, -1).map(Number);
  if (!years.every((year, at) => year > (years[at - 1] ?? 0)) || !/\s(\d{4}-\d+|SV)$/.test(header)) {
    throw new FormatError(expected('rising years, then a span such as 2025-30', header), headerLine);
  }
  const zeros = (): number[] => new Array<number>(termOf(DEGREE, DEGREE) + 1).fill(0);
  const epochs = [...years, years.at(-1)! + FORECAST_YEARS].map((year) => ({ year, g: zeros(), h: zeros() }));
  const seen = new Set<string>();
  for (const [line, number] of lines.slice(start + 1)) {
    const [letter, ...words] = line.trim().split(/\s+/);
    const [n, m, ...values] = words.map(Number);
    const isTerm =
      Number.isInteger(n) && Number.isInteger(m) && n >= 1 && n <= DEGREE && m <= n && m >= (letter === 'h' ? 1 : 0);
    if (
      (letter !== 'g' && letter !== 'h') ||
      !isTerm ||
      values.length !== epochs.length ||
      !values.every(Number.isFinite)
    ) {
      throw new FormatError(expected(`g or h, degree, order and ${epochs.length} numbers`, line), number);
    }
    seen.add(`${letter} ${n} ${m}`);
    values.push(values.pop()! * FORECAST_YEARS + values.at(-1)!);
    values.forEach((value, at) => (epochs[at][letter][termOf(n, m)] = value));
  }
  const count = DEGREE * (DEGREE + 2);
  if (seen.size !== count)
    throw new FormatError(`expected ${count} coefficients, to degree ${DEGREE}, found ${seen.size}`);
  const generation = /(\d+)\w\w Generation/i.exec(text)?.[1];
  return { name: generation ? `IGRF-${generation}` : 'IGRF', epochs };
}
