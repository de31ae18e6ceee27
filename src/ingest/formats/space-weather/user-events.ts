/** A user's own CSV of events. A value that cannot be read refuses the file, so that no event goes missing unseen. */
import { MISSING_CELL, parseCsv } from '../../../base/csv.js';
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import {
  classOfFlux,
  fluxOfClass,
  type EventKind,
  type EventList,
  type Report,
} from '../../../gnss/space-weather/reports.js';
import { dayOf, SECONDS_PER_DAY } from '../../../gnss/time.js';
import { orderShown, parseWhen, splitClock, type DateOrder } from '../../../gnss/written-dates.js';
import { findHeader, type Field, type Header } from './user-columns.js';

type Row = Record<Field, string> & { line: number };

const TIME_FIELDS = ['date', 'start', 'peak', 'end'] as const;
const STORM_CLASS = /^(G[1-5]|moderate|intense|super)$/i;

async function readRows(text: string, { skip, delimiter, names, columns }: Header): Promise<Row[]> {
  const body = text.split(/\r\n?|\n/).map((line, at) => (at <= skip || /^\s*#/.test(line) ? '' : line));
  return (await parseCsv(body, delimiter)).flatMap(({ cells: record, line }) => {
    if (record.slice(names.length).some(Boolean)) {
      throw new FormatError(
        `expected ${names.length} columns, found ${record.length}; quote text that holds '${delimiter}'`,
        line,
      );
    }
    const cells = record.map((cell) => (MISSING_CELL.test(cell) ? '' : cell));
    const fields = Object.entries(columns).map(([field, places]) => {
      const given = places.map((at) => cells[at]).filter(Boolean);
      const isDateAndClock = given.length === 2 && !given[0].includes(':') && splitClock(given[1]).date === '';
      return [field, isDateAndClock ? given.join(' ') : (given[0] ?? '')];
    });
    return cells.some(Boolean) ? ({ ...Object.fromEntries(fields), line } as Row) : [];
  });
}

function findDateOrder(rows: Row[]): DateOrder | undefined {
  const dates = rows.flatMap((row) =>
    TIME_FIELDS.map((field) => ({ text: row[field], line: row.line, order: orderShown(row[field]) })),
  );
  const [dayFirst, monthFirst, open] = ['day-first', 'month-first', 'ambiguous'].map((order) =>
    dates.find((date) => date.order === order),
  );
  if (dayFirst && monthFirst) {
    throw new FormatError(
      `'${monthFirst.text}' has the month first, but '${dayFirst.text}' on line ${dayFirst.line} the day`,
      monthFirst.line,
    );
  }
  if (open && !dayFirst && !monthFirst) {
    throw new FormatError(
      `day and month are ambiguous in '${open.text}', and no other date settles them; write dates as YYYY-MM-DD`,
      open.line,
    );
  }
  return monthFirst ? 'month-first' : 'day-first';
}

function readTimes(row: Row, order: DateOrder | undefined): Pick<Report, 'startUtcS' | 'peakUtcS' | 'endUtcS'> {
  const fail = (field: Field): never => {
    throw new FormatError(expected(`${field} as a time such as 2003-10-28 11:10`, row[field]), row.line);
  };
  let lastUtcS = row.date ? parseWhen(row.date, order).utcS : NaN;
  if (row.date && Number.isNaN(lastUtcS)) fail('date');
  const dateUtcS = lastUtcS;
  const [start, peakUtcS, endUtcS] = (['start', 'peak', 'end'] as const).map((field) => {
    if (!row[field]) return NaN;
    const { date, clockS = NaN } = splitClock(row[field]);
    const { utcS, hasClock } = parseWhen(row[field], order);
    // A time of day alone is the first after the time before it.
    const onSameDayS = dayOf(lastUtcS) * SECONDS_PER_DAY + clockS;
    lastUtcS = date === '' ? onSameDayS + (onSameDayS < lastUtcS ? SECONDS_PER_DAY : 0) : utcS;
    if (Number.isNaN(lastUtcS)) fail(field);
    // A day alone as the end is included, and as the peak says too little.
    return hasClock || field === 'start' ? lastUtcS : field === 'end' ? lastUtcS + SECONDS_PER_DAY : NaN;
  });
  const startUtcS =
    [start, peakUtcS, dateUtcS, row.peak ? parseWhen(row.peak, order).utcS : NaN].find(Number.isFinite) ??
    fail('start');
  if (endUtcS < startUtcS || peakUtcS < startUtcS || peakUtcS > endUtcS) {
    throw new FormatError(
      expected('start, peak and end in that order', `${row.start}, ${row.peak}, ${row.end}`),
      row.line,
    );
  }
  return { startUtcS, peakUtcS, endUtcS };
}

function readValue({ value, line }: Row, delimiter: string): number {
  if (!value) return NaN;
  const text = value.replace(/[−–]/, '-').replace(/nT|sfu|W\/m\S*|[\s']/gi, '');
  if (/^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text) && (delimiter !== ',' || text.includes(','))) {
    throw new FormatError(`'${value}' is ambiguous between thousands and decimals; write it without a separator`, line);
  }
  // The last mark is the decimal one, unless it repeats.
  const mark = /[.,](?=[^.,]*$)/.exec(text)?.[0] ?? '.';
  const isGrouped = /^-?\d{1,3}([.,]\d{3})+([.,]\d+)?$/.test(text) && /[.,].*[.,]/.test(text);
  const plain = isGrouped ? text.replaceAll(text.split(mark).length > 2 ? mark : mark === '.' ? ',' : '.', '') : text;
  const number = /^[+-]?[\d.,]+(e[+-]?\d+)?$/i.test(plain) ? Number(plain.replace(',', '.')) : NaN;
  if (Number.isNaN(number)) throw new FormatError(expected('a number', value), line);
  return number;
}

function kindOf({ kind }: Row, eventClass: string, value: number): EventKind | undefined {
  if (/burst|radio|^(rbr|srb)$/i.test(kind)) return 'burst';
  if (/flare|^xra$/i.test(kind)) return 'flare';
  if (/storm|^gst$/i.test(kind) && !/radiation|proton|noise|sub-?storm/i.test(kind)) return 'storm';
  if (fluxOfClass(eventClass) > 0) return 'flare';
  return STORM_CLASS.test(eventClass) || (!kind && value < 0) ? 'storm' : undefined;
}

function reportOf(row: Row, order: DateOrder | undefined, delimiter: string): Report | undefined {
  const given = row.class.replace(
    /^([ABCMX])\s*(\d+)(?:[.,](\d+))?$/i,
    (_, a: string, b: string, c = '0') => `${a.toUpperCase()}${b}.${c}`,
  );
  const value = readValue(row, delimiter);
  const kind = kindOf(row, given, value);
  if (!kind) return undefined;
  if (kind === 'storm' && value > 9) throw new FormatError(expected('a negative Dst, or Kp', row.value), row.line);
  const report = {
    kind,
    ...readTimes(row, order),
    class: given || undefined,
    peakValue: value,
    name: row.name.replace(/\p{Cc}+/gu, ' ') || undefined,
  };
  if (kind !== 'flare')
    return { ...report, class: STORM_CLASS.test(given) ? given.toLowerCase().replace(/^g/, 'G') : report.class };
  if (given && !fluxOfClass(given)) throw new FormatError(expected('a flare class such as X9.3', given), row.line);
  if (given) return { ...report, peakValue: fluxOfClass(given) };
  if (value <= 0 || value > 0.1) throw new FormatError(expected('a flux in W/m²', row.value), row.line);
  return { ...report, class: value ? classOfFlux(value) : undefined };
}

export async function readUserEvents(text: string, warnings: Warnings): Promise<EventList> {
  const header = findHeader(text);
  if (!header) throw new FormatError('expected a header with kind and start');
  const rows = await readRows(text, header);
  const order = findDateOrder(rows);
  const reports = rows.flatMap((row) => {
    const isTimed = TIME_FIELDS.some((field) => /\d/.test(row[field]));
    const report = isTimed ? reportOf(row, order, header.delimiter) : undefined;
    const lack = isTimed ? expected('storm, flare or burst as the kind', row.kind) : 'it has no time';
    if (!report) warnings.add(`the row is left out: ${lack}`, row.line);
    return report ?? [];
  });
  return { list: 'user CSV', reports, coverage: [] };
}
