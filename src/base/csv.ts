/** Cuts users' CSV into cells, as leniently as spreadsheets write it. Each reader finds its own header and delimiter. */
import { messageOf } from './errors.js';
import { FormatError } from './problems.js';

export interface CsvLine {
  cells: string[];
  line: number;
}

/** How people and spreadsheets write "no value". */
export const MISSING_CELL = /^(|-+|—|n\/?a|nan|null|none|#n\/a|\?|\/+)$/i;

/** Leaves out rows with no value. Blank a title or comment rather than removing it, so that line numbers hold. */
export async function parseCsv(lines: string[], delimiter: string): Promise<CsvLine[]> {
  const { parse } = await import('csv-parse/sync');
  const lenient = { relax_column_count: true, relax_quotes: true, skip_empty_lines: true, trim: true };
  let records: { record: string[]; info: { lines: number } }[];
  try {
    records = parse(lines.join('\n'), { delimiter, ...lenient, info: true }) as never;
  } catch (error) {
    throw new FormatError(messageOf(error));
  }
  return records
    .map(({ record, info }) => ({ cells: record.map((cell) => cell.trim()), line: info.lines }))
    .filter(({ cells }) => cells.some(Boolean));
}
