/** Bias-SINEX 1.00: the BIAS/SOLUTION block. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import type { Bias } from '../../gnss/bias.js';
import { isSystemLetter } from '../../gnss/systems.js';
import { dayOfDate, fullYear, GPS_MINUS_BDT_S, SECONDS_PER_DAY, utcToGpsS } from '../../gnss/time.js';
import { BLANK, parseFortranNumber, type Lines } from './lines.js';
import { nothingUsable, openLines, words } from './product-lines.js';

const FIRST_LINE = "a Bias-SINEX header starting '%=BIA'";
const OBSERVABLE = /^[CLP]\d[A-Z]?$/;
/** The ends of the value and of its standard deviation. */
const VALUE_END = 91;
const SIGMA_END = 103;

type ToGpsS = (timeS: number) => number;

function readTimeSystem(lines: Lines): ToGpsS {
  const name = words(lines)[1] ?? 'G';
  if (['G', 'E', 'J', 'I', 'GPS'].includes(name)) return (timeS) => timeS;
  if (name === 'C') return (bdtS) => bdtS + GPS_MINUS_BDT_S;
  if (name === 'R' || name === 'UTC') return utcToGpsS;
  if (name === 'TAI') return (taiS) => taiS - 19;
  throw new FormatError(expected('a system letter, UTC or TAI as TIME_SYSTEM', name), lines.number);
}

/** `2024:010:86399`. All zeros leave that end open. */
function readTimeS(lines: Lines, column: number): number {
  const text = lines.text(column, 14);
  if (/^0+:000:00000$/.test(text)) return NaN;
  const [year, dayOfYear, second] = /^(\d{4}|\d\d):(\d{3}):(\d{5})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(dayOfYear >= 1 && dayOfYear <= 366 && second <= SECONDS_PER_DAY)) {
    throw new FormatError(expected('a time as year:day:second', text));
  }
  return (dayOfDate(fullYear(year), 1, 1) + dayOfYear - 1) * SECONDS_PER_DAY + second;
}

function checked(text: string, pattern: RegExp, what: string): string {
  if (!pattern.test(text)) throw new FormatError(expected(what, text));
  return text;
}

/** The numbers are read as words, so that one wider than its field keeps its sign and its exponent. */
function readEstimate(lines: Lines): Pick<Bias, 'value' | 'sigma'> {
  const start = lines.byte(68) === BLANK ? 69 : 68;
  const [valueText = '', sigmaText] = words(lines, start);
  const value = parseFortranNumber(valueText);
  const sigma = sigmaText === undefined ? NaN : parseFortranNumber(sigmaText);
  const isCut = lines.length < VALUE_END && (!lines.terminated || sigmaText === undefined);
  if (Number.isNaN(value) || isCut || lines.text(start, VALUE_END - start) === '') {
    throw new FormatError(expected(`a value ending in column ${VALUE_END}`, lines.text(start, VALUE_END - start)));
  }
  if (sigmaText !== undefined && Number.isNaN(sigma) && !/^\*+$/.test(sigmaText)) {
    throw new FormatError(expected('a standard deviation', sigmaText));
  }
  if (!lines.terminated && lines.length <= SIGMA_END + 1)
    throw new FormatError(expected('a complete line', lines.text(start)));
  return { value, sigma };
}

function readBias(lines: Lines, agency: string, toGpsS: ToGpsS): Bias {
  const kind = checked(lines.text(1, 4), /^(DSB|OSB|ISB)$/, 'DSB, OSB or ISB') as Bias['kind'];
  const prn = lines.text(11, 3);
  const system = prn[0] ?? lines.text(6, 1);
  const satellite = prn.length > 1 ? checked(prn.replace(' ', '0'), /^[A-Z]\d\d$/, 'a satellite') : undefined;
  const station = lines.text(15, 4).toUpperCase() || undefined;
  if (!isSystemLetter(system) || !(satellite ?? station)) {
    throw new FormatError(expected('a satellite, or a system and a station', lines.text(6, 18)));
  }
  return {
    agency,
    kind,
    system,
    satellite,
    station,
    observable1: checked(lines.text(25, 4), OBSERVABLE, 'an observable'),
    observable2: kind === 'OSB' ? undefined : checked(lines.text(30, 4), OBSERVABLE, 'a second observable'),
    startGpsS: toGpsS(readTimeS(lines, 35)),
    endGpsS: toGpsS(readTimeS(lines, 50)),
    unit: checked(lines.text(65, 3), /^(ns|cyc)$/, "the unit 'ns' or 'cyc'") as Bias['unit'],
    ...readEstimate(lines),
  };
}

/** `agency` is the one that made the file. Slopes are not kept. */
export function readBiasSinex(bytes: Uint8Array, warnings: Warnings): Bias[] {
  const lines = openLines(bytes, FIRST_LINE, warnings);
  const [mark, , agency = ''] = words(lines);
  if (mark !== '%=BIA') throw new FormatError(expected(FIRST_LINE, lines.text()), lines.number);

  const biases: Bias[] = [];
  let toGpsS: ToGpsS = (timeS) => timeS;
  let block = '';
  while (lines.next()) {
    const first = lines.raw(0, 1);
    if (first === '' || first === '*' || first === '%') continue;
    if (first === '+') block = lines.text(1);
    else if (first === '-') block = '';
    else if (block === 'BIAS/DESCRIPTION' && words(lines)[0] === 'TIME_SYSTEM') toGpsS = readTimeSystem(lines);
    else if (block === 'BIAS/SOLUTION') {
      try {
        biases.push(readBias(lines, agency, toGpsS));
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        warnings.add(`${error.reason}; line skipped`, lines.number);
      }
    }
  }
  if (block === 'BIAS/SOLUTION') warnings.add('expected -BIAS/SOLUTION, found the end of the file', lines.number);
  if (biases.length === 0) throw nothingUsable('bias in a BIAS/SOLUTION block', warnings);
  return biases;
}
