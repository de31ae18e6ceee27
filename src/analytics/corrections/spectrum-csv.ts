/** A user's CSV of power against frequency, as instruments and spreadsheets save it. What is ambiguous is refused. */
import { openBytes } from '../../base/bytes/open.js';
import { readWhole } from '../../base/bytes/pieces.js';
import { MISSING_CELL, parseCsv, type CsvLine } from '../../base/csv.js';
import { messageOf, UsageError } from '../../base/errors.js';
import { expected, FormatError, Warnings } from '../../base/problems.js';
import type { Context } from './context.js';
import { HIGHEST_HZ, HZ_PER_UNIT, LOWEST_HZ, unitOf, type Unit } from './frequency.js';

export interface Spectrum {
  isDecibels: boolean;
  /** In the file's order. A blank value is NaN. */
  channels: { hertz: number; value?: number }[];
}

interface Choices {
  column?: string;
  unit?: Unit;
}

const FREQUENCY_NAME = /freq|^(f|nu|ν)(?![a-z])|^[kMG]?Hz$/i;
const POWER_NAME = /power|flux|intens|temp|level|signal|value|measured|psd/i;
const UNIT_IN_NAME = /(?:(?<![a-z])|(?<=freq|frequency))[kMG]?Hz(?![a-z])/i;
const DECIBELS = /(?<![a-z])db(m|w|fs)?(?![a-z])/i;
/** A spreadsheet's `#N/A` or `#DIV/0!` is no comment. */
const COMMENT = /^\s*#(?!N\/A|[A-Z/0]+[!?])/;
/** With no unit, numbers this large can only be Hz. */
const SURELY_HZ = 2e7;

