/** Differential code biases in the table format of the Bernese software, as CODE publishes them. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import type { Bias } from '../../gnss/bias.js';
import { isSystemLetter } from '../../gnss/systems.js';
import { dayOfDate, fullYear, SECONDS_PER_DAY } from '../../gnss/time.js';
import { parseFortranNumber, type Lines } from './lines.js';
import { nothingUsable, openLines, words } from './product-lines.js';

const TABLE_TITLE = /^DIFFERENTIAL \((\w\w)-(\w\w)\) CODE BIASES/m;
const TABLE_HEADING = /^(PRN \/ STATION NAME|\*\*\* )/;
/** Both numbers have three decimals, so one with fewer was cut short. */
const WHOLE_NUMBER = /^-?\d*\.\d{3,}$/;

type Span = Pick<Bias, 'startGpsS' | 'endGpsS'>;

/** `head` is the start of a file. */
export function looksLikeCodeDcb(text: string): boolean {
  const head = text.slice(0, 4096);
  return TABLE_TITLE.test(head) && /^PRN \/ STATION NAME/m.test(head);
}

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

/** For a title whose own year is cut off: the last year in which that day had come when the file was made. */
function yearBeforeStamp(title: string, dayOfYear: number): number {
  const [, day, month, written] = /(\d\d)-([A-Z]{3})-(\d\d) /.exec(title) ?? [];
  const year = fullYear(Number(written));
  const madeDay = dayOfDate(year, MONTHS.indexOf(month) + 1, Number(day));
  if (Number.isNaN(madeDay)) return NaN;
  return dayOfDate(year, 1, 1) + dayOfYear - 1 <= madeDay ? year : year - 1;
}

/**
 * Half-open; NaN if unknown. Only the free-text title tells: `YEAR 2015, MONTH 03`, `YEAR-MONTH 09-05`, or `30-DAY`
 * and then `ENDING D203, 2010`, `ENDING DAY 281, 2012` or `ENDING DAY 226, YEAR 2`.
 */
function daysOf(title: string): [first: number, end: number] {
  const monthly = /YEAR(?:[-/]MONTH)? +(\d{4}|\d\d)(?:,? *MONTH +|[-/])(\d\d?)\b/.exec(title);
  if (monthly) {
    const [year, month] = [fullYear(Number(monthly[1])), Number(monthly[2])];
    return [dayOfDate(year, month, 1), month === 12 ? dayOfDate(year + 1, 1, 1) : dayOfDate(year, month + 1, 1)];
  }
  const sliding = /(\d{1,3})-DAY .*ENDING (?:DAY +|D)(\d{1,3}), *(?:YEAR +)?(\d{4})?/.exec(title);
  if (!sliding) return [NaN, NaN];
  const [length, dayOfYear, year] = sliding.slice(1).map(Number);
  const end = dayOfDate(year || yearBeforeStamp(title, dayOfYear), 1, 1) + dayOfYear;
  return [end - length, end];
}

function spanOf(title: string, warnings: Warnings): Span {
  const [first, end] = daysOf(title.toUpperCase());
  if (Number.isFinite(first + end)) return { startGpsS: first * SECONDS_PER_DAY, endGpsS: end * SECONDS_PER_DAY };
  warnings.add(`${expected('a title that says when the biases are valid', title)}; they are stored with no dates`);
  return { startGpsS: NaN, endGpsS: NaN };
}

function readRow(lines: Lines): Pick<Bias, 'system' | 'satellite' | 'station' | 'value' | 'sigma'> | undefined {
  const prn = lines.text(0, 3);
  const system = prn.slice(0, 1);
  const satellite = /^[A-Z]\d\d$/.test(prn) ? prn : undefined;
  const station = lines.text(6, 4).toUpperCase() || undefined;
  const estimate = words(lines, 22, 26);
  const isNamed = isSystemLetter(system) && (satellite !== undefined || (prn === system && station !== undefined));
  if (!isNamed || estimate.length !== 2 || !estimate.every((text) => WHOLE_NUMBER.test(text))) return undefined;
  const [value, sigma] = estimate.map(parseFortranNumber);
  return { system, satellite, station, value, sigma };
}

/** Observables keep the file's names (`P1`, `P2`, `C1`, `C2`). The agency is `COD` if the title names CODE, else empty. */
export function readCodeDcb(bytes: Uint8Array, warnings: Warnings): Bias[] {
  const lines = openLines(bytes, 'the title of a DCB table', warnings);
  const title = lines.text(0, 200);
  const common = {
    agency: /\bCODE'S\b|^CODE\b/.test(title) ? 'COD' : '',
    kind: 'DSB',
    unit: 'ns',
    ...spanOf(title, warnings),
  } as const;

  const biases: Bias[] = [];
  let pair: string[] | undefined;
  do {
    const text = lines.raw();
    const heading = TABLE_TITLE.exec(text);
    if (heading) pair = heading.slice(1);
    if (heading || !pair || text === '' || TABLE_HEADING.test(text)) continue;
    const row = readRow(lines);
    if (row) biases.push({ ...common, ...row, observable1: pair[0], observable2: pair[1] });
    else warnings.add(`${expected('a satellite or station, a value and an RMS', text)}; line skipped`, lines.number);
  } while (lines.next());

  if (!pair) throw new FormatError(expected("a line such as 'DIFFERENTIAL (P1-P2) CODE BIASES'", ''));
  if (biases.length === 0) throw nothingUsable('bias', warnings);
  return biases;
}
