/** What the readers of space-weather text share. */
import type { Warnings } from '../../../base/problems.js';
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

/** In the first lines of every file that the simulator writes. */
export const SIMULATED_MARK = 'SIMULATED by the slipscope simulator';

/** Only an event's name can hold more than ASCII. */
export function decodeText(bytes: Uint8Array, warnings: Warnings): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    warnings.add('the file is not UTF-8, and is read as Windows-1252');
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