/** The header may lie under title rows, be a `#` comment, and have a row of units below it. */
async function readTable(text: string): Promise<{ names: string[]; lines: CsvLine[] }> {
  const texts = text.split(/\r\n?|\n/).map((line) => line.trimEnd());
  const isHeader = (line: string, delimiter: string): boolean => {
    const names = line.split(delimiter).map((name) => name.replace(/^[\s#"]+|[\s"]+$/g, ''));
    return names.filter(Boolean).length > 1 && names.some((name) => FREQUENCY_NAME.test(name));
  };
  const found = texts.flatMap((line, at) => {
    const delimiter = ['\t', ';', '|', ','].find((each) => isHeader(line, each));
    return delimiter ? { at, delimiter } : [];
  });
  if (found.length === 0) throw new FormatError('expected a header such as frequency_mhz,power');
  const firstData = texts.findIndex((line, at) => at > found[0].at && /^[\s"]*[+-]?[.,]?\d/.test(line));
  const { at: start, delimiter } = found.findLast(({ at }) => at < firstData) ?? found[0];
  const body = texts.map((line, at) =>
    at === start ? line.replace(/^\s*#/, '') : at < start || COMMENT.test(line) ? '' : line,
  );
  const [{ cells: names }, ...rows] = await parseCsv(body, delimiter);
  const wide = rows.find(({ cells }) => cells.slice(names.length).some(Boolean));
  if (wide) throw new FormatError(`expected ${names.length} columns, found ${wide.cells.length}`, wide.line);
  const units = rows[0]?.cells.some((cell) => /^\W*[kMG]?Hz\W*$/i.test(cell)) ? rows.shift()!.cells : [];
  return { names: names.map((name, at) => (units[at] ? `${name} ${units[at]}` : name)), lines: rows };
}

function powerColumn(names: string[], frequency: number, { column }: Choices): number {
  const others = [...names.keys()].filter((at) => at !== frequency && names[at] !== '');
  const named = others.filter((at) =>
    column ? names[at].toLowerCase() === column.toLowerCase() : POWER_NAME.test(names[at]),
  );
  if (named.length === 1) return named[0];
  if (!column && others.length === 1) return others[0];
  throw new FormatError(`name the column of power with --column: one of ${others.map((at) => names[at]).join(', ')}`);
}

/** One decimal mark serves the whole file: a comma if any number has one that cannot part thousands. */
function numberReader(cells: { text: string; line: number }[]): (text: string, line: number) => number {
  const withComma = cells.filter(({ text }) => text.includes(','));
  const isComma = withComma.some(({ text }) => !/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text));
  if (withComma.length > 0 && !isComma && !cells.some(({ text }) => /\.|,.*,/.test(text))) {
    throw new FormatError(
      `'${withComma[0].text}' is ambiguous between thousands and decimals; write it with a point`,
      withComma[0].line,
    );
  }
  const grouped = isComma
    ? /^[+-]?\d{1,3}([. '\u00a0\u202f]\d{3})+,\d*$/
    : /^[+-]?\d{1,3}([, '\u00a0\u202f]\d{3})+(\.\d*)?$/;
  const shape = isComma ? /^[+-]?(\d+,?\d*|,\d+)(e[+-]?\d+)?$/i : /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  return (text, line) => {
    const signed = text.replace(/^[−–]/, '-');
    const plain = grouped.test(signed) ? signed.replace(isComma ? /[.\s']/g : /[,\s']/g, '') : signed;
    const value = shape.test(plain) ? Number(plain.replace(',', '.')) : NaN;
    if (Number.isFinite(value)) return value;
    throw new FormatError(
      expected(isComma ? 'a number with a decimal comma, like the others' : 'a number', text),
      line,
    );
  };
}

export async function readSpectrum(text: string, choices: Choices, warnings = new Warnings()): Promise<Spectrum> {
  const { names, lines: all } = await readTable(text);
  if (all.length === 0) throw new FormatError('there are no rows under the header');
  const frequency = names.findIndex((name) => FREQUENCY_NAME.test(name));
  if (frequency < 0) throw new FormatError(expected('a column of frequency', names.join()));
  const lines = all.filter(({ cells, line }) => {
    const isBlank = MISSING_CELL.test(cells[frequency] ?? '');
    if (isBlank) warnings.add('a row with no frequency is left out', line);
    return !isBlank;
  });
  if (lines.length === 0) throw new FormatError(`the column ${names[frequency]} is empty`);
  const power = powerColumn(names, frequency, choices);
  const stated = unitOf(UNIT_IN_NAME.exec(names[frequency])?.[0] ?? '');
  if (stated && choices.unit && stated !== choices.unit)
    throw new FormatError(`the header says ${stated}, and --unit ${choices.unit}`);
  const numberOf = numberReader(
    lines.flatMap(({ cells, line }) => [frequency, power].map((at) => ({ text: cells[at] ?? '', line }))),
  );
  const channels = lines.map(({ cells, line }) => {
    const [, number, own = ''] = /^(.*?) ?([kMG]?Hz)?$/is.exec(cells[frequency] ?? '')!;
    const given = numberOf(number, line);
    const unit = unitOf(own) ?? stated ?? choices.unit ?? (given >= SURELY_HZ ? 'Hz' : undefined);
    if (!unit)
      throw new FormatError(`the frequency ${number} has no unit; name the column frequency_mhz, or pass --unit`, line);
    const hertz = given * HZ_PER_UNIT[unit];
    if (!(hertz >= LOWEST_HZ && hertz <= HIGHEST_HZ))
      throw new FormatError(expected('1 MHz to 1000 GHz', `${number} ${unit}`), line);
    return { hertz, value: MISSING_CELL.test(cells[power] ?? '') ? NaN : numberOf(cells[power], line) };
  });
  return { isDecibels: DECIBELS.test(names[power]), channels };
}

export async function loadSpectrum(
  context: Context,
  { file, csv, ...choices }: Choices & { file?: string; csv?: string },
): Promise<Spectrum> {
  const warnings = new Warnings();
  try {
    const text = csv ?? new TextDecoder().decode(await readWhole(openBytes(file!, warnings)));
    const spectrum = await readSpectrum(text, choices, warnings);
    for (const warning of warnings.list()) context.note('input-warning', `${file ?? '--csv'}: ${warning}`);
    if (
      !spectrum.isDecibels &&
      spectrum.channels.filter(({ value }) => value! < 0).length > spectrum.channels.length / 2
    ) {
      throw new FormatError('most powers are negative; if they are decibels, put dB in the name of their column');
    }
    return spectrum;
  } catch (cause) {
    throw new UsageError(`${file ?? '--csv'}: ${messageOf(cause)}`, { cause });
  }
}
