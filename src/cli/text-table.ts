/** A result as aligned text, for reading. Other formats keep every digit. */
import type { Column, Row, Table, Value } from '../analytics/engine/results/table.js';
import { printable } from './terminal.js';

function cell(value: Value, { type, description }: Column): string {
  if (value === null) return '';
  // Free SQL has no descriptions, and its numbers are shown whole.
  if (typeof value !== 'number' || type !== 'number' || description === '') return printable(String(value));
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 0.1 ? value.toPrecision(3) : value.toFixed(Math.abs(value) < 100 ? 3 : 2);
}

function* detailLines(row: Row, details: Column[]): Generator<string> {
  for (const { name } of details) {
    if (row[name] === null) continue;
    for (const line of String(row[name]).split('\n')) yield `    ${name}: ${printable(line)}\n`;
  }
}

/** Leaves out empty columns, and then minor ones from the right until the rest fit in `maxWidth`. */
export function* textLines(table: Table, maxWidth = Infinity): Generator<string> {
  const rows = [...table.rows];
  if (rows.length === 0) return;
  const isUsed = ({ name, description }: Column): boolean =>
    description === '' || rows.some((row) => row[name] !== null);
  const details = table.columns.filter((column) => column.detail);
  const columns = table.columns
    .filter((column) => !column.detail && isUsed(column))
    .map((column) => {
      const cells = rows.map((row) => cell(row[column.name], column).replaceAll('\n', ' '));
      return { ...column, cells, width: cells.reduce((most, text) => Math.max(most, text.length), column.name.length) };
    });
  let hidden = 0;
  while (columns.reduce((sum, { width }) => sum + width + 2, -2) > maxWidth && columns.some(({ minor }) => minor)) {
    hidden += columns.splice(
      columns.findLastIndex(({ minor }) => minor),
      1,
    ).length;
  }
  const widths = columns.map(({ width }) => width);
  const line = (texts: string[]): string => {
    const isNumber = (at: number): boolean => columns[at].type === 'number' || columns[at].type === 'integer';
    const padded = texts.map((text, at) => (isNumber(at) ? text.padStart(widths[at]) : text.padEnd(widths[at])));
    return `${padded.join('  ').trimEnd()}\n`;
  };
  yield line(columns.map(({ name }) => printable(name)));
  yield line(widths.map((width) => '-'.repeat(width)));
  for (const [index, row] of rows.entries()) {
    yield line(columns.map(({ cells }) => cells[index]));
    yield* detailLines(row, details);
  }
  if (hidden > 0) yield `(${hidden} more columns do not fit; --format csv has them all)\n`;
}
