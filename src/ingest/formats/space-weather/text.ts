/** What the readers of space-weather text share. */
import { parseTime } from '../../../gnss/time.js';

/** The lines that are not blank, without trailing blanks, each with its number. */
export function* linesOf(text: string): Generator<[line: string, number: number]> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const lineFeed = text.indexOf('\n', start);
    const end = lineFeed < 0 ? text.length : lineFeed;
    const line = text.slice(start, end).trimEnd();
    if (line !== '') yield [line, number];
    start = end + 1;
  }
}

/** The same without `#` comments. */
export function* dataLinesOf(text: string): Generator<[line: string, number: number]> {
  for (const entry of linesOf(text)) if (!/^\s*#/.test(entry[0])) yield entry;
}

/** NaN for a blank, which `Number` would take for 0. */
export function numberOf(text: string | undefined): number {
  return text?.trim() ? Number(text) : NaN;
}

export function numbersOf(line: string): number[] {
  return line.trim().split(/\s+/).map(Number);
}

/** `2024-05-13T14:36:00Z` or `2024-05-13 14:36:00.000`; NaN otherwise. */
export function utcOf(text: string | undefined): number {
  return parseTime(text?.trim().replace(/(Z|\+00:00)$/, '') ?? '');
}
