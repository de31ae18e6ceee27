/** What the readers of orbit, map and bias files share. */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import { Lines, parseFortranNumber } from './lines.js';

/** A cursor on the first line that is not blank. */
export function openLines(bytes: Uint8Array, what: string, warnings: Warnings): Lines {
  const lines = new Lines(bytes);
  while (lines.next()) {
    if (lines.length === 0) continue;
    if (lines.number > 1) warnings.add(expected(what, ''), 1);
    return lines;
  }
  throw new FormatError(expected(what, ''), 1);
}

/** A right-aligned number. NaN also if the line stops inside the field: `617.` is not what `617.719` said. */
export function wholeField(lines: Lines, column: number, width: number): number {
  return lines.length < column + width ? NaN : lines.float(column, width);
}

/** The blank-separated words of a stretch of the line. */
export function words(lines: Lines, column = 0, width = Infinity): string[] {
  const text = lines.text(column, width);
  return text === '' ? [] : text.split(/\s+/);
}

export function numbers(lines: Lines, column = 0, width = Infinity): number[] {
  return words(lines, column, width).map(parseFortranNumber);
}

/** The error for a file that gave nothing, with the first thing that went wrong in it. */
export function nothingUsable(what: string, warnings: Warnings): FormatError {
  const [cause] = warnings.list();
  return new FormatError(`no usable ${what}${cause === undefined ? '' : ` (${cause})`}`);
}
