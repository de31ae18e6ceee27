/** A user's TEC series: a CSV with a time, or year, day of year and hour, and any of the drivers. */
import { openBytes } from '../../base/bytes/open.js';
import { readWhole } from '../../base/bytes/pieces.js';
import { MISSING_CELL, parseCsv, type CsvLine } from '../../base/csv.js';
import { messageOf, UsageError } from '../../base/errors.js';
import type { Noter } from '../../base/notes.js';
import { expected, Warnings } from '../../base/problems.js';
import { dayOfDate } from '../../gnss/time.js';
import { orderShown, parseWhen, type DateOrder } from '../../gnss/written-dates.js';
import { DRIVERS, type Driver, type Reading } from './history.js';

const TIME_COLUMNS = {
  year: /^year$/,
  doy: /^(doy|dayofyear)$/,
  hour: /^(hour|ut|hr)$/,
  date: /^(date|day)$/,
  time: /^(date)?time|^timestamp|^epoch|^utc$/,
};
/** With OMNI's fill values, from which on a number is no measurement. */
const DRIVER_COLUMNS: Record<Driver, { name: RegExp; fill: number }> = {
  f107: { name: /^f107/, fill: 999 },
  dst: { name: /^(dst|symh)/, fill: 9999 },
  kp: { name: /^kp/, fill: 99 },
  ae: { name: /^ae(index|nt)?$/, fill: 9999 },
};
const TEC_FILL = 999;
/** Such as −9.99 and −99. An estimate with poor biases may be a few TECU under zero, but not this far, nor exactly −1. */
const NEGATIVE_TEC_FILL = -9;
const MAX_TITLE_LINES = 20;
/** Over a century of hours: a mistyped year would otherwise fill memory with a gap. */
const MAX_HOURS = 1e6;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z0-9+]/g, '');
/** Such as `VTEC (t+24)`. */
const isFuture = (name: string): boolean => /t\+\d/.test(plain(name));

async function readLines(path: string, warn: (text: string) => void): Promise<CsvLine[]> {
  const warnings = new Warnings();
  const texts = String(Buffer.from(await readWhole(openBytes(path, warnings)))).split(/\r\n?|\n/);
  warnings.list().forEach(warn);
  for (const [skip, line] of texts.slice(0, MAX_TITLE_LINES).entries()) {
    const namesTime = (cell: string): boolean => Object.values(TIME_COLUMNS).some((name) => name.test(plain(cell)));
    const delimiter = [';', '\t', ',', '|'].find((mark) => line.includes(mark) && line.split(mark).some(namesTime));
    if (delimiter) return parseCsv(texts.fill('', 0, skip), delimiter);
  }
  throw new Error('expected a header with a time or date column, or with year, DOY and hour');
}

function findTecColumn(header: string[], wanted: string | undefined): number {
  const fits = (name: string): boolean =>
    wanted ? plain(name) === plain(wanted) : /^v?tec/.test(plain(name)) && !isFuture(name);
  const found = header.flatMap((name, at) => (fits(name) ? at : []));
  const exact = header.findIndex((name) => plain(name) === 'vtec');
  if (found.length !== 1 && (wanted || exact < 0))
    throw new Error(`--column must name one of ${header.filter((n) => !isFuture(n)).join(', ')}`);
  const at = found.length === 1 ? found[0] : exact;
  if (isFuture(header[at]))
    throw new Error(`${header[at]} holds future values; name the plain column and use --horizon`);
  return at;
}

function dateOrder(dates: string[]): DateOrder | undefined {
  const shown = new Set(dates.map(orderShown));
  const orders = (['day-first', 'month-first'] as const).filter((order) => shown.has(order));
  if (orders.length === 1 || (orders.length === 0 && !shown.has('ambiguous'))) return orders.at(0);
  throw new Error(
    `day and month cannot be told apart in dates such as '${dates.find(orderShown)}'; write them as 2017-01-31`,
  );
}

function toReadings(
  [{ cells: header }, ...lines]: CsvLine[],
  column: string | undefined,
  warn: (text: string) => void,
): Reading[] {
  const place = (name: RegExp): number => header.findIndex((cell) => name.test(plain(cell)) && !isFuture(cell));
  const [year, doy, hour, date, time] = Object.values(TIME_COLUMNS).map(place);
  const tec = findTecColumn(header, column);
  const drivers = DRIVERS.map((name) => ({ name, at: place(DRIVER_COLUMNS[name].name) })).filter(({ at }) => at >= 0);
  const written = ({ cells }: CsvLine): string => [cells[date], cells[time]].filter(Boolean).join(' ');
  const order = year >= 0 && doy >= 0 ? undefined : dateOrder(lines.map(written));

  const readings = lines.map((line) => {
    const fail = (what: string, found = ''): never => {
      throw new Error(`line ${line.line}: ${expected(what, found)}`);
    };
    const number = (at: number, fill = Infinity): number => {
      const text = (line.cells[at] ?? '').replace('−', '-').replace(',', '.');
      if (MISSING_CELL.test(text)) return NaN;
      if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) fail(`a number for ${header[at]}`, line.cells[at]);
      return Math.abs(Number(text)) >= fill ? NaN : Number(text);
    };
    const dayHours =
      year >= 0 && doy >= 0
        ? (dayOfDate(number(year), 1, 1) + number(doy) - 1) * 24
        : parseWhen(written(line), order).utcS / 3600;
    const hours = dayHours + (hour >= 0 && dayHours % 24 === 0 ? number(hour) : 0);
    if (!(hours > 0 && hours < MAX_HOURS)) fail('a date and time', line.cells.join(' '));
    const values = drivers.map(({ name, at }) => [name, number(at, DRIVER_COLUMNS[name].fill)] as const);
    const vtec = number(tec, TEC_FILL);
    return { hour: hours, vtec: vtec > NEGATIVE_TEC_FILL && vtec !== -1 ? vtec : NaN, ...Object.fromEntries(values) };
  });
  // GPS time and UTC differ by seconds.
  const hourly = readings
    .filter((each) => Math.abs(each.hour - Math.round(each.hour)) < 0.01)
    .map((each) => ({ ...each, hour: Math.round(each.hour) }));
  if (hourly.length === 0) throw new Error('no row falls on a whole hour');
  if (new Set(hourly.map((each) => each.hour)).size < hourly.length)
    throw new Error('some hours stand twice; the file must hold one series, with the time of day');
  if (hourly.length < readings.length)
    warn(`${readings.length - hourly.length} rows between whole hours are not used.`);
  return hourly;
}

export async function readSeriesCsv(path: string, column: string | undefined, note: Noter): Promise<Reading[]> {
  const warn = (text: string): void => note('input-warning', `${path}: ${text}`);
  try {
    return toReadings(await readLines(path, warn), column, warn);
  } catch (cause) {
    throw new UsageError(`${path}: ${messageOf(cause)}`, { cause });
  }
}
